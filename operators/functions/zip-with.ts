/**
 * Makes one result from the items at each position of two arrays. It stops with
 * the shorter.
 * @example
 * zipWith([1, 2, 3], [10, 20], (a, b) => a + b);
 * // => [11, 22]
 */
export function zipWith<A, B, R>(
  left: ArrayLike<A>,
  right: ArrayLike<B>,
  combine: (a: A, b: B) => R,
): R[] {
  const results: R[] = [];
  for (let i = 0; i < left.length && i < right.length; i += 1) {
    results.push(combine(left[i] as A, right[i] as B));
  }
  return results;
}
