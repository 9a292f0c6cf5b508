import { ts } from "ts-morph";
import { flowOf } from "../../analysis/flow";
import { commonOutcome, conditionFor, isIdle, type Path, pathsOf, testsFirst, testsIn } from "../../analysis/paths";
import { workOf } from "../../analysis/steps";
import { contains, isPath, methodCall, quoted, someNode } from "../../analysis/syntax";
import { shows } from "../marks";
import { type Draft, refuse } from "../plan/draft";
import type { Plan, Rule } from "../rule";
import { deletionIn, type Entries, entriesOf, parametersFor } from "./model/entries";
import { type Removal, removeAll, removeWorking } from "./model/removing";

function removalFor(draft: Draft, entries: Entries, deletion: ts.Expression, paths: readonly Path[]): Removal {
  const { loop } = draft;
  const { collection, isObject, isMap } = entries;
  const isRemoving = (path: Path): boolean => path.effects.some(({ node }) => contains(node, deletion));
  const path = commonOutcome(paths.filter(isRemoving));
  const isFirstOnly = !isObject && path?.end.kind === "break" && path.effects.length === 1;
  if (
    !path ||
    !paths.every((each) => testsFirst(each) && (isRemoving(each) ? each.end.kind === "next" || isFirstOnly : isIdle(each)))
  ) {
    refuse(
      `the loop also works on the entries that it keeps in ${quoted(loop.source!.collection)}, or leaves early; give that a loop of its own`,
    );
  }
  const work = path.effects.filter((effect) => workOf(effect) !== deletion);
  if (work.some(({ node }) => contains(node, deletion)))
    refuse(`the work needs the result of ${quoted(deletion)}; delete in a statement of its own`);
  draft.absorb(deletion, loop.source!.collection);
  if (loop.source!.kind === "keys") draft.need({ kind: "own-keys", of: collection });
  if (!isObject) draft.need({ kind: "kind", of: collection, oneOf: [isMap ? "map" : "set"] });
  draft.need({ kind: work.length > 0 ? "unobserved" : "unchanged", of: collection });
  return {
    loop,
    collection,
    ...parametersFor(draft, entries),
    removes: conditionFor(paths, isRemoving),
    path,
    work,
    isFirstOnly,
    isKeyed: true,
  };
}

function plansFor(entries: Entries, deletion: ts.Expression, paths: readonly Path[]): Plan[] {
  const operator = entries.isObject ? "removePropertiesIf" : "deleteIf";
  const inside: Plan = (draft) =>
    removeWorking(draft, removalFor(draft, entries, deletion, paths), { removedAt: deletion.end, operator });
  const afterwards: Plan = (draft) => removeAll(draft, removalFor(draft, entries, deletion, paths));
  const hasWork = paths.some(({ effects }) => effects.length > 1);
  return entries.isObject ? [inside] : hasWork ? [afterwards, inside] : [afterwards];
}

export const removeEntries: Rule = {
  info: {
    id: "remove-entries",
    family: "removal",
    title: "Pruning a Map, Set or object",
    finds:
      "A loop that deletes the matching entries of the Map, Set or object that it walks. That is safe in JavaScript, and never reported as a bug.",
    why: "`deleteIf` and `removePropertiesIf` leave only the test.",
    safeWhen: "The collection's kind is known and the test does not change it.",
    declines: "The loop also works on the entries that it keeps, or stops early.",
    example: {
      code: `function example(ages: [string, number][]) {
  const cache = new Map(ages);
  for (const [key, age] of cache) {
    if (age > 60) cache.delete(key);
  }
  return [...cache];
}`,
      input: '[["a", 5], ["b", 90]]',
      output: '[["a", 5]]',
    },
  },
  looksAt: shows(/delete/),
  recognise(loop) {
    const entries = loop.source && loop.shows(/delete/) ? entriesOf(loop) : undefined;
    const deletion = entries && isPath(entries.collection) ? deletionIn(loop, entries) : undefined;
    const paths = deletion && pathsOf(flowOf(loop, (statement) => contains(statement, deletion)));
    const grows = (node: ts.Node): boolean =>
      ts.isCallExpression(node) &&
      /^(add|set)$/.test(methodCall(node)?.name ?? "") &&
      loop.same(methodCall(node)!.receiver, entries!.collection);
    const [test] = paths
      ? testsIn(conditionFor(paths, ({ effects }) => effects.some(({ node }) => contains(node, deletion))))
      : [];
    // A Set that loses every item as it is visited, or gains new ones, is a work list.
    if (!test || someNode(loop.bodyNode, grows)) return undefined;
    return {
      says: `Deletes entries from ${quoted(entries!.collection)}, by the test ${quoted(test)}, while walking it.`,
      plans: plansFor(entries!, deletion!, paths!),
    };
  },
};
