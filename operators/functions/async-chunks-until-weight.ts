/**
 * Gives items that take time to arrive in batches, each as soon as it reaches a
 * total weight, or perhaps a count. The last batch may be lighter.
 * @example
 * const batches = [];
 * for await (const batch of asyncChunksUntilWeight([1, 3, 1], Number, { minWeight: 3 })) batches.push(batch);
 * batches;
 * // => [[1, 3], [1]]
 */
export async function* asyncChunksUntilWeight<T>(
  items: AsyncIterable<T> | Iterable<T | PromiseLike<T>>,
  weightOf: (item: T) => number,
  limits: { minWeight: number; maxCount?: number },
): AsyncIterable<T[]> {
  const { minWeight, maxCount = Infinity } = limits;
  let batch: T[] = [];
  let total = 0;
  for await (const item of items) {
    batch.push(item);
    total += weightOf(item);
    if (batch.length >= maxCount || total >= minWeight) {
      yield batch;
      batch = [];
      total = 0;
    }
  }
  if (batch.length > 0) {
    yield batch;
  }
}
