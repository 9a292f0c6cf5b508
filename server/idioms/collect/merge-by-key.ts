import { ts } from "ts-morph";
import { type Decide, specialise } from "../../analysis/flow";
import { pathsOf } from "../../analysis/paths";
import { presenceTestOf } from "../../analysis/presence";
import { binaryOf, numberOf, quoted } from "../../analysis/syntax";
import { answerOf } from "../pipeline/chains";
import { type Feed, isStateless, onItem, valueOf } from "../pipeline/feed";
import { collectRule, type Terminal } from "../pipeline/terminal";
import { type Code, library, link, type Link, Name } from "../plan/code";
import type { Draft, Unwanted } from "../plan/draft";
import { callback } from "../plan/quoter";
import { Table } from "./table";

const mergedByKey: Terminal = (feed) => {
  const { loop } = feed;
  const table = Table.of(feed);
  if (!table || !isStateless(feed, table.key)) return undefined;
  const unwanted = new Set<Unwanted>();
  const deciding = (isKnown: boolean): Decide => (test) => {
    if (table.isAsked(loop.resolve(test))) return isKnown;
    const presence = presenceTestOf(test);
    if (!table.isRead(loop.resolve(presence.subject))) return undefined;
    unwanted.add(presence.rulesOut);
    return presence.answerFor(isKnown ? undefined : "undefined");
  };
  const [first, later] = [false, true].map((isKnown) => storedValue(feed, table, deciding(isKnown)));
  if (!first || !later || !loop.mentions(later, (node) => table.isRead(node))) return undefined;
  const write = first === later ? totalLink(feed, table, later) : mergeLink(feed, table, first, later, unwanted);
  return write && {
    says: `Combines the values of ${feed.says} that share a ${quoted(table.key)}, in ${quoted(table.seed.binding.name)}.`,
    plans: [(draft): Code[] => [table.declare(draft, answerOf(draft, feed, write(draft)))]],
  };
};

function storedValue(feed: Feed, table: Table, decide: Decide): ts.Expression | undefined {
  const [path, ...others] = pathsOf(specialise(feed.flow, decide)) ?? [];
  const stored = path?.effects.length === 1 && path.end.kind === "next" && others.length === 0 ? table.storedBy(path.effects[0]!.node) : undefined;
  const value = stored && feed.loop.resolve(stored);
  const answer = value && ts.isConditionalExpression(value) ? decide(value.condition) : undefined;
  return answer === undefined ? value : answer ? (value as ts.ConditionalExpression).whenTrue : (value as ts.ConditionalExpression).whenFalse;
}

/** `(totals.get(key) ?? 0) + amount` */
function totalLink(feed: Feed, table: Table, value: ts.Expression): ((draft: Draft) => Link) | undefined {
  const sum = binaryOf(value, ts.SyntaxKind.PlusToken);
  const before = sum && feed.loop.resolve(sum.left);
  const whenFalsy = binaryOf(before, ts.SyntaxKind.BarBarToken);
  const orZero = whenFalsy ?? binaryOf(before, ts.SyntaxKind.QuestionQuestionToken);
  if (!sum || !orZero || !table.isRead(feed.loop.resolve(orZero.left)) || numberOf(orZero.right) !== 0 || !isStateless(feed, sum.right)) return undefined;
  return (draft) => {
    const key = onItem(feed, valueOf(table.key));
    if (numberOf(sum.right) === 1) return link("groupBy", key, library("counting"));
    if (whenFalsy) draft.need({ kind: "never", of: sum.right, what: "NaN" });
    return link("groupBy", key, library("summing", onItem(feed, valueOf(sum.right))));
  };
}

/** `has(key) ? merge(get(key), value) : value` */
function mergeLink(feed: Feed, table: Table, first: ts.Expression, later: ts.Expression, unwanted: ReadonlySet<Unwanted>): ((draft: Draft) => Link) | undefined {
  const { loop } = feed;
  const isValue = (node: ts.Expression): boolean => loop.same(node, first);
  if (!isStateless(feed, first) || loop.key(later, (node) => (table.isRead(node) || isValue(node) ? "" : undefined)).includes("$")) return undefined;
  return (draft) => {
    const [earlier, next] = [new Name("a", "earlier"), new Name("b", "later")];
    for (const what of unwanted) for (const of of [first, later]) draft.need({ kind: "never", of, what });
    const merge = callback({ loop, roles: (node) => (table.isRead(node) ? earlier : isValue(node) ? next : undefined) }, [earlier, next], valueOf(later));
    return link("toMap", onItem(feed, valueOf(table.key)), onItem(feed, valueOf(first)), merge);
  };
}

export const mergeByKey = collectRule({
  id: "merge-by-key",
  title: "Count, sum or merge by key",
  finds: "A loop that keeps one running value a key in a new Map or object.",
  why: "A collector or a merge function has no first-time case to get wrong.",
  safeWhen: "The table is a Map and the key has no effects.",
  declines: "A stored value could be mistaken for a missing one, or the loop reads the table in other ways.",
  example: {
    code: `function example(votes: string[]) {
  const tally = new Map<string, number>();
  for (const vote of votes) {
    tally.set(vote, (tally.get(vote) ?? 0) + 1);
  }
  return [...tally];
}`,
    input: '["yes", "no", "yes"]',
    output: '[["yes", 2], ["no", 1]]',
  },
}, mergedByKey);
