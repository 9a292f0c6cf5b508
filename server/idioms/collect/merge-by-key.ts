import { ts } from "ts-morph";
import { type Decide, specialise } from "../../analysis/flow";
import { commonOutcome, type Condition, conditionFor, isIdle, pathsOf, testsFirst, testsIn } from "../../analysis/paths";
import { presenceTestOf } from "../../analysis/presence";
import { binaryOf, numberOf, quoted } from "../../analysis/syntax";
import { answerOf } from "../pipeline/chains";
import { type Feed, isStateless, onItem, valueOf } from "../pipeline/feed";
import { collectRule, type Terminal } from "../pipeline/terminal";
import { choice, type Code, library, link, type Link, Name } from "../plan/code";
import type { Draft } from "../plan/draft";
import type { Unwanted } from "../plan/needs";
import { callback } from "../plan/quoter";
import { Table } from "./model/table";

const mergedByKey: Terminal = (feed) => {
  const { loop } = feed;
  const table = Table.of(feed);
  if (!table || !isStateless(feed, table.key)) return undefined;
  const unwanted = new Set<Unwanted>();
  const deciding =
    (isKnown: boolean): Decide =>
    (test) => {
      if (table.isAsked(loop.resolve(test))) return isKnown;
      const presence = presenceTestOf(test);
      if (!table.isRead(loop.resolve(presence.subject))) return undefined;
      unwanted.add(presence.rulesOut);
      return presence.answerFor(isKnown ? undefined : "undefined");
    };
  const [first, later] = [false, true].map((isKnown) => storeOf(feed, table, deciding(isKnown)));
  if (
    !first?.value ||
    first.when !== true ||
    !later ||
    (later.when === true && !loop.mentions(later.value!, (node) => table.isRead(node)))
  )
    return undefined;
  const write =
    first.value === later.value && later.when === true
      ? totalLink(feed, table, first.value)
      : mergeLink(feed, table, first.value, later, unwanted);
  return (
    write && {
      says: `Combines the values of ${feed.says} that share a ${quoted(table.key)}, in ${quoted(table.seed.binding.name)}.`,
      plans: [(draft): Code[] => [table.declare(draft, answerOf(draft, feed, write(draft)))]],
    }
  );
};

/** What a round stores under its key, and when. */
interface Store {
  readonly when: Condition;
  readonly value?: ts.Expression;
}

function storeOf(feed: Feed, table: Table, decide: Decide): Store | undefined {
  const paths = pathsOf(specialise(feed.flow, decide)) ?? [];
  if (paths.length === 1 && isIdle(paths[0]!)) return { when: false };
  const path = paths.every(testsFirst) ? commonOutcome(paths.filter((each) => !isIdle(each))) : undefined;
  const stored = path?.effects.length === 1 && path.end.kind === "next" ? table.storedBy(path.effects[0]!.node) : undefined;
  const value = stored && feed.loop.resolve(stored);
  if (!value) return undefined;
  const when = conditionFor(paths, (each) => !isIdle(each));
  const answer = ts.isConditionalExpression(value) ? decide(value.condition) : undefined;
  return {
    when,
    value: answer === undefined || !ts.isConditionalExpression(value) ? stored : answer ? value.whenTrue : value.whenFalse,
  };
}

/** `(totals.get(key) ?? 0) + amount` */
function totalLink(feed: Feed, table: Table, value: ts.Expression): ((draft: Draft) => Link) | undefined {
  const sum = binaryOf(feed.loop.resolve(value), ts.SyntaxKind.PlusToken);
  const before = sum && feed.loop.resolve(sum.left);
  const whenFalsy = binaryOf(before, ts.SyntaxKind.BarBarToken);
  const orZero = whenFalsy ?? binaryOf(before, ts.SyntaxKind.QuestionQuestionToken);
  if (
    !sum ||
    !orZero ||
    !table.isRead(feed.loop.resolve(orZero.left)) ||
    numberOf(orZero.right) !== 0 ||
    !isStateless(feed, sum.right)
  )
    return undefined;
  return (draft) => {
    const key = onItem(feed, valueOf(table.key));
    if (numberOf(sum.right) === 1) return link("groupBy", key, library("counting"));
    if (whenFalsy) draft.need({ kind: "never", of: sum.right, what: "NaN" });
    return link("groupBy", key, library("summing", onItem(feed, valueOf(sum.right))));
  };
}

/** `has(key) ? merge(get(key), value) : value` */
function mergeLink(
  feed: Feed,
  table: Table,
  first: ts.Expression,
  later: Store,
  unwanted: ReadonlySet<Unwanted>,
): ((draft: Draft) => Link) | undefined {
  const { loop } = feed;
  const isConstant = !loop.usesItem(first);
  const isValue = (node: ts.Expression): boolean => loop.same(node, first);
  const needsItem = (code: ts.Node): boolean =>
    loop.key(code, (node) => (table.isRead(node) || isValue(node) ? "" : undefined)).includes("$0");
  if (!isStateless(feed, first) || [...testsIn(later.when), ...(later.value ? [later.value] : [])].some(needsItem))
    return undefined;
  return (draft) => {
    const [earlier, next] = [new Name("kept", "earlier"), new Name("next", "later")];
    for (const what of unwanted) for (const of of [first, later.value ?? first]) draft.need({ kind: "never", of, what });
    const merge = callback(
      { loop, roles: (node) => (table.isRead(node) ? earlier : isValue(node) && !isConstant ? next : undefined) },
      [earlier, next],
      (quoter) => {
        if (!later.value) return earlier;
        return later.when === true
          ? quoter.expression(later.value)
          : choice(quoter.condition(later.when), quoter.expression(later.value), earlier);
      },
    );
    // `toMap` works out the value for every item.
    if (later.when !== true) draft.pure.push(first);
    return link("toMap", onItem(feed, valueOf(table.key)), onItem(feed, valueOf(first)), merge);
  };
}

export const mergeByKey = collectRule(
  {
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
  },
  mergedByKey,
);
