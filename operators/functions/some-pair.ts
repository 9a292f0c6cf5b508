/**
 * Says whether any two neighbours pass a test. It stops at the first two that
 * do.
 * @example
 * somePair([1, 4, 4], (previous, next) => previous === next);
 * // => true
 */
export function somePair<T>(
  items: ArrayLike<T>,
  test: (previous: T, next: T) => unknown,
): boolean {
  for (let i = 1; i < items.length; i += 1) {
    if (test(items[i - 1] as T, items[i] as T)) {
      return true;
    }
  }
  return false;
}
