/**
 * Puts a separator between each two items.
 * @example
 * intersperse(["a", "b", "c"], "/");
 * // => ["a", "/", "b", "/", "c"]
 */
export function intersperse<T, S>(items: Iterable<T>, separator: S): (T | S)[] {
  const separated: (T | S)[] = [];
  for (const item of items) {
    if (separated.length > 0) {
      separated.push(separator);
    }
    separated.push(item);
  }
  return separated;
}
