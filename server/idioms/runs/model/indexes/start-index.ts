import { ts } from "ts-morph";
import { type Decide, flowOf, specialise, stepsIn } from "../../../../analysis/flow";
import { type Loop, variableKey } from "../../../../analysis/loop";
import { oncePer } from "../../../../analysis/once-per";
import {
  commonOutcome,
  type Condition,
  conditionFor,
  isIdle,
  negate,
  type Path,
  pathsOf,
  statementsFor,
  testsFirst,
  testsIn,
} from "../../../../analysis/paths";
import { decideLast, lengthKey, readingLength } from "../../../../analysis/position";
import { bindingOf } from "../../../../analysis/scope";
import { WHOLE } from "../../../../analysis/sources/source";
import type { Assign } from "../../../../analysis/steps";
import { contains, findAll, methodCall, numberOf, quoted } from "../../../../analysis/syntax";
import { decideQuantity } from "../../../../analysis/terms";
import { feedOf } from "../../../pipeline/feed";
import { type Draft, refuse } from "../../../plan/draft";
import { flushOf, noFlushFor, takeFlush } from "../flush";
import type { Groups } from "../groups";
import { isLostAtEnd } from "../losing";
import type { Neighbours } from "../neighbours";
import { Slice } from "./slices";

/** A loop that remembers where the open group starts, and slices it off at each boundary. */
export interface StartIndex {
  readonly groups: Groups;
  readonly neighbours: Neighbours;
  /** Set if the boundary is an item that belongs to neither group. */
  readonly isDelimiter?: Condition;
  readonly losesLast: boolean;
}

export const startIndexOf = oncePer((loop: Loop): StartIndex | undefined => {
  const { source } = loop;
  const range = source?.range;
  if (
    !source?.index ||
    !range ||
    range.isBackward ||
    range.step !== 1 ||
    range.isMovedInBody ||
    source.conditions.length > 0 ||
    !loop.isShort ||
    !loop.carried.some((variable) => numberOf(loop.seedOf(variable)?.value) === 0)
  )
    return undefined;
  const restart = stepsIn(flowOf(loop)).find(
    (step): step is Assign =>
      step.kind === "assign" && numberOf(loop.seedOf(step.target)?.value) === 0 && loop.indexOffsetOf(step.value) !== undefined,
  );
  if (!restart) return undefined;
  const start = bindingOf(restart.target)!;
  const flow = flowOf(loop, (statement) => contains(statement, restart.node));
  const paths = pathsOf(specialise(flow, decideLast(loop, false)));
  const cutting = commonOutcome(paths?.filter((path) => !isIdle(path)) ?? []);
  if (
    !cutting ||
    cutting.end.kind !== "next" ||
    cutting.effects.at(-1)?.node !== restart.node ||
    cutting.effects.length < 2 ||
    !paths!.every(testsFirst) ||
    !paths!.some(isIdle)
  )
    return undefined;
  const work = cutting.effects.slice(0, -1);
  const next = loop.indexOffsetOf(restart.value)!;
  const sliceEndingAt = (offset: number): Slice =>
    new Slice(loop, readingLength(loop), variableKey(start), variableKey(source.index!), offset);
  const isUsed = (slice: Slice): boolean =>
    work.some(({ node }) => loop.mentions(node, (part) => /^(items|count)$/.test(slice.summaryOf(part)?.role ?? "")));
  const skipsDelimiter = next === 1 && !isUsed(sliceEndingAt(1));
  const end = skipsDelimiter ? 0 : next;
  const slice = sliceEndingAt(end);
  const notesBounds = next === 0 && work.some(({ node }) => loop.uses(node, [start]));
  if (!(isUsed(slice) || notesBounds) || range.low + next !== 1) return undefined;

  const cuts = conditionFor(paths!, (path) => !isIdle(path));
  const lastRound = pathsOf(specialise(flow, decideLast(loop, true)))!;
  const cutsLast = range.high + end === 0 && lastRound.every((path: Path) => !isIdle(path));
  const isLastAsOthers = range.high + end === -1 && lastRound.length === paths!.length;
  const whenRestIs =
    (rest: readonly [number, number]): Decide =>
    (test) =>
      decideQuantity(test, readingLength(loop), { [lengthKey(loop, source.collection)]: 1, [variableKey(start)]: -1 }, rest) ??
      decideQuantity(test, readingLength(loop), { [lengthKey(loop, source.collection)]: 1 }, rest);
  const flush = cutsLast
    ? undefined
    : flushOf(loop, {
        work,
        whenFull: whenRestIs([1, Infinity]),
        whenEmpty: whenRestIs([0, 0]),
        special: (node) => slice.summaryOf(node)?.role ?? slice.boundAt(node)?.concat(" index"),
      });
  // With no flush, bounds alone may well be about the boundaries and not the groups.
  if (!isUsed(slice) && !cutsLast && !flush) return undefined;
  const losesLast = !skipsDelimiter && isLastAsOthers && !flush && isLostAtEnd(loop, [start]);
  const prepare = (draft: Draft): void => {
    draft.drop(start);
    if (!cutsLast && !(isLastAsOthers && (flush ?? losesLast))) refuse(noFlushFor(work));
    if (flush) takeFlush(draft, flush);
    if (skipsDelimiter && flush?.isGuarded)
      refuse(`an empty group is kept in the loop, but dropped by ${quoted(flush.statements[0]!)}`);
    if (!skipsDelimiter && flush && !flush.isGuarded) draft.need({ kind: "not-empty", of: source.collection });
    draft.need({ kind: "kind", of: source.collection, oneOf: ["array"] });
    draft.need({ kind: "dense", of: source.collection });
    draft.pure.push(...testsIn(cuts));
    draft.absorb(
      ...findAll(loop.bodyNode, ts.isCallExpression).filter((call) => loop.isCollection(methodCall(call, "slice")?.receiver)),
    );
  };
  const feed = {
    ...feedOf(loop.withSource({ ...source, range: { ...WHOLE, isLengthCached: range.isLengthCached } }))!,
    root: loop,
    rereads: true,
  };
  const subjectOf: Neighbours["subjectOf"] = (node) => {
    const offset = loop.offsetOf(node);
    if (offset === undefined) return slice.summaryOf(node)?.role === "first" ? { which: "first" } : undefined;
    return offset === end ? { which: "next" } : offset === end - 1 ? { which: "previous" } : undefined;
  };
  return {
    groups: {
      feed,
      tracking: [start, source.index],
      roles: (describe) => slice.roles(describe),
      output: { work: statementsFor(cutting, work) },
      prepare,
    },
    neighbours: { feed, together: negate(cuts), subjectOf },
    isDelimiter: skipsDelimiter ? cuts : undefined,
    losesLast,
  };
});
