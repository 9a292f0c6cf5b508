/**
 * Gives the items in batches of `size`, each as soon as it is full. The last
 * batch may be shorter.
 * @example
 * [...lazyChunks(new Set([1, 2, 3]), 2)];
 * // => [[1, 2], [3]]
 */
export function* lazyChunks<T>(
  items: Iterable<T>,
  size: number,
): Iterable<T[]> {
  if (!Number.isInteger(size) || size < 1) {
    throw new RangeError(`size must be a whole number from 1 up, not ${size}`);
  }
  let batch: T[] = [];
  for (const item of items) {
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
