/**
 * Removes the items that pass a test from an array, in one pass, and gives them.
 * @example
 * const numbers = [1, 2, 3, 4];
 * [extractIf(numbers, (n) => n > 2), numbers];
 * // => [[3, 4], [1, 2]]
 */
export function extractIf<T, S extends T>(
  items: T[],
  test: (item: T) => item is S,
): S[];
export function extractIf<T>(items: T[], test: (item: T) => unknown): T[];
export function extractIf<T>(items: T[], test: (item: T) => unknown): T[] {
  const removed: T[] = [];
  let kept = 0;
  try {
    for (const item of items) {
      if (test(item)) {
        removed.push(item);
      } else {
        if (removed.length > 0) {
          items[kept] = item;
        }
        kept += 1;
      }
    }
  } finally {
    // Even if the test throws, no item is left twice.
    if (removed.length > 0) {
      items.splice(kept, removed.length);
    }
  }
  return removed;
}
