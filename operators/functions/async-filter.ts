/**
 * Gives those of the items that pass a test, each as it arrives.
 * @example
 * const odd = [];
 * for await (const n of asyncFilter([1, 2, 3], (n) => n % 2)) odd.push(n);
 * odd;
 * // => [1, 3]
 */
export function asyncFilter<T, S extends T>(
  items: AsyncIterable<T> | Iterable<T | PromiseLike<T>>,
  test: (item: T) => item is S,
): AsyncIterable<S>;
export function asyncFilter<T>(
  items: AsyncIterable<T> | Iterable<T | PromiseLike<T>>,
  test: (item: T) => unknown,
): AsyncIterable<T>;
export async function* asyncFilter<T>(
  items: AsyncIterable<T> | Iterable<T | PromiseLike<T>>,
  test: (item: T) => unknown,
): AsyncIterable<T> {
  for await (const item of items) {
    if (test(item)) {
      yield item;
    }
  }
}
