/**
 * Removes the items that pass a test from an array, in one pass, and gives
 * their number. Items move as it goes, so the test should not look into it.
 * @example
 * const numbers = [1, 2, 3, 4];
 * [removeIf(numbers, (n) => n % 2 === 0), numbers];
 * // => [2, [1, 3]]
 */
export function removeIf<T>(items: T[], test: (item: T) => unknown): number {
  let kept = 0;
  let removed = 0;
  try {
    for (const item of items) {
      if (test(item)) {
        removed += 1;
      } else {
        if (removed > 0) {
          items[kept] = item;
        }
        kept += 1;
      }
    }
  } finally {
    // Even if the test throws, no item is lost or left twice.
    if (removed > 0) {
      items.splice(kept, removed);
    }
  }
  return removed;
}
