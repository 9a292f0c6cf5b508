/**
 * Says whether each two neighbours pass a test. It stops at the first two that
 * do not.
 * @example
 * everyPair([1, 4, 9], (previous, next) => previous < next);
 * // => true
 */
export function everyPair<T>(
  items: ArrayLike<T>,
  test: (previous: T, next: T) => unknown,
): boolean {
  for (let i = 1; i < items.length; i += 1) {
    if (!test(items[i - 1] as T, items[i] as T)) {
      return false;
    }
  }
  return true;
}
