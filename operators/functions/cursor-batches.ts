/**
 * Reads a cursor in batches of `size`, each only when it is needed. The last
 * batch may be shorter.
 * @example
 * const rows = [1, 2, 3];
 * const cursor = { hasNext: async () => rows.length, next: () => rows.shift() };
 * const batches = [];
 * for await (const batch of cursorBatches(cursor, 2)) batches.push(batch);
 * batches;
 * // => [[1, 2], [3]]
 */
export async function* cursorBatches<T>(
  cursor: { hasNext: () => unknown; next: () => T | PromiseLike<T> },
  size: number,
): AsyncIterable<T[]> {
  while (await cursor.hasNext()) {
    const batch: T[] = [];
    while (batch.length < size && (await cursor.hasNext())) {
      batch.push(await cursor.next());
    }
    yield batch;
  }
}
