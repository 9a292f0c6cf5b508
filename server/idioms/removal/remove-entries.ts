import { ts } from "ts-morph";
import { likelyKind } from "../../analysis/facts/collections";
import { flowOf } from "../../analysis/flow";
import type { Loop } from "../../analysis/loop";
import { commonOutcome, conditionFor, isIdle, type Path, pathsOf, testsFirst, testsIn } from "../../analysis/paths";
import { bindingOf, isGlobal } from "../../analysis/scope";
import { workOf } from "../../analysis/steps";
import { contains, findAll, isPath, methodCall, quoted, someNode, unwrap } from "../../analysis/syntax";
import { kindOf } from "../../analysis/types/type-of";
import { type Code, library, Name, statement, verbatim } from "../plan/code";
import { type Draft, refuse } from "../plan/draft";
import { nameForItem } from "../plan/naming";
import { callback, itemRoles, type Roles } from "../plan/quoter";
import type { Rule } from "../rule";
import { copiedBy } from "./by-copy-index";
import { removeAll } from "./removing";

/** How a loop names the entries of the Map, Set or object that it walks. */
interface Entries {
  readonly collection: ts.Expression;
  readonly isObject: boolean;
  /** The walk itself shows that this is a Map. */
  readonly isMap: boolean;
  /** It walks a copy or a view, whose making the operator replaces. */
  readonly view?: ts.Node;
  readonly key: ts.Node | undefined;
  readonly value?: ts.Node;
}

function entriesOf(loop: Loop): Entries | undefined {
  const { source } = loop;
  if (!source?.item || source.isAsync || !/^(iterable|forEach|keys)$/.test(source.kind)) return undefined;
  const { item } = source;
  // As long as the test changes nothing, a walk over a copy sees the same entries.
  const collection = copiedBy(source.collection) ?? source.collection;
  if (source.kind === "keys") return { collection, isObject: true, isMap: false, key: item };
  const view = methodCall(collection);
  const [key, value] = [0, 1].map((position) => loop.fields.find(({ property }) => property === position)?.binding.declaration.name);
  const isPair = loop.fields.length > 0;
  if (view && isGlobal(view.receiver, "Object") && view.args.length === 1 && view.name === (isPair ? "entries" : "keys")) {
    return { collection: view.args[0]!, isObject: true, isMap: false, view: view.node, key: isPair ? key : item, value };
  }
  if (source.kind === "forEach") return { collection, isObject: false, isMap: !!source.index, key: source.index?.declaration.name ?? item, value: source.index && item };
  if (!view) return { collection, isObject: false, isMap: isPair, key: isPair ? key : item, value };
  if (view.args.length > 0 || !(isPair ? /^entries$/ : /^(keys|values)$/).test(view.name)) return undefined;
  const isMap = isPair || (view.name === "keys" && kindOf(loop.unit, view.receiver) !== "set" && likelyKind(loop.unit, view.receiver) !== "set");
  return { collection: view.receiver, isObject: false, isMap, view: view.node, key: isPair ? key : item, value };
}

/** The `map.delete(key)` or `delete object[key]` of the current entry. */
function deletionIn(loop: Loop, { collection, isObject, key }: Entries): ts.Expression | undefined {
  const isEntry = (owner: ts.Expression | undefined, name: ts.Expression | undefined): boolean =>
    !!owner && !!name && loop.same(owner, collection) && !!bindingOf(key) && bindingOf(loop.resolve(name)) === bindingOf(key);
  const deletions = findAll(loop.bodyNode, ts.isExpression).filter((node) => {
    const slot = ts.isDeleteExpression(node) ? unwrap(node.expression) : undefined;
    const call = ts.isCallExpression(node) ? methodCall(node, "delete") : undefined;
    return isObject ? slot && ts.isElementAccessExpression(slot) && isEntry(slot.expression, slot.argumentExpression) : isEntry(call?.receiver, call?.args[0]);
  });
  return deletions.length === 1 ? deletions[0] : undefined;
}

