/**
 * Gives the greatest number of consecutive items that all pass a test.
 * @example
 * longestStreak([1, 0, 2, 3, 0], (n) => n > 0);
 * // => 2
 */
export function longestStreak<T>(
  items: Iterable<T>,
  test: (item: T) => unknown,
): number {
  let longest = 0;
  let length = 0;
  for (const item of items) {
    length = test(item) ? length + 1 : 0;
    longest = Math.max(longest, length);
  }
  return longest;
}
