/**
 * Gives the greatest number of consecutive items that each belong with the one
 * before. No items give 0.
 * @example
 * longestRun([1, 2, 3, 7, 8], (previous, next) => next - previous === 1);
 * // => 3
 */
export function longestRun<T>(
  items: Iterable<T>,
  together: (previous: T, next: T) => unknown,
): number {
  let longest = 0;
  let length = 0;
  let previous: T | undefined;
  for (const item of items) {
    length = length > 0 && together(previous as T, item) ? length + 1 : 1;
    longest = Math.max(longest, length);
    previous = item;
  }
  return longest;
}
