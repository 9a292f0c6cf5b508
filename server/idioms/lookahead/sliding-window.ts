import { ts } from "ts-morph";
import { type Loop, variableKey } from "../../analysis/loop";
import { WHOLE } from "../../analysis/sources/source";
import { findAll, methodCall, quoted } from "../../analysis/syntax";
import { addSums, constantBeside, type Sum, sumOf } from "../../analysis/terms";
import { usesIndexFreely } from "../marks";
import { feedOf, stage, through } from "../pipeline/feed";
import { finishing } from "../pipeline/finish";
import { code, Name } from "../plan/code";
import { invariant } from "../plan/quoter";
import type { Match, Rule } from "../rule";
import { slidingOf } from "./model/windows";

export const slidingWindow: Rule = {
  info: {
    id: "sliding-window",
    family: "lookahead",
    title: "Sliding window",
    finds: "A loop that looks at three or more neighbours at a time, by index or by slicing.",
    why: "`windows` works out where the last whole window starts.",
    safeWhen: "The source is an array that the body leaves alone, and the width is a known positive whole number.",
    declines: "The loop needs the index for more than the window, or writes to the array.",
    example: {
      code: `function example(prices: number[]) {
  const peaks: number[] = [];
  for (let i = 0; i + 3 <= prices.length; i++) {
    peaks.push(Math.max(...prices.slice(i, i + 3)));
  }
  return peaks;
}`,
      input: "[1, 5, 2, 3, 1]",
      output: "[5, 5, 3]",
    },
  },
  looksAt: usesIndexFreely,
  recognise(loop) {
    const sliding = slidingOf(loop);
    return sliding && sliding.width > 2
      ? { says: `Visits ${sliding.feed.says}.`, plans: finishing(sliding.feed, sliding.prepare) }
      : bySlicing(loop);
  },
};

/** `xs.slice(i, i + width)`, for exactly the indexes at which that is a whole window. */
function bySlicing(loop: Loop): Match | undefined {
  const { source } = loop;
  const range = source?.range;
  if (
    source?.kind !== "index" ||
    !range ||
    range.isBackward ||
    range.step !== 1 ||
    range.isMovedInBody ||
    !loop.shows(/\.slice\(/)
  )
    return undefined;
  const [slice, ...others] = findAll(loop.bodyNode, ts.isCallExpression)
    .map((call) => methodCall(call, "slice"))
    .filter((call) => loop.isCollection(call?.receiver));
  const [from, to] = slice?.args ?? [];
  const start = from && loop.indexOffsetOf(from);
  if (!to || start === undefined || others.length > 0 || range.low + start !== 0) return undefined;
  const margin: Sum = range.margin ? sumOf(range.margin, loop) : { constant: 0, terms: new Map() };
  const end = constantBeside(addSums(sumOf(to, loop), margin, -1), { [variableKey(source.index!)]: 1 });
  if (end === undefined || range.high + end !== 0 || (range.margin ? end !== start : end - start < 2)) return undefined;
  const window = new Name("span", "frame");
  const whole = feedOf(loop.withSource({ ...source, range: { ...WHOLE, isLengthCached: range.isLengthCached } }))!;
  const slide = stage("windows", () => [range.margin ? invariant(loop, range.margin) : code`${String(end - start)}`]);
  const feed = through({ ...whole, root: loop }, slide, {
    item: window,
    roles: (node) => (node === slice!.node ? window : undefined),
    body: whole.body,
  });
  return {
    says: `Slides a window over ${quoted(source.collection)}.`,
    plans: finishing(feed, (draft) => {
      draft.absorb(slice!.node);
      draft.need({ kind: "kind", of: source.collection, oneOf: ["array"] });
      draft.need({ kind: "dense", of: source.collection });
      if (range.margin) draft.need({ kind: "count", of: range.margin, least: 1 });
    }),
  };
}
