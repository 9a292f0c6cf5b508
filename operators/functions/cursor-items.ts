/**
 * Lets `for…of` read a cursor. It calls `hasNext()` once before each `next()`,
 * and nothing else.
 * @example
 * const rows = ["a", "b"];
 * [...cursorItems({ hasNext: () => rows.length, next: () => rows.shift() })];
 * // => ["a", "b"]
 */
export function* cursorItems<T>(cursor: {
  hasNext: () => unknown;
  next: () => T;
}): Iterable<T> {
  while (cursor.hasNext()) {
    yield cursor.next();
  }
}
