import { ts } from "ts-morph";
import { type Decide, flowOf, specialise } from "../../../analysis/flow";
import type { Loop } from "../../../analysis/loop";
import { oncePer } from "../../../analysis/once-per";
import { isIdle, pathsOf } from "../../../analysis/paths";
import { decideFirst, decideLast, firstAnswer } from "../../../analysis/position";
import { presenceTestOf, readsThroughNothing } from "../../../analysis/presence";
import { isWritten } from "../../../analysis/scope";
import { WHOLE } from "../../../analysis/sources/source";
import { findAll, isAccess, quoted, someNode } from "../../../analysis/syntax";
import { typeOf } from "../../../analysis/types/type-of";
import { FALSY_KINDS, type Kind, mayBe } from "../../../analysis/types/value-type";
import { type Feed, feedOf, stage, through } from "../../pipeline/feed";
import { code, type Name } from "../../plan/code";
import { type Draft, refuse } from "../../plan/draft";
import { nameForItem } from "../../plan/naming";
import type { Unwanted } from "../../plan/needs";
import { opensOn } from "../../runs/model/flush";

/** A loop that sees each item together with its neighbours, as a feed of pairs or windows. */
export interface Sliding {
  readonly feed: Feed;
  readonly width: number;
  prepare(draft: Draft): void;
}

/** The offsets from the index at which the body reads the collection, in order. None if it writes there. */
export const offsetsIn = oncePer((loop: Loop): number[] => {
  if (!loop.source?.index) return [];
  const slots = findAll(loop.bodyNode, ts.isElementAccessExpression).filter((slot) => loop.isCollection(slot.expression));
  if (slots.length === 0 || slots.some(isWritten)) return [];
  const offsets = [...slots.map((slot) => loop.offsetOf(slot)), loop.source.item ? 0 : undefined].filter(
    (offset) => offset !== undefined,
  );
  return [...new Set(offsets)].sort((a, b) => a - b);
});

/**
 * Whether a test of "is there a neighbour?" can go. It stays where an item could fail it;
 * in untyped code it goes, on a named assumption, only if the loop treats its items as objects.
 */
export function canDropPresenceTest(loop: Loop, rulesOut: Unwanted): boolean {
  const suspects: readonly Kind[] =
    rulesOut === "falsy" ? FALSY_KINDS : rulesOut === "nullish" ? ["null", "undefined"] : [rulesOut as Kind];
  const answer = mayBe(typeOf(loop.unit, loop.source!.collection).item(), suspects);
  const isRead = (node: ts.Node): boolean => isAccess(node) && !node.questionDotToken && loop.isItem(node.expression);
  const isTested = (node: ts.Node): boolean =>
    ts.isBinaryExpression(node) &&
    node.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken &&
    (loop.isItem(node.left) || loop.isItem(node.right));
  return answer === "no" || (answer === "unknown" && someNode(loop.bodyNode, isRead) && !someNode(loop.bodyNode, isTested));
}

const NAMES: Readonly<Record<number, string[]>> = {
  [-2]: ["earlier"],
  [-1]: ["previous", "prev"],
  0: ["current"],
  1: ["next"],
  2: ["afterNext"],
};

export const slidingOf = oncePer((loop: Loop): Sliding | undefined => {
  const { source } = loop;
  const range = source?.range;
  const offsets = range && !range.isBackward && range.step === 1 && !range.isMovedInBody && !range.margin ? offsetsIn(loop) : [];
  const [lowest, highest] = [offsets[0]!, offsets.at(-1)!];
  const width = highest - lowest + 1;
  if (offsets.length < 2 || width > 4 || !source || !range) return undefined;
  const [low, high] = [range.low + lowest, range.high + highest];
  const unwanted = new Set<Unwanted>();
  const deciding =
    (offset: number, isMissing: boolean): Decide =>
    (test) => {
      const { subject, rulesOut, answerFor } = presenceTestOf(test);
      if (loop.offsetOf(subject) !== offset || (!isMissing && !canDropPresenceTest(loop, rulesOut))) return undefined;
      if (!isMissing) unwanted.add(rulesOut);
      return answerFor(isMissing ? "undefined" : undefined);
    };
  // A round whose window sticks out at an end must do nothing.
  const edges = [
    ...(low === -1 ? [(isEdge: boolean): Decide => firstAnswer(decideFirst(loop, isEdge), deciding(lowest, isEdge))] : []),
    ...(high === 0 ? [(isEdge: boolean): Decide => firstAnswer(decideLast(loop, isEdge), deciding(highest, isEdge))] : []),
  ];
  const edgePaths = edges.map((edge) =>
    pathsOf(
      specialise(
        flowOf(loop, (statement) => opensOn(statement, edge(true))),
        edge(true),
      ),
    ),
  );
  if (low < -1 || high > 0 || !edgePaths.every((paths) => paths?.every(isIdle))) return undefined;
  const missing = [...(low === -1 ? [lowest] : []), ...(high === 0 ? [highest] : [])];
  if (
    edgePaths.some((paths, at) =>
      paths!.some((path) => readsThroughNothing(loop, path, (node) => loop.offsetOf(node) === missing[at])),
    )
  )
    return undefined;
  const decide = firstAnswer(...edges.map((edge) => edge(false)));
  const names: Name[] = Array.from({ length: width }, (_, at) =>
    nameForItem(loop, lowest + at, ...(NAMES[lowest + at] ?? ["other"])),
  );
  if (lowest === 0 && !source.item) names[0]!.invented.unshift("current");
  const plain = feedOf(
    loop.withSource({
      ...source,
      range: { ...WHOLE, isLengthCached: range.isLengthCached, low: Math.max(low, 0), high: Math.min(high, -1) },
    }),
    specialise(flowOf(loop), decide),
  )!;
  const feed = through(
    { ...plain, root: loop, loop },
    width === 2 ? stage("pairwise") : stage("windows", () => [code`${String(width)}`]),
    {
      item: { kind: "pattern", names },
      roles: (node) =>
        loop.fieldOf(node)
          ? { kind: "field", owner: names[0 - lowest]!, field: loop.fieldOf(node)! }
          : names[(loop.offsetOf(node) ?? NaN) - lowest],
      body: plain.body,
      decide,
      rereads: true,
      says: `the ${width === 2 ? "pairs" : "windows"} of neighbours in ${quoted(source.collection)}`,
    },
  );
  const prepare = (draft: Draft): void => {
    if (width > 2 && loop.unit.isTypeScript && loop.unit.options.noUncheckedIndexedAccess)
      refuse(`under \`noUncheckedIndexedAccess\` each item of a window over ${quoted(source.collection)} would need a \`!\``);
    for (const what of unwanted) draft.need({ kind: "never", of: source.collection, what, isAboutItems: true });
    for (const path of edgePaths.flatMap((paths) => paths!))
      draft.pure.push(...path.tests.map(({ test }) => test), ...path.declarations.map(({ node }) => node));
    if (source.kind === "iterable") draft.need({ kind: "kind", of: source.collection, oneOf: ["array"] });
  };
  return { feed, width, prepare };
});
