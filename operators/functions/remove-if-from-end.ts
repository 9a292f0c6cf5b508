/**
 * Removes the items that pass a test from an array, testing from last to first,
 * and gives their number. The test should not look into the array.
 * @example
 * const letters = ["a", "b", "a"];
 * const seen = new Set();
 * [removeIfFromEnd(letters, (s) => seen.has(s) || !seen.add(s)), letters];
 * // => [1, ["b", "a"]]
 */
export function removeIfFromEnd<T>(
  items: T[],
  test: (item: T) => unknown,
): number {
  let i = items.length - 1;
  let removed = 0;
  try {
    for (; i >= 0; i -= 1) {
      const item = items[i] as T;
      if (test(item)) {
        removed += 1;
      } else if (removed > 0) {
        items[i + removed] = item;
      }
    }
  } finally {
    // Even if the test throws, no item is lost or left twice.
    if (removed > 0) {
      items.splice(i + 1, removed);
    }
  }
  return removed;
}
