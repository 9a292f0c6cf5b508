/**
 * Adds up a number from the items with each key, in a Map in order of first
 * appearance.
 * @example
 * sumByKey(["ant", "bee", "asps"], (word) => word[0], (word) => word.length);
 * // => new Map([["a", 7], ["b", 3]])
 */
export function sumByKey<T, K>(
  items: Iterable<T>,
  keyOf: (item: T) => K,
  amountOf: (item: T) => number,
): Map<K, number> {
  const totals = new Map<K, number>();
  for (const item of items) {
    const key = keyOf(item);
    const total = totals.get(key);
    totals.set(key, (total === undefined ? 0 : total) + amountOf(item));
  }
  return totals;
}
