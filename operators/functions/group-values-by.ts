/**
 * Groups a value from each item by key, in a Map in order of first appearance.
 * @example
 * groupValuesBy(["ant", "bee", "asps"], (s) => s[0], (s) => s.length);
 * // => new Map([["a", [3, 4]], ["b", [3]]])
 */
export function groupValuesBy<T, K, V>(
  items: Iterable<T>,
  keyOf: (item: T) => K,
  pick: (item: T) => V,
): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) {
      group.push(pick(item));
    } else {
      groups.set(key, [pick(item)]);
    }
  }
  return groups;
}
