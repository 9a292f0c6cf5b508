/**
 * Gives items that take time to arrive in batches that stay within a total
 * weight, and perhaps a count. A batch comes when the next item does not fit.
 * @example
 * const batches = [];
 * for await (const batch of asyncChunksByWeight([2, 1, 3], Number, { maxWeight: 3 })) batches.push(batch);
 * batches;
 * // => [[2, 1], [3]]
 */
export async function* asyncChunksByWeight<T>(
  items: AsyncIterable<T> | Iterable<T | PromiseLike<T>>,
  weightOf: (item: T) => number,
  limits: { maxWeight: number; maxCount?: number },
): AsyncIterable<T[]> {
  const { maxWeight, maxCount = Infinity } = limits;
  let batch: T[] = [];
  let total = 0;
  for await (const item of items) {
    const weight = weightOf(item);
    const isFull = batch.length >= maxCount || total + weight > maxWeight;
    if (isFull && batch.length > 0) {
      yield batch;
      batch = [];
      total = 0;
    }
    batch.push(item);
    total += weight;
  }
  if (batch.length > 0) {
    yield batch;
  }
}
