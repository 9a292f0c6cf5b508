/**
 * Transforms each item, only when its result is needed.
 * @example
 * [...lazyMap([1, 2, 3], (n) => n * 2)];
 * // => [2, 4, 6]
 */
export function* lazyMap<T, R>(
  items: Iterable<T>,
  transform: (item: T) => R,
): Iterable<R> {
  for (const item of items) {
    yield transform(item);
  }
}
