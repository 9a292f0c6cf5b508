/**
 * Counts the items with each key, in a Map in order of first appearance.
 * @example
 * countBy(["ant", "bee", "asp"], (word) => word[0]);
 * // => new Map([["a", 2], ["b", 1]])
 */
export function countBy<T, K>(
  items: Iterable<T>,
  keyOf: (item: T) => K,
): Map<K, number> {
  const counts = new Map<K, number>();
  for (const item of items) {
    const key = keyOf(item);
    const count = counts.get(key);
    counts.set(key, count === undefined ? 1 : count + 1);
  }
  return counts;
}
