/**
 * Groups the items by key, in a plain object.
 * @example
 * groupIntoObject(["ant", "bee", "asp"], (word) => word[0]);
 * // => { a: ["ant", "asp"], b: ["bee"] }
 */
export function groupIntoObject<T, K extends PropertyKey>(
  items: Iterable<T>,
  keyOf: (item: T) => K,
): Record<K, T[]> {
  const groups = {} as Record<K, T[]>;
  for (const item of items) {
    const key = keyOf(item);
    if (Object.prototype.hasOwnProperty.call(groups, key)) {
      groups[key].push(item);
    } else {
      // Unlike an assignment, this takes "__proto__" for a key like any other.
      Object.defineProperty(groups, key, {
        value: [item],
        enumerable: true,
        writable: true,
        configurable: true,
      });
    }
  }
  return groups;
}
