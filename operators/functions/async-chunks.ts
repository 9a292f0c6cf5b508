/**
 * Gives items that take time to arrive in batches of `size`, each as soon as it
 * is full. The last batch may be shorter.
 * @example
 * const batches = [];
 * for await (const batch of asyncChunks([1, 2, 3], 2)) batches.push(batch);
 * batches;
 * // => [[1, 2], [3]]
 */
export async function* asyncChunks<T>(
  items: AsyncIterable<T> | Iterable<T | PromiseLike<T>>,
  size: number,
): AsyncIterable<T[]> {
  if (!Number.isInteger(size) || size < 1) {
    throw new RangeError(`size must be a whole number from 1 up, not ${size}`);
  }
  let batch: T[] = [];
  for await (const item of items) {
    batch.push(item);
    if (batch.length === size) {
      yield batch;
      batch = [];
    }
  }
  if (batch.length > 0) {
    yield batch;
  }
}
