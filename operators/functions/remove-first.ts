/**
 * Removes the first item that passes a test from an array, and gives it, or
 * `undefined` if there is none.
 * @example
 * const numbers = [1, 6, 8];
 * [removeFirst(numbers, (n) => n > 5), numbers];
 * // => [6, [1, 8]]
 */
export function removeFirst<T, S extends T>(
  items: T[],
  test: (item: T) => item is S,
): S | undefined;
export function removeFirst<T>(
  items: T[],
  test: (item: T) => unknown,
): T | undefined;
export function removeFirst<T>(
  items: T[],
  test: (item: T) => unknown,
): T | undefined {
  for (let i = 0; i < items.length; i += 1) {
    if (test(items[i] as T)) {
      return items.splice(i, 1)[0];
    }
  }
  return undefined;
}
