/**
 * Lets `for await` read a cursor. It waits for `hasNext()` once before each
 * `next()`, and calls nothing else.
 * @example
 * const rows = [1, 2];
 * const cursor = { hasNext: async () => rows.length, next: () => rows.shift() };
 * let total = 0;
 * for await (const row of asyncCursorItems(cursor)) total += row;
 * total;
 * // => 3
 */
export async function* asyncCursorItems<T>(cursor: {
  hasNext: () => unknown;
  next: () => T | PromiseLike<T>;
}): AsyncIterable<T> {
  while (await cursor.hasNext()) {
    yield await cursor.next();
  }
}
