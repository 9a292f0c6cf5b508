/**
 * Makes one result from each two neighbours.
 * @example
 * mapPairs([1, 4, 9], (previous, next) => next - previous);
 * // => [3, 5]
 */
export function mapPairs<T, R>(
  items: ArrayLike<T>,
  transform: (previous: T, next: T) => R,
): R[] {
  const results: R[] = [];
  for (let i = 1; i < items.length; i += 1) {
    results.push(transform(items[i - 1] as T, items[i] as T));
  }
  return results;
}
