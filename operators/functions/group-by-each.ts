/**
 * Puts each item under every one of its keys, in a Map in order of first
 * appearance.
 * @example
 * groupByEach(["a b", "b"], (tags) => tags.split(" "));
 * // => new Map([["a", ["a b"]], ["b", ["a b", "b"]]])
 */
export function groupByEach<T, K>(
  items: Iterable<T>,
  keysOf: (item: T) => Iterable<K>,
): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    for (const key of keysOf(item)) {
      const group = groups.get(key);
      if (group) {
        group.push(item);
      } else {
        groups.set(key, [item]);
      }
    }
  }
  return groups;
}
