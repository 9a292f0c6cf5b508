/**
 * Gives the items that pass a test, reading each only when it is needed.
 * @example
 * [...lazyFilter([1, 2, 3, 4], (n) => n % 2 === 0)];
 * // => [2, 4]
 */
export function lazyFilter<T, S extends T>(
  items: Iterable<T>,
  test: (item: T) => item is S,
): Iterable<S>;
export function lazyFilter<T>(
  items: Iterable<T>,
  test: (item: T) => unknown,
): Iterable<T>;
export function* lazyFilter<T>(
  items: Iterable<T>,
  test: (item: T) => unknown,
): Iterable<T> {
  for (const item of items) {
    if (test(item)) {
      yield item;
    }
  }
}
