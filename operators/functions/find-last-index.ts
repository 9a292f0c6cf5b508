/**
 * Gives the position of the last item that passes a test, or -1.
 * @example
 * findLastIndex([1, 6, 8, 2], (n) => n > 5);
 * // => 2
 */
export function findLastIndex<T>(
  items: ArrayLike<T>,
  test: (item: T, index: number) => unknown,
): number {
  for (let i = items.length - 1; i >= 0; i -= 1) {
    if (test(items[i] as T, i)) {
      return i;
    }
  }
  return -1;
}
