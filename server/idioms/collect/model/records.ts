import { ts } from "ts-morph";
import { type Decide, specialise, stepsIn } from "../../../analysis/flow";
import type { Effect } from "../../../analysis/paths";
import { presenceTestOf } from "../../../analysis/presence";
import { bindingOf } from "../../../analysis/scope";
import type { Seed } from "../../../analysis/seeds";
import type { Declare } from "../../../analysis/steps";
import { methodCall, quoted, someNode, unwrap } from "../../../analysis/syntax";
import { kindOf } from "../../../analysis/types/type-of";
import { answerOf } from "../../pipeline/chains";
import { type Feed, isStateless, onItem, valueOf } from "../../pipeline/feed";
import { solePath } from "../../pipeline/terminal";
import { chain, code, link, Name } from "../../plan/code";
import { callback, type Roles } from "../../plan/quoter";
import { declareResult, freshList } from "../../plan/results";
import type { Match, Plan } from "../../rule";
import { describeGroup } from "../../runs/model/groups";
import { type Cell, cellsOf, type Places, summaryOf } from "../../runs/model/open-run/cells";
import { placeId } from "../../runs/model/open-run/state";
import { lookUpOf } from "./membership";

/** A list with one record for each key, which each item finds by a search, or else adds. */
export function searchedRecords(feed: Feed): Match | undefined {
  const { loop, root } = feed;
  const declaration = loop.shows(/\.find\(/)
    ? stepsIn(feed.flow).find((step): step is Declare => step.kind === "declare" && !!methodCall(step.node.initializer, "find"))
        ?.node
    : undefined;
  const search = declaration && lookUpOf(loop, declaration.initializer!);
  const entry = bindingOf(declaration?.name);
  const list = search && freshList(root, { target: search.collection });
  if (!search || !entry || !list || !isStateless(feed, search.key)) return undefined;
  const isEntry = (node: ts.Node): boolean => bindingOf(node) === entry;
  const [missing, found] = (["undefined", undefined] as const).map((nothing) => {
    const decide: Decide = (test) =>
      isEntry(presenceTestOf(test).subject) ? presenceTestOf(test).answerFor(nothing) : undefined;
    const path = solePath({ ...feed, flow: specialise(feed.flow, decide) });
    return path?.end.kind === "next" ? path.effects : undefined;
  });
  const opening = missing && openingIn(missing, isEntry, list);
  if (!opening || !found) return undefined;
  const places: Places = {
    loop,
    placeOf(place) {
      const node = unwrap(place);
      return ts.isPropertyAccessExpression(node) && isEntry(node.expression) ? placeId(entry, node.name.text) : undefined;
    },
    holdersIn: (node) => new Set(someNode(node, isEntry) || !isStateless(feed, node as ts.Expression) ? [entry] : []),
  };
  const { record, changes } = opening;
  const cells = cellsOf(places, { values: new Map([[entry, record]]), changes }, new Set()) ?? [];
  const keyCell = cells.find(
    ({ id, start }) => id === placeId(entry, search.against.slice("$0.".length)) && loop.same(start!, search.key),
  );
  const changesOf = ({ id }: Cell): Effect[] =>
    found.filter((effect) => "target" in effect && places.placeOf(effect.target) === id);
  const summaries = new Map(
    cells.map((cell) => [cell.start, summaryOf(places, asSum(cell, changesOf(cell)), found, (a, b) => loop.same(a, b))]),
  );
  const isExplained = cells.flatMap(changesOf).length === found.length && [...summaries.values()].every(Boolean);
  if (!keyCell || changesOf(keyCell).length > 0 || !isExplained || found.length === 0) return undefined;

  const plan: Plan = (draft) => {
    draft.drop(entry);
    draft.takeOver([declaration.parent.parent]);
    draft.absorb(...[...missing, ...found].map(({ node }) => node));
    draft.pure.push(search.key);
    draft.need({ kind: "never", of: search.key, what: "NaN" });
    // A Map hands back 0 for -0, and a sum that starts from 0 loses it too.
    const starts = cells.filter((cell) => cell === keyCell || asSum(cell, changesOf(cell)) !== cell).map(({ start }) => start!);
    for (const start of starts) {
      const isNumber = kindOf(root.unit, start) === "number";
      if (isNumber) draft.need({ kind: "no-negative-zero", of: start });
      else if (start !== keyCell.start)
        draft.need({ kind: "assumed", claim: `${quoted(start)} is always a number`, unlessTyped: true });
    }
    draft.complexity = "O(n²) → O(n)";
    const [key, group] = [new Name("key").suggest(search.against.slice("$0.".length)), new Name("group", "members")];
    const describe = describeGroup(feed, group, () => (node) => (loop.same(node, search.key) ? key : undefined));
    const placed: Roles = (node) => {
      const summary = summaries.get(node);
      return summary && describe(summary, ts.isPropertyAssignment(node.parent) ? node.parent.name.getText() : undefined);
    };
    const convert = callback({ loop, roles: () => undefined, placed }, [{ kind: "pattern", names: [key, group] }], (quoter) =>
      quoter.expression(record),
    );
    const groups = answerOf(draft, feed, link("groupBy", { ...onItem(feed, valueOf(keyCell.start!)), isEarly: true }));
    return [declareResult(draft, list, chain(code`Array`, link("from", groups, convert)))];
  };
  return {
    says: `Groups ${feed.says} by ${quoted(search.key)}, with one record for each in ${quoted(list.binding.name)}.`,
    plans: [plan],
  };
}

/** The record that these effects add to the list, and what they do to it afterwards. */
function openingIn(
  effects: readonly Effect[],
  isEntry: (node: ts.Node) => boolean,
  list: Seed,
): { record: ts.Expression; changes: readonly Effect[] } | undefined {
  const [first] = effects;
  const named = first?.kind === "assign" && isEntry(first.target) ? first.value : undefined;
  const [append, ...changes] = effects.slice(named ? 1 : 0);
  if (append?.kind !== "append" || append.counter || bindingOf(append.target) !== list.binding) return undefined;
  const record = named ?? append.value;
  return ts.isObjectLiteralExpression(record) && (named ? isEntry(append.value) : changes.length === 0)
    ? { record, changes }
    : undefined;
}

/** A field that starts as its first item's amount, and is added to, is a sum. */
function asSum(cell: Cell, [change]: readonly Effect[]): Cell {
  return cell.opening.role === "first" && change?.kind === "add" ? { ...cell, opening: { ...cell.opening, role: "sum" } } : cell;
}
