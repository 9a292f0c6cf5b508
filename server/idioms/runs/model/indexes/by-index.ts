import type { ts } from "ts-morph";
import { flowOf, flowOfStatements, specialise } from "../../../../analysis/flow";
import type { Loop } from "../../../../analysis/loop";
import { commonOutcome, conditionFor, isIdle, pathsOf, statementsFor, testsFirst, testsIn } from "../../../../analysis/paths";
import { decideFirst, decideLast } from "../../../../analysis/position";
import { offsetsIn } from "../../../lookahead/model/windows";
import { type Feed, feedOf } from "../../../pipeline/feed";
import { nameForItem } from "../../../plan/naming";
import { opensOn } from "../flush";
import type { Neighbours } from "../neighbours";

export interface IndexDedupe {
  readonly neighbours: Neighbours;
  /** The items, and what the loop does with each one that it keeps. */
  readonly kept: Feed;
  readonly keepsLast: boolean;
}

/** A loop with no state of its own, which skips an item that matches the one before it, or the one after. */
export function indexDedupeOf(loop: Loop): IndexDedupe | undefined {
  const offsets = offsetsIn(loop).join();
  const feed = offsets === "-1,0" || offsets === "0,1" ? feedOf(loop) : undefined;
  if (!feed || feed.part) return undefined;
  const keepsLast = offsets === "0,1";
  const atEdge = keepsLast ? decideLast : decideFirst;
  const looksAround = (code: ts.Node): boolean => loop.mentions(code, (node) => loop.offsetOf(node));
  const flow = flowOf(loop, (statement) => opensOn(statement, atEdge(loop, true)) || looksAround(statement));
  const [paths, edge] = [false, true].map((isEdge) => pathsOf(specialise(flow, atEdge(loop, isEdge))));
  const working =
    paths?.some(isIdle) && paths.every(testsFirst) && edge?.length === 1
      ? commonOutcome([...paths.filter((path) => !isIdle(path)), ...edge])
      : undefined;
  const work = working?.end.kind === "next" ? statementsFor(working, working.effects) : [];
  const together = work.length > 0 && conditionFor(paths!, isIdle);
  if (!together || together === true || work.some(looksAround) || testsIn(together).some((test) => loop.uses(test, loop.carried)))
    return undefined;
  const subjectOf: Neighbours["subjectOf"] = (node) => {
    const offset = loop.offsetOf(node);
    return offset === undefined ? undefined : { which: offset === (keepsLast ? 1 : 0) ? "next" : "previous" };
  };
  const tested = keepsLast ? { ...feed, item: nameForItem(loop, 1, "next"), roles: () => undefined } : feed;
  return {
    neighbours: { feed: tested, together, subjectOf },
    kept: { ...feed, rereads: true, body: work, flow: flowOfStatements(loop, work) },
    keepsLast,
  };
}
