import { ts } from "ts-morph";
import { type Decide, stepsIn } from "../../../analysis/flow";
import type { Effect } from "../../../analysis/paths";
import { presenceTestOf } from "../../../analysis/presence";
import { type Binding, bindingOf } from "../../../analysis/scope";
import type { Seed } from "../../../analysis/seeds";
import { type Declare, workOf } from "../../../analysis/steps";
import { methodCall, unwrap } from "../../../analysis/syntax";
import { comparisonAbout } from "../../../analysis/terms";
import type { Feed } from "../../pipeline/feed";
import { freshList } from "../../plan/results";
import { lookUpOf, meansAbsent } from "./membership";
import { Table } from "./table";

/** Where a loop keeps one record for each key. */
export interface RecordStore {
  readonly seed: Seed;
  readonly key: ts.Expression;
  /** Absent for a list. */
  readonly table?: Table;
  /** For a list: the field that the search compares with the key. */
  readonly keyField?: string;
  /** The declaration of the variable that holds the item's record, if there is one. */
  readonly lookUp?: ts.VariableDeclaration;
  isEntry(node: ts.Node): boolean;
  /** Answers the tests of whether the item's record is there. */
  decide(isThere: boolean): Decide;
  /** What the effect adds to the store. */
  storedBy(effect: Effect): ts.Expression | undefined;
  /** What the effect adds if the record is missing, where it does nothing otherwise: `table[key] ??= record`. */
  defaultIn(effect: Effect): ts.Expression | undefined;
}

export function recordStoreOf(feed: Feed): RecordStore | undefined {
  const declarations = stepsIn(feed.flow)
    .filter((step): step is Declare => step.kind === "declare" && !!step.node.initializer)
    .map(({ node }) => node);
  return searchedList(feed, declarations) ?? keyedTable(feed, declarations);
}

function byPresence(isEntry: (node: ts.Node) => boolean, isThere: boolean): Decide {
  return (test) => {
    const { subject, answerFor } = presenceTestOf(test);
    return isEntry(unwrap(subject)) ? answerFor(isThere ? undefined : "undefined") : undefined;
  };
}

function searchedList({ loop, root }: Feed, declarations: readonly ts.VariableDeclaration[]): RecordStore | undefined {
  const lookUp = declarations.find(({ initializer }) => /^find(Index)?$/.test(methodCall(initializer)?.name ?? ""));
  const search = lookUp && lookUpOf(loop, lookUp.initializer!);
  const entry = bindingOf(lookUp?.name);
  const seed = search && freshList(root, { target: search.collection });
  if (!search || !entry || !seed) return undefined;
  const isPosition = search.method === "findIndex";
  const isEntry = (node: ts.Node): boolean =>
    isPosition
      ? ts.isElementAccessExpression(node) &&
        bindingOf(node.expression) === seed.binding &&
        bindingOf(node.argumentExpression) === entry
      : bindingOf(node) === entry;
  const byPosition = (test: ts.Expression, isThere: boolean): boolean | undefined => {
    const comparison = comparisonAbout(test, (side) => bindingOf(side) === entry);
    const isAbsent = comparison && meansAbsent(comparison);
    return isAbsent === undefined ? undefined : isAbsent !== isThere;
  };
  return {
    seed,
    key: search.key,
    keyField: search.against.slice("$0.".length),
    lookUp,
    isEntry,
    decide: (isThere) => (isPosition ? (test) => byPosition(test, isThere) : byPresence(isEntry, isThere)),
    storedBy: (effect) =>
      effect.kind === "append" && !effect.counter && bindingOf(effect.target) === seed.binding ? effect.value : undefined,
    defaultIn: () => undefined,
  };
}

function keyedTable(feed: Feed, declarations: readonly ts.VariableDeclaration[]): RecordStore | undefined {
  const table = Table.of(feed);
  if (!table) return undefined;
  const lookUp = declarations.find(({ initializer }) => table.isRead(initializer!));
  const entry: Binding | undefined = bindingOf(lookUp?.name);
  const isEntry = (node: ts.Node): boolean =>
    ts.isIdentifier(node) ? !!entry && bindingOf(node) === entry : ts.isExpression(node) && table.isRead(node);
  const defaultOf = (value: ts.Expression | undefined, operator: RegExp): ts.Expression | undefined => {
    const node = value && unwrap(value);
    const isDefaulting = node && ts.isBinaryExpression(node) && operator.test(node.operatorToken.getText());
    return isDefaulting && table.isRead(node.left) ? node.right : undefined;
  };
  return {
    seed: table.seed,
    key: table.key,
    table,
    lookUp,
    isEntry,
    decide: (isThere) => (test) => (table.isAsked(test) ? isThere : byPresence(isEntry, isThere)(test)),
    storedBy: ({ node }) => table.storedBy(node),
    defaultIn: (effect) => defaultOf(workOf(effect), /^(\?\?|\|\|)=$/) ?? defaultOf(table.storedBy(effect.node), /^(\?\?|\|\|)$/),
  };
}
