/**
 * Pairs each item with the one after it.
 * @example
 * pairwise([1, 4, 9]);
 * // => [[1, 4], [4, 9]]
 */
export function pairwise<T>(items: ArrayLike<T>): [T, T][] {
  const pairs: [T, T][] = [];
  for (let i = 1; i < items.length; i += 1) {
    pairs.push([items[i - 1] as T, items[i] as T]);
  }
  return pairs;
}
