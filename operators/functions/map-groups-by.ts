/**
 * Makes one result from the items that share a key, wherever they are, in a Map
 * in order of first appearance.
 * @example
 * mapGroupsBy(["ant", "bee", "asp"], (s) => s[0], (key, group) => group.length);
 * // => new Map([["a", 2], ["b", 1]])
 */
export function mapGroupsBy<T, K, R>(
  items: Iterable<T>,
  keyOf: (item: T) => K,
  transform: (key: K, group: [T, ...T[]]) => R,
): Map<K, R> {
  const groups = new Map<K, [T, ...T[]]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) {
      group.push(item);
    } else {
      groups.set(key, [item]);
    }
  }
  const results = new Map<K, R>();
  for (const [key, group] of groups) {
    results.set(key, transform(key, group));
  }
  return results;
}
