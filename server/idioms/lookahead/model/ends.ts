import { ts } from "ts-morph";
import { type Decide, flowOf, mapFlow, specialise, stepsIn } from "../../../analysis/flow";
import type { Loop } from "../../../analysis/loop";
import { oncePer } from "../../../analysis/once-per";
import { pathsOf } from "../../../analysis/paths";
import { decideFirst, decideLast, firstAnswer } from "../../../analysis/position";
import { type Binding, bindingOf, isWritten } from "../../../analysis/scope";
import { referencesIn } from "../../../analysis/seeds";
import type { Assign } from "../../../analysis/steps";
import { booleanOf, contains, lineOf, methodCall } from "../../../analysis/syntax";
import { type Feed, feedOf } from "../../pipeline/feed";
import { withStages } from "../../pipeline/stages";
import { refuse } from "../../plan/draft";

/** A loop with the means to tell its first and last rounds from the others. */
export interface Ends {
  /** The items as they come, and after the stages that the body starts with. Neither has the flag's assignments. */
  readonly plain: Feed;
  readonly staged: Feed;
  readonly flag: Binding | undefined;
  first(isFirst: boolean, feed: Feed): Decide;
  last(isLast: boolean, feed: Feed): Decide;
}

export const endsOf = oncePer((loop: Loop): Ends | undefined => {
  const given =
    loop.source && !loop.source.range?.isBackward && (loop.source.index ?? loop.carried.length > 0) ? feedOf(loop) : undefined;
  if (!given) return undefined;
  const { source } = given;
  const flag = loop.carried.find((variable) => isFirstFlag(loop, given, variable));
  const settings = stepsIn(given.flow)
    .filter((step) => flag && step.kind === "assign" && bindingOf(step.target) === flag)
    .map(({ node }) => node);
  const withoutFlag = (feed: Feed): Feed => ({
    ...feed,
    omitted: settings,
    flow: mapFlow(feed.flow, (node) => (node.kind === "step" && settings.includes(node.step.node) ? node.next : node)),
  });
  const cursor = source.kind === "cursor" ? bindingOf(source.collection) : undefined;
  const staged = withStages({
    ...given,
    state: [...given.state, source.index, cursor].filter((variable) => variable !== undefined),
  });
  const byFlag =
    (isFirst: boolean): Decide =>
    (test) =>
      flag && bindingOf(test) === flag ? booleanOf(loop.seedOf(flag)!.value) === isFirst : undefined;
  const setsFlag = (feed: Feed): boolean =>
    !!pathsOf(specialise(feed.flow, byFlag(true)))?.every(
      ({ effects, end }) => end.kind !== "next" || effects.some(({ node }) => settings.includes(node)),
    );
  const coarse = (): Feed => ({
    ...given,
    flow: flowOf(loop, (statement) => settings.some((node) => contains(statement, node))),
  });
  const countsItems = (feed: Feed): boolean => feed.stages.every(({ name }) => name === "map");
  const [isPlainFlag, isStagedFlag] = flag ? [setsFlag(coarse()), setsFlag(staged)] : [false, false];
  const unknown: Decide = () => undefined;
  const byHasNext =
    (isLast: boolean): Decide =>
    (test) =>
      source.kind === "cursor" && loop.isCollection(methodCall(test, "hasNext")?.receiver) ? !isLast : undefined;
  const plain = isPlainFlag ? withoutFlag(given) : given;
  return {
    plain,
    staged: isStagedFlag ? withoutFlag(staged) : staged,
    flag: isPlainFlag || isStagedFlag ? flag : undefined,
    first: (isFirst, feed) =>
      firstAnswer(feed.omitted ? byFlag(isFirst) : unknown, countsItems(feed) ? decideFirst(loop, isFirst) : unknown),
    last: (isLast, feed) => (countsItems(feed) ? firstAnswer(decideLast(loop, isLast), byHasNext(isLast)) : unknown),
  };
});

const LONGEST_BODY = 20;

/** A new header is worth its diff only where the ends are what the loop is about. */
export function needShortBody({ bodyNode }: Loop): void {
  if (bodyNode.getText().split("\n").length > LONGEST_BODY)
    refuse(
      `most of the body on line ${lineOf(bodyNode)} is about other things than an item's place, so a rewrite would gain little`,
    );
}

/** A boolean that is only ever flipped away from its seed, and only after the round has read it. */
function isFirstFlag(loop: Loop, { flow }: Feed, variable: Binding): boolean {
  const start = booleanOf(loop.seedOf(variable)?.value);
  if (start === undefined) return false;
  const uses = referencesIn(variable, loop.bodyNode);
  const flips = stepsIn(flow).filter(
    (step): step is Assign => step.kind === "assign" && bindingOf(step.target) === variable && booleanOf(step.value) === !start,
  );
  const reads = uses.filter((id) => !isWritten(id));
  const isInRound = (id: ts.Node): boolean =>
    ts.findAncestor(id, (node) => node === loop.bodyNode || ts.isIterationStatement(node, false)) === loop.bodyNode;
  return (
    reads.length > 0 &&
    flips.length === uses.length - reads.length &&
    reads.every((id) => isInRound(id) && flips.every(({ node }) => id.end <= node.pos))
  );
}
