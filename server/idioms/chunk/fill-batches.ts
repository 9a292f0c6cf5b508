import { knowsPlace } from "../marks";
import type { Rule } from "../rule";
import { batchesOf } from "./model/batches";
import { quotientBatchesOf } from "./model/by-quotient";
import { cursorBatchesOf } from "./model/from-cursor";
import { preparedBatchesOf } from "./model/prepared-items";

export const fillBatches: Rule = {
  info: {
    id: "fill-batches",
    family: "chunk",
    title: "Fixed-size batches",
    finds:
      "A loop that fills a batch and hands it on when it is full, by its length or by the index and the size, or that fills batches from a cursor.",
    why: "`chunks` hands on the short last batch too, and never an empty one.",
    safeWhen:
      "The size is a known positive whole number. A list that is cleared after an awaited call needs a review, since that call must not keep it.",
    declines: "The size is worked out in a way that could give zero or a fraction, or the open batch is used after the loop.",
    example: {
      code: `function example(ids: number[]) {
  const pages: number[][] = [];
  let page: number[] = [];
  for (const id of ids) {
    page.push(id);
    if (page.length === 2) {
      pages.push(page);
      page = [];
    }
  }
  if (page.length > 0) pages.push(page);
  return pages;
}`,
      input: "[1, 2, 3]",
      output: "[[1, 2], [3]]",
    },
  },
  looksAt: knowsPlace,
  recognise(loop) {
    const batches = batchesOf(loop);
    if (batches?.losesLast) return undefined;
    const other = preparedBatchesOf(loop) ?? cursorBatchesOf(loop) ?? quotientBatchesOf(loop);
    return batches && other ? { says: batches.says, plans: [...batches.plans, ...other.plans] } : (batches ?? other);
  },
};
