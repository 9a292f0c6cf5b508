/**
 * Gives the last item that passes a test, or `undefined`.
 * @example
 * findLast([1, 6, 8, 2], (n) => n > 5);
 * // => 8
 */
export function findLast<T, S extends T>(
  items: ArrayLike<T>,
  test: (item: T, index: number) => item is S,
): S | undefined;
export function findLast<T>(
  items: ArrayLike<T>,
  test: (item: T, index: number) => unknown,
): T | undefined;
export function findLast<T>(
  items: ArrayLike<T>,
  test: (item: T, index: number) => unknown,
): T | undefined {
  for (let i = items.length - 1; i >= 0; i -= 1) {
    const item = items[i] as T;
    if (test(item, i)) {
      return item;
    }
  }
  return undefined;
}
