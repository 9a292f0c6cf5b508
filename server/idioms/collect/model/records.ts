import { ts } from "ts-morph";
import { specialise } from "../../../analysis/flow";
import type { Effect } from "../../../analysis/paths";
import { bindingOf } from "../../../analysis/scope";
import { nameOf, quoted, someNode, unwrap } from "../../../analysis/syntax";
import { kindOf } from "../../../analysis/types/type-of";
import { answerOf } from "../../pipeline/chains";
import { type Feed, isStateless, onItem, valueOf } from "../../pipeline/feed";
import { solePath } from "../../pipeline/terminal";
import { chain, code, link, Name } from "../../plan/code";
import { callback, type Roles } from "../../plan/quoter";
import { declareResult } from "../../plan/results";
import type { Match, Plan } from "../../rule";
import { describeGroup } from "../../runs/model/groups";
import { type Cell, cellsOf, needsOf, type Places, summaryOf } from "../../runs/model/open-run/cells";
import { placeId } from "../../runs/model/open-run/state";
import { type RecordStore, recordStoreOf } from "./record-stores";

/** A list or a table with one record for each key, which each item finds, or else adds. */
export function recordsByKey(feed: Feed): Match | undefined {
  const { loop, root } = feed;
  const store = loop.shows(/\{\s*\w+\s*[:,]/) ? recordStoreOf(feed) : undefined;
  if (!store || !isStateless(feed, store.key)) return undefined;
  const { seed, key, table, keyField, lookUp, isEntry } = store;
  const [missing, all] = [false, true].map((isThere) => {
    const path = solePath({ ...feed, flow: specialise(feed.flow, store.decide(isThere)) });
    return path?.end.kind === "next" ? path.effects : undefined;
  });
  const opening = missing && openingIn(missing, store);
  if (!opening || !all) return undefined;
  const found = all.filter((effect) => !store.defaultIn(effect));
  const holder = seed.binding;
  const places: Places = {
    loop,
    placeOf(place) {
      const node = unwrap(place);
      return ts.isPropertyAccessExpression(node) && isEntry(unwrap(node.expression))
        ? placeId(holder, node.name.text)
        : undefined;
    },
    holdersIn: (node) => new Set(someNode(node, isEntry) || !isStateless(feed, node) ? [holder] : []),
  };
  const { record, changes } = opening;
  const cells = cellsOf(places, { values: new Map([[holder, record]]), changes }, new Set()) ?? [];
  const changesOf = ({ id }: Cell): Effect[] =>
    found.filter((effect) => "target" in effect && places.placeOf(effect.target) === id);
  const keyCell = cells.find(({ id, start }) => id === placeId(holder, keyField) && loop.same(start!, key));
  const summaries = new Map(cells.map((cell) => [cell.start, summaryOf(places, cell, found, (a, b) => loop.same(a, b))]));
  const isExplained = cells.flatMap(changesOf).length === found.length && [...summaries.values()].every(Boolean);
  if (!isExplained || found.length === 0 || (!table && (!keyCell || changesOf(keyCell).length > 0))) return undefined;

  const plan: Plan = (draft) => {
    draft.drop(bindingOf(lookUp?.name));
    if (lookUp) draft.takeOver([lookUp.parent.parent]);
    draft.absorb(...[...missing, ...all].map(({ node }) => node));
    draft.pure.push(key);
    // A Map hands back 0 for -0.
    if (kindOf(root.unit, key) === "number" && loop.mentions(record, (node) => loop.same(node, key)))
      draft.need({ kind: "no-negative-zero", of: key });
    for (const summary of summaries.values()) for (const need of needsOf(loop, summary!)) draft.need(need);
    const name = new Name("key").suggest(keyField ?? nameOf(key));
    const group = new Name("group", "members");
    const describe = describeGroup(feed, group, () => (node) => (loop.same(node, key) ? name : undefined));
    const placed: Roles = (node) => {
      const summary = summaries.get(node);
      return summary && describe(summary, ts.isPropertyAssignment(node.parent) ? node.parent.name.getText() : undefined);
    };
    const parameters = table ? [name, group] : [{ kind: "pattern", names: [name, group] } as const];
    const convert = callback({ loop, roles: () => undefined, placed }, parameters, (quoter) => quoter.expression(record));
    const keyOf = { ...onItem(feed, valueOf(keyCell?.start ?? key)), isEarly: true };
    if (table) return [table.declare(draft, answerOf(draft, feed, link("mapGroupsBy", keyOf, convert)))];
    draft.need({ kind: "never", of: key, what: "NaN" });
    draft.complexity = "O(n²) → O(n)";
    return [declareResult(draft, seed, chain(code`Array`, link("from", answerOf(draft, feed, link("groupBy", keyOf)), convert)))];
  };
  return { says: `Groups ${feed.says} by ${quoted(key)}, with one record for each in ${quoted(holder.name)}.`, plans: [plan] };
}

/** The record that these effects add to the store, and what they do to it afterwards. */
function openingIn(effects: readonly Effect[], store: RecordStore): { record: ts.Expression; changes: Effect[] } | undefined {
  const [first] = effects;
  const named = first?.kind === "assign" && bindingOf(first.target) && store.isEntry(first.target) ? first.value : undefined;
  const [adding, ...changes] = effects.slice(named ? 1 : 0);
  const added = adding && (store.defaultIn(adding) ?? store.storedBy(adding));
  const record = named ?? added;
  if (!added || !ts.isObjectLiteralExpression(record!)) return undefined;
  // A variable that was read before the record was added still holds nothing.
  const isStale = (node: ts.Node): boolean =>
    !!store.lookUp && bindingOf(node) === bindingOf(store.lookUp.name) && store.lookUp.pos < adding.node.pos;
  return (named ? !!bindingOf(added) && store.isEntry(added) : !changes.some(({ node }) => someNode(node, isStale)))
    ? { record, changes }
    : undefined;
}
