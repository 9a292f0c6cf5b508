/**
 * Gives a result for each of the items, as it arrives.
 * @example
 * const doubles = [];
 * for await (const n of asyncMap([1, 2], (n) => n * 2)) doubles.push(n);
 * doubles;
 * // => [2, 4]
 */
export async function* asyncMap<T, R>(
  items: AsyncIterable<T> | Iterable<T | PromiseLike<T>>,
  transform: (item: T) => R | PromiseLike<R>,
): AsyncIterable<R> {
  for await (const item of items) {
    yield transform(item);
  }
}
