/**
 * Cuts the items into batches, ending each as soon as it reaches a total weight,
 * or perhaps a count. The last batch may be lighter.
 * @example
 * chunksUntilWeight(["a", "bcd", "e"], (word) => word.length, { minWeight: 3 });
 * // => [["a", "bcd"], ["e"]]
 */
export function chunksUntilWeight<T>(
  items: Iterable<T>,
  weightOf: (item: T) => number,
  limits: { minWeight: number; maxCount?: number },
): T[][] {
  const { minWeight, maxCount = Infinity } = limits;
  const batches: T[][] = [];
  let batch: T[] | undefined;
  let total = 0;
  for (const item of items) {
    if (!batch || batch.length >= maxCount || total >= minWeight) {
      batch = [];
      batches.push(batch);
      total = 0;
    }
    batch.push(item);
    total += weightOf(item);
  }
  return batches;
}
