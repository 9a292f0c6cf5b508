import { numberOf, quoted } from "../../analysis/syntax";
import type { Rule } from "../rule";
import { batchesOf } from "./model/batches";

export const lostLastBatch: Rule = {
  info: {
    id: "lost-last-batch",
    family: "chunk",
    title: "The last batch is lost",
    finds: "A loop that hands on only full batches, with nothing after it for the items that are left.",
    why: "Up to a batch of items disappears whenever the size does not divide their number.",
    safeWhen:
      'Never: the fix hands on the short last batch too, which changes behaviour on purpose. If only full batches are meant, `chunks(n, "drop")` says so.',
    declines: "The rest is used after the loop, or the code checks that the size divides the length.",
    example: {
      code: `function example(rows: number[]) {
  const saved: number[][] = [];
  let batch: number[] = [];
  for (const row of rows) {
    batch.push(row);
    if (batch.length >= 2) {
      saved.push(batch);
      batch = [];
    }
  }
  return saved;
}`,
      input: "[1, 2, 3]",
      output: "[[1, 2], [3]]",
    },
  },
  recognise(loop) {
    const batches = batchesOf(loop);
    if (!batches?.losesLast || numberOf(batches.size) === 1) return undefined;
    const goesWrong = `With fewer than ${quoted(batches.size)} items in ${quoted(loop.source!.collection)}, such as \`[a]\`, no batch fills up and nothing comes out.`;
    return { ...batches, bug: { fault: "the last batch is never handed on", goesWrong } };
  },
};
