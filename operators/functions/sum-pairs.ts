/**
 * Adds up a number from each two neighbours.
 * @example
 * sumPairs([0, 5, 2], (from, to) => Math.abs(to - from));
 * // => 8
 */
export function sumPairs<T>(
  items: ArrayLike<T>,
  amountOf: (previous: T, next: T) => number,
): number {
  let total = 0;
  for (let i = 1; i < items.length; i += 1) {
    total += amountOf(items[i - 1] as T, items[i] as T);
  }
  return total;
}
