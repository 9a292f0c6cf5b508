/**
 * Groups the items by key, in a Map in order of first appearance.
 * @example
 * groupBy(["ant", "bee", "asp"], (word) => word[0]);
 * // => new Map([["a", ["ant", "asp"]], ["b", ["bee"]]])
 */
export function groupBy<T, K>(
  items: Iterable<T>,
  keyOf: (item: T) => K,
): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) {
      group.push(item);
    } else {
      groups.set(key, [item]);
    }
  }
  return groups;
}
