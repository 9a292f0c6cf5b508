/**
 * Removes the last item that passes a test from an array, and gives it, or
 * `undefined` if there is none.
 * @example
 * const numbers = [1, 6, 8, 2];
 * [removeLast(numbers, (n) => n > 5), numbers];
 * // => [8, [1, 6, 2]]
 */
export function removeLast<T, S extends T>(
  items: T[],
  test: (item: T) => item is S,
): S | undefined;
export function removeLast<T>(
  items: T[],
  test: (item: T) => unknown,
): T | undefined;
export function removeLast<T>(
  items: T[],
  test: (item: T) => unknown,
): T | undefined {
  for (let i = items.length - 1; i >= 0; i -= 1) {
    if (test(items[i] as T)) {
      return items.splice(i, 1)[0];
    }
  }
  return undefined;
}
