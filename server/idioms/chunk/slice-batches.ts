import type { ts } from "ts-morph";
import { referencesIn } from "../../analysis/seeds";
import { contains, numberOf, quoted } from "../../analysis/syntax";
import { kindOf } from "../../analysis/types/type-of";
import { usesIndexFreely } from "../marks";
import { stage, through } from "../pipeline/feed";
import { finishing, preparing } from "../pipeline/finish";
import { Name, verbatim } from "../plan/code";
import { refuse } from "../plan/draft";
import { invariant } from "../plan/quoter";
import type { Rule } from "../rule";
import { drainingCopy } from "./model/draining";
import { checkOffset, numberedLoop, usesBatchNumber } from "./model/numbering";
import { slicingOf } from "./model/slices";

export const sliceBatches: Rule = {
  info: {
    id: "slice-batches",
    family: "chunk",
    title: "Batches by stepping and slicing",
    finds: "A loop that steps an index by a size, or counts the batches, and slices that many items each time.",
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
    const slicing = slicingOf(loop);
    if (!slicing) return loop.source ? undefined : drainingCopy(loop);
    const { size, slices, counter, total } = slicing;
    const { root, source } = slicing.feed;
    const { collection } = source;
    const range = root.source!.range!;
    const dropsShort = range.margin
      ? range.high === 0 && root.same(range.margin, size)
      : range.high < -1 && numberOf(size) === -range.high;
    const batch = new Name("batch", "chunk");
    const cut = stage("chunks", () => [invariant(root, size), ...(dropsShort ? [{ kind: "text", value: "drop" } as const] : [])]);
    // What the loop slices is an array, even where its type does not say so.
    const isUntyped = root.unit.isTypeScript && kindOf(root.unit, collection) === "unknown";
    const feed = through(slicing.feed, cut, {
      item: batch,
      roles: (node) => (slices.includes(node as ts.CallExpression) ? batch : undefined),
      body: slicing.feed.body,
      ...(isUntyped && { head: () => verbatim(collection) }),
    });
    const isCounted =
      !!counter &&
      !!feed.body?.some((each) => referencesIn(counter, each).some((id) => !slices.some((slice) => contains(slice, id))));
    const isNumbered = isCounted || (!dropsShort && usesBatchNumber(root, size));
    return {
      says: `Takes ${quoted(collection)} in slices of ${quoted(size)}.`,
      plans: preparing(isNumbered ? [(draft) => numberedLoop(draft, feed, slicing)] : finishing(feed), (draft) => {
        if (range.low !== 0 || (!dropsShort && (range.high !== -1 || range.margin)))
          refuse(`the loop leaves out items at one end of ${quoted(collection)}`);
        if (slices.length > 1) refuse(`${quoted(slices[0]!)} is taken more than once: keep it in a constant`);
        checkOffset(slicing);
        draft.drop(counter, ...source.scaffolding);
        draft.takeOver(source.plumbing);
        if (total) draft.spare.add(total);
        if (isUntyped) draft.need({ kind: "unchanged", of: collection });
        draft.need({ kind: "kind", of: collection, oneOf: ["array"] });
        draft.need({ kind: "dense", of: collection });
        draft.need({ kind: "count", of: size, least: 1 });
        draft.absorb(...slices);
      }),
    };
  },
};
