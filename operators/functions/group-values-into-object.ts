/**
 * Groups a value from each item by key, in a plain object.
 * @example
 * groupValuesIntoObject(["ant", "bee", "asps"], (s) => s[0], (s) => s.length);
 * // => { a: [3, 4], b: [3] }
 */
export function groupValuesIntoObject<T, K extends PropertyKey, V>(
  items: Iterable<T>,
  keyOf: (item: T) => K,
  pick: (item: T) => V,
): Record<K, V[]> {
  const groups = {} as Record<K, V[]>;
  for (const item of items) {
    const key = keyOf(item);
    if (Object.prototype.hasOwnProperty.call(groups, key)) {
      groups[key].push(pick(item));
    } else {
      // Unlike an assignment, this takes "__proto__" for a key like any other.
      Object.defineProperty(groups, key, {
        value: [pick(item)],
        enumerable: true,
        writable: true,
        configurable: true,
      });
    }
  }
  return groups;
}
