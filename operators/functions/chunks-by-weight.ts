/**
 * Cuts the items into batches that stay within a total weight, and perhaps a
 * count. An item that is too heavy by itself gets a batch of its own.
 * @example
 * chunksByWeight(["ab", "cd", "efg"], (word) => word.length, { maxWeight: 4 });
 * // => [["ab", "cd"], ["efg"]]
 */
export function chunksByWeight<T>(
  items: Iterable<T>,
  weightOf: (item: T) => number,
  limits: { maxWeight: number; maxCount?: number },
): T[][] {
  const { maxWeight, maxCount = Infinity } = limits;
  const batches: T[][] = [];
  let batch: T[] | undefined;
  let total = 0;
  for (const item of items) {
    const weight = weightOf(item);
    if (!batch || batch.length >= maxCount || total + weight > maxWeight) {
      batch = [];
      batches.push(batch);
      total = 0;
    }
    batch.push(item);
    total += weight;
  }
  return batches;
}
