import { ts } from "ts-morph";
import { type Decide, flowOf, flowOfStatements, type Opens, specialise, withNamedTestsOpen } from "../../../../analysis/flow";
import type { Loop } from "../../../../analysis/loop";
import { commonOutcome, conditionFor, isIdle, pathsOf, statementsFor, testsFirst, testsIn } from "../../../../analysis/paths";
import { decideFirst, decideLast, firstAnswer, guardedPrevious, isPrevious } from "../../../../analysis/position";
import { presenceTestOf, readsThroughNothing } from "../../../../analysis/presence";
import { type Nothing, nothingOf } from "../../../../analysis/syntax";
import { comparisonAbout, isEquality } from "../../../../analysis/terms";
import { offsetsIn } from "../../../lookahead/model/windows";
import { type Feed, feedOf } from "../../../pipeline/feed";
import type { Draft } from "../../../plan/draft";
import { nameForItem } from "../../../plan/naming";
import type { Need, Unwanted } from "../../../plan/needs";
import { opensOn } from "../flush";
import type { Neighbours } from "../neighbours";

export interface IndexDedupe {
  readonly neighbours: Neighbours;
  /** The items, and what the loop does with each one that it keeps. */
  readonly kept: Feed;
  readonly keepsLast: boolean;
  prepare(draft: Draft): void;
}

/** A loop with no state of its own, which skips an item that matches the one before it, or the one after. */
export function indexDedupeOf(loop: Loop): IndexDedupe | undefined {
  const offsets = offsetsIn(loop).join();
  const feed = offsets === "-1,0" || offsets === "0,1" ? feedOf(loop) : undefined;
  if (!feed || feed.part) return undefined;
  const keepsLast = offsets === "0,1";
  const atEdge = keepsLast ? decideLast : decideFirst;
  const looksAround = (code: ts.Node): boolean => loop.mentions(code, (node) => loop.offsetOf(node));
  const isAbsent = (test: ts.Expression): Nothing | undefined => {
    const { subject } = presenceTestOf(test);
    return keepsLast ? undefined : loop.offsetOf(subject) === -1 ? "undefined" : guardedPrevious(loop, subject);
  };
  const unwanted = new Set<Unwanted>();
  const keys: Need[] = [];
  /** `all[i - 1] !== item` or `all[i - 1]?.key !== item.key`, where there is no such neighbour. */
  const byMissingKey: Decide = (test) => {
    const isOfNeighbour = (side: ts.Expression): boolean =>
      !!loop.offsetOf(side) || (ts.isOptionalChain(side) && isOfNeighbour(side.expression));
    const comparison = comparisonAbout(test, (side) => isOfNeighbour(loop.resolve(side)));
    if (!comparison || !isEquality(comparison) || looksAround(comparison.right) || nothingOf(comparison.right)) return undefined;
    keys.push({ kind: "never", of: comparison.right, what: comparison.isLoose ? "nullish" : "undefined" });
    return comparison.relation === "!==";
  };
  const decide = (isEdge: boolean): Decide =>
    firstAnswer(
      atEdge(loop, isEdge),
      (test) => (isEdge ? byMissingKey(test) : undefined),
      (test) => {
        const nothing = isAbsent(test);
        if (nothing) unwanted.add(presenceTestOf(test).rulesOut);
        return nothing && presenceTestOf(test).answerFor(isEdge ? nothing : undefined);
      },
    );
  const opens: Opens = (statement) => opensOn(statement, atEdge(loop, true)) || looksAround(statement);
  const flow = withNamedTestsOpen(loop, flowOf(loop, opens));
  const [paths, edge] = [false, true].map((isEdge) => pathsOf(specialise(flow, decide(isEdge))));
  if (edge?.some((path) => readsThroughNothing(loop, path, (node) => loop.offsetOf(node) || isPrevious(loop, node))))
    return undefined;
  const working =
    paths?.some(isIdle) && paths.every(testsFirst) && edge?.length === 1
      ? commonOutcome([...paths.filter((path) => !isIdle(path)), ...edge])
      : undefined;
  const work = working?.end.kind === "next" ? statementsFor(working, working.effects) : [];
  const together = work.length > 0 && conditionFor(paths!, isIdle);
  if (!together || together === true || work.some(looksAround) || testsIn(together).some((test) => loop.uses(test, loop.carried)))
    return undefined;
  const subjectOf: Neighbours["subjectOf"] = (node) => {
    const offset = isPrevious(loop, node) ? -1 : loop.offsetOf(node);
    return offset === undefined ? undefined : { which: offset === (keepsLast ? 1 : 0) ? "next" : "previous" };
  };
  const tested = keepsLast ? { ...feed, item: nameForItem(loop, 1, "next"), roles: () => undefined } : feed;
  return {
    neighbours: { feed: tested, together, subjectOf },
    kept: { ...feed, rereads: true, body: work, flow: flowOfStatements(loop, work) },
    keepsLast,
    prepare(draft) {
      for (const what of unwanted) draft.need({ kind: "never", of: feed.source.collection, what, isAboutItems: true });
      for (const need of keys) draft.need(need);
      // The constants before the test ran for every item.
      draft.pure.push(
        ...working!.declarations
          .filter(({ node }) => testsIn(together).some((test) => node.pos <= test.pos))
          .map(({ node }) => node),
      );
    },
  };
}
