/**
 * Measures the streaks of consecutive items that pass a test: the longest, and
 * the one that reaches the end, which is 0 if the last item fails.
 * @example
 * measureStreaks([1, 2, 0, 3], (n) => n > 0);
 * // => { longest: 2, last: 1 }
 */
export function measureStreaks<T>(
  items: Iterable<T>,
  test: (item: T) => unknown,
): { longest: number; last: number } {
  let longest = 0;
  let last = 0;
  for (const item of items) {
    last = test(item) ? last + 1 : 0;
    longest = Math.max(longest, last);
  }
  return { longest, last };
}
