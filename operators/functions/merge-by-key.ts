/**
 * Makes a Map with an entry from each item. When a key comes again, `merge`
 * combines the values.
 * @example
 * mergeByKey(["ant", "bee", "asps"], (s) => s[0], (s) => s.length, Math.max);
 * // => new Map([["a", 4], ["b", 3]])
 */
export function mergeByKey<T, K, V>(
  items: Iterable<T>,
  keyOf: (item: T) => K,
  pick: (item: T) => V,
  merge: (old: V, next: V) => V,
): Map<K, V> {
  const merged = new Map<K, V>();
  for (const item of items) {
    const key = keyOf(item);
    const value = pick(item);
    const old = merged.get(key);
    const isKnown = old !== undefined || merged.has(key);
    merged.set(key, isKnown ? merge(old as V, value) : value);
  }
  return merged;
}
