import { ts } from "ts-morph";
import { type Loop, variableKey } from "../../analysis/loop";
import { isGlobal } from "../../analysis/scope";
import { lengthKey, readingLength } from "../../analysis/position";
import { WHOLE } from "../../analysis/sources/source";
import { findAll, methodCall, numberOf, quoted } from "../../analysis/syntax";
import { addSums, constantBeside, sumOf } from "../../analysis/terms";
import { usesIndexFreely } from "../marks";
import { feedOf, stage, through } from "../pipeline/feed";
import { finishing, preparing } from "../pipeline/finish";
import { Name } from "../plan/code";
import { refuse } from "../plan/draft";
import { invariant } from "../plan/quoter";
import type { Rule } from "../rule";
import { drainingCopy } from "./model/draining";
import { numberedLoop, usesBatchNumber } from "./model/numbering";

export const sliceBatches: Rule = {
  info: {
    id: "slice-batches",
    family: "chunk",
    title: "Batches by stepping and slicing",
    finds: "A loop that steps an index by a size and slices that many items each time.",
    why: "`chunks` names the size once, and rejects one that would never end or would overlap.",
    safeWhen: "The source is an array that the body leaves alone, and the size is a known positive whole number.",
    declines:
      "The source is a string or a typed array, the index is needed for more than the slice and its number, or the size could be zero or a fraction.",
    example: {
      code: `function example(ids: number[]) {
  const queries: string[] = [];
  for (let i = 0; i < ids.length; i += 2) {
    queries.push(ids.slice(i, i + 2).join(","));
  }
  return queries;
}`,
      input: "[1, 2, 3]",
      output: '["1,2", "3"]',
    },
  },
  looksAt: usesIndexFreely,
  recognise(loop) {
    const { source } = loop;
    if (!source) return drainingCopy(loop);
    const range = source?.range;
    if (source?.kind !== "index" || !range || range.isBackward || typeof range.step === "number" || range.isMovedInBody)
      return undefined;
    const size = range.step;
    const slices = findAll(loop.bodyNode, ts.isCallExpression).filter((call) => isBatch(loop, call, size));
    if (slices.length === 0) return undefined;
    const says = `Takes ${quoted(source.collection)} in slices of ${quoted(size)}.`;
    const dropsShort = range.margin
      ? range.high === 0 && loop.same(range.margin, size)
      : range.high < -1 && numberOf(size) === -range.high;
    const batch = new Name("batch", "chunk");
    const whole = feedOf(loop.withSource({ ...source, range: { ...WHOLE, isLengthCached: range.isLengthCached } }))!;
    const cut = stage("chunks", () => [invariant(loop, size), ...(dropsShort ? [{ kind: "text", value: "drop" } as const] : [])]);
    const feed = through({ ...whole, root: loop }, cut, {
      item: batch,
      roles: (node) => (slices.includes(node as ts.CallExpression) ? batch : undefined),
      body: whole.body,
    });
    const isNumbered = !dropsShort && usesBatchNumber(loop, size);
    return {
      says,
      plans: preparing(isNumbered ? [(draft) => numberedLoop(draft, feed, size)] : finishing(feed), (draft) => {
        if (range.low !== 0 || (!dropsShort && (range.high !== -1 || range.margin)))
          refuse(`the loop leaves out items at one end of ${quoted(source.collection)}`);
        if (slices.length > 1) refuse(`${quoted(slices[0]!)} is taken more than once: keep it in a constant`);
        draft.need({ kind: "kind", of: source.collection, oneOf: ["array"] });
        draft.need({ kind: "dense", of: source.collection });
        draft.need({ kind: "count", of: size, least: 1 });
        draft.absorb(...slices);
      }),
    };
  },
};

/** `xs.slice(i, i + size)`, with or without a `Math.min` that stops it at the length. */
function isBatch(loop: Loop, node: ts.CallExpression, size: ts.Expression): boolean {
  const call = methodCall(node);
  const [from, to] = call?.args ?? [];
  if (
    !call ||
    !/^(slice|subarray|substring)$/.test(call.name) ||
    !loop.isCollection(call.receiver) ||
    !from ||
    !to ||
    loop.indexOffsetOf(from) !== 0
  )
    return false;
  const least = methodCall(loop.resolve(to), "min");
  const isLength = (part: ts.Expression): boolean =>
    constantBeside(sumOf(part, readingLength(loop)), { [lengthKey(loop, call.receiver)]: 1 }) === 0;
  const [end, ...others] = least && isGlobal(least.receiver, "Math") ? least.args.filter((part) => !isLength(part)) : [to];
  return (
    !!end &&
    others.length === 0 &&
    constantBeside(addSums(sumOf(end, loop), sumOf(size, loop), -1), { [variableKey(loop.source!.index!)]: 1 }) === 0
  );
}
