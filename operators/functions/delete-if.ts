/**
 * Deletes the entries that pass a test from a Map or Set, and gives their
 * number. As in `forEach`, a Set's keys are its values.
 * @example
 * const stock = new Map([["ink", 0], ["pens", 3]]);
 * [deleteIf(stock, (count) => count === 0), stock];
 * // => [1, new Map([["pens", 3]])]
 */
export function deleteIf<K, V>(
  collection: { entries: () => Iterable<[K, V]>; delete: (key: K) => unknown },
  test: (value: V, key: K) => unknown,
): number {
  let deleted = 0;
  for (const [key, value] of collection.entries()) {
    if (test(value, key)) {
      collection.delete(key);
      deleted += 1;
    }
  }
  return deleted;
}