function plan(draft: Draft, entries: Entries, deletion: ts.Expression, paths: readonly Path[]): Code[] {
  const { loop } = draft;
  const { collection, isObject, isMap } = entries;
  const isRemoving = (path: Path): boolean => path.effects.some(({ node }) => contains(node, deletion));
  const path = commonOutcome(paths.filter(isRemoving));
  const isFirstOnly = !isObject && path?.end.kind === "break" && path.effects.length === 1;
  if (!path || !paths.every((each) => testsFirst(each) && (isRemoving(each) ? each.end.kind === "next" || isFirstOnly : isIdle(each)))) refuse("the loop also works on the entries that it keeps, or leaves early");
  const removes = conditionFor(paths, isRemoving);
  const work = path.effects.filter((effect) => workOf(effect) !== deletion);
  draft.absorb(deletion, loop.source!.collection, ...(entries.view ? [entries.view] : []));
  const [key, value] = [new Name("key"), new Name("value")];
  const readsValue = (node: ts.Expression): boolean => {
    const [owner, name] = ts.isElementAccessExpression(node) && isObject ? [node.expression, node.argumentExpression] : isMap ? [methodCall(node, "get")?.receiver, methodCall(node, "get")?.args[0]] : [];
    return !!owner && !!name && loop.same(owner, collection) && bindingOf(name) === bindingOf(entries.key);
  };
  const entryRoles: Roles = (node) => {
    const binding = bindingOf(node);
    if (binding && binding === bindingOf(entries.key)) return key.suggest(binding.name);
    return binding && binding === bindingOf(entries.value) ? value.suggest(binding.name) : readsValue(node) ? (draft.absorb(node), value) : undefined;
  };
  if (isObject) {
    if (work.length > 0) refuse("the loop also works on the properties that it deletes");
    if (loop.source!.kind === "keys") draft.need({ kind: "assumed", claim: `${quoted(collection)} is an object that inherits no enumerable properties` });
    draft.need({ kind: "unchanged", of: collection, whileTesting: true });
    return [statement(library("removePropertiesIf", verbatim(collection), callback({ loop, roles: entryRoles }, [value, key], (quoter) => quoter.condition(removes))))];
  }
  draft.need({ kind: "kind", of: collection, oneOf: [isMap ? "map" : "set"] });
  draft.need({ kind: work.length > 0 ? "unobserved" : "unchanged", of: collection });
  if (isMap) return removeAll(draft, { loop, collection, parameters: [value, key], item: { kind: "pattern", names: [key, value] }, roles: entryRoles, removes, path, work, isFirstOnly });
  const item = nameForItem(loop);
  return removeAll(draft, { loop, collection, parameters: [item], item, roles: itemRoles(loop, item), removes, path, work, isFirstOnly });
}

export const removeEntries: Rule = {
  info: {
    id: "remove-entries",
    family: "removal",
    title: "Pruning a Map, Set or object",
    finds: "A loop that deletes the matching entries of the Map, Set or object that it walks. That is safe in JavaScript, and never reported as a bug.",
    why: "`removeIf` and `removePropertiesIf` leave only the test.",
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
  recognise(loop) {
    const entries = loop.source && loop.shows(/delete/) ? entriesOf(loop) : undefined;
    const deletion = entries && isPath(entries.collection) ? deletionIn(loop, entries) : undefined;
    const paths = deletion && pathsOf(flowOf(loop, (statement) => contains(statement, deletion)));
    const grows = (node: ts.Node): boolean => ts.isCallExpression(node) && /^(add|set)$/.test(methodCall(node)?.name ?? "") && loop.same(methodCall(node)!.receiver, entries!.collection);
    const [test] = paths ? testsIn(conditionFor(paths, ({ effects }) => effects.some(({ node }) => contains(node, deletion)))) : [];
    // A Set that loses every item as it is visited, or gains new ones, is a work list.
    if (!test || someNode(loop.bodyNode, grows)) return undefined;
    return { says: `Deletes entries from ${quoted(entries!.collection)}, by the test ${quoted(test)}, while walking it.`, plans: [(draft) => plan(draft, entries!, deletion!, paths!)] };
  },
};
