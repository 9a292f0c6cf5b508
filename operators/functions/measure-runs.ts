/**
 * Measures the runs of consecutive items that each belong with the one before:
 * the longest, and the last. No items give 0 for both.
 * @example
 * measureRuns([1, 2, 3, 7, 8], (previous, next) => next - previous === 1);
 * // => { longest: 3, last: 2 }
 */
export function measureRuns<T>(
  items: Iterable<T>,
  together: (previous: T, next: T) => unknown,
): { longest: number; last: number } {
  let longest = 0;
  let last = 0;
  let previous: T | undefined;
  for (const item of items) {
    last = last > 0 && together(previous as T, item) ? last + 1 : 1;
    longest = Math.max(longest, last);
    previous = item;
  }
  return { longest, last };
}
