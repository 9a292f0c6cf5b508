import { ts } from "ts-morph";
import { invitesNaN } from "../../analysis/facts/numbers";
import { specialise } from "../../analysis/flow";
import { commonOutcome, conditionFor, isIdle, type Path, pathsOf, soleTest } from "../../analysis/paths";
import { presenceTestOf } from "../../analysis/presence";
import { bindingOf, isGlobal } from "../../analysis/scope";
import type { Seed } from "../../analysis/seeds";
import type { Assign } from "../../analysis/steps";
import { nothingOf, quoted, unwrap } from "../../analysis/syntax";
import { comparisonAbout } from "../../analysis/terms";
import { answerOf } from "../pipeline/chains";
import { type Feed, isStateless, onItem, valueOf } from "../pipeline/feed";
import { collectRule, isFeedItem, type Terminal } from "../pipeline/terminal";
import { type Code, link } from "../plan/code";
import { type Draft, refuse } from "../plan/draft";
import type { Unwanted } from "../plan/needs";
import { declareResult } from "../plan/results";
import { orNull } from "./find";

export const bestItem: Terminal = (feed) => {
  const updating = commonOutcome(pathsOf(feed.flow)?.filter((path) => !isIdle(path)) ?? []);
  const assignments =
    updating?.end.kind === "next" && updating.effects.every(({ kind }) => kind === "assign")
      ? (updating.effects as readonly Assign[])
      : [];
  const keeps = assignments.find(
    ({ target, value }) => isFeedItem(feed, value) && nothingOf(feed.root.seedOf(target)?.value) && feed.root.seedOf(target),
  );
  const [scores, ...others] = assignments.filter((each) => each !== keeps);
  const best = feed.root.seedOf(keeps?.target);
  const score = feed.root.seedOf(scores?.target);
  if (!best || (scores && !score) || others.length > 0) return undefined;
  const unwanted = new Set<Unwanted>();
  const pathsWhen = (hasBest: boolean): Path[] =>
    pathsOf(
      specialise(feed.flow, (test) => {
        const presence = presenceTestOf(test);
        if (bindingOf(presence.subject) !== best.binding) return undefined;
        unwanted.add(presence.rulesOut);
        return presence.answerFor(hasBest ? undefined : nothingOf(best.value));
      }),
    )!;
  const key = keyOfContest(feed, pathsWhen(true), best, score && { seed: score, value: scores!.value });
  const firstAlwaysWins = !pathsWhen(false).some(isIdle);
  if (!key || !(firstAlwaysWins || (score && isEndless(score.value, key.name)))) return undefined;
  const plan = (draft: Draft): Code[] => {
    draft.drop(score?.binding);
    draft.pure.push(key.value);
    draft.passedOn.push(keeps!.value);
    for (const what of unwanted) draft.need({ kind: "never", of: keeps!.value, what });
    if (!firstAlwaysWins && invitesNaN(feed.root, key.value))
      refuse(`${quoted(key.value)} may not be finite, and then the loop finds nothing`);
    if (!firstAlwaysWins) draft.need({ kind: "finite", of: key.value });
    const answer = answerOf(draft, feed, link(key.name, onItem(feed, valueOf(key.value))));
    return [declareResult(draft, best, nothingOf(best.value) === "null" ? orNull(answer) : answer)];
  };
  return {
    says: `Keeps in ${quoted(best.binding.name)} the one of ${feed.says} with the ${key.name === "minBy" ? "smallest" : "largest"} ${quoted(key.value)}.`,
    plans: [plan],
  };
};

/** The key in `key(item) < key(best)` or `key(item) < bestKey`. A tie must go to the earlier item, as it does in the operators. */
function keyOfContest(
  feed: Feed,
  paths: readonly Path[],
  best: Seed,
  score?: { seed: Seed; value: ts.Expression },
): { name: string; value: ts.Expression } | undefined {
  const { loop } = feed;
  const contest = soleTest(conditionFor(paths, (path) => !isIdle(path)));
  const comparison = contest && !contest.isNegated ? comparisonAbout(contest.test, (side) => isStateless(feed, side)) : undefined;
  if (!comparison || (comparison.relation !== "<" && comparison.relation !== ">") || isStateless(feed, comparison.right))
    return undefined;
  const asItem = (node: ts.Expression): string | undefined =>
    bindingOf(node) === best.binding || isFeedItem(feed, node) ? "$0" : undefined;
  const rival = score && bindingOf(comparison.right) === score.seed.binding ? score.value : comparison.right;
  const mixesBoth = rival === comparison.right && loop.mentions(rival, (node) => isFeedItem(feed, node));
  return !mixesBoth && loop.key(rival, asItem) === loop.key(comparison.left, asItem)
    ? { name: comparison.relation === "<" ? "minBy" : "maxBy", value: comparison.left }
    : undefined;
}

function isEndless(value: ts.Expression | undefined, operator: string): boolean {
  const node = value && unwrap(value);
  const isNegative = !!node && ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken;
  return (
    !!node &&
    isNegative === (operator === "maxBy") &&
    isGlobal(isNegative ? (node as ts.PrefixUnaryExpression).operand : node, "Infinity")
  );
}

export const minMaxBy = collectRule(
  {
    id: "min-max-by",
    title: "Item with the smallest or largest key",
    finds: "A `best` variable that starts empty and is replaced whenever an item's key beats its key.",
    why: "`minBy` and `maxBy` handle the first item and work each key out once.",
    safeWhen: 'The key has no effects, and no item could be mistaken for "nothing yet".',
    declines: "An item can be falsy while the loop tests `best` for truth, or the best key is used afterwards.",
    example: {
      code: `function example(offers: { price: number }[]) {
  let cheapest: { price: number } | undefined;
  for (const offer of offers) {
    if (!cheapest || offer.price < cheapest.price) cheapest = offer;
  }
  return cheapest;
}`,
      input: "[{ price: 9 }, { price: 4 }]",
      output: "{ price: 4 }",
    },
  },
  bestItem,
);
