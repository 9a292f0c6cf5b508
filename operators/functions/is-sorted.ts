/**
 * Says whether the items are in order, by a comparator or else by `>`. It stops
 * at the first that is not. Ties are in order.
 * @example
 * isSorted([1, 2, 2, 10]);
 * // => true
 */
export function isSorted<T>(
  items: ArrayLike<T>,
  compare?: (a: T, b: T) => number,
): boolean {
  for (let i = 1; i < items.length; i += 1) {
    const previous = items[i - 1] as T;
    const next = items[i] as T;
    if (compare ? compare(previous, next) > 0 : previous > next) {
      return false;
    }
  }
  return true;
}
