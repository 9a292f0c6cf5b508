/**
 * Merges each run in an array into one item, and gives the number removed. The
 * test sees neighbours as they were before any merging.
 * @example
 * const days = [1, 2, 3, 9];
 * [collapseInPlace(days, (a, b) => b - a === 1, (sum, n) => sum + n), days];
 * // => [2, [6, 9]]
 */
export function collapseInPlace<T>(
  items: T[],
  together: (previous: T, next: T) => unknown,
  merge: (merged: T, next: T) => T,
): number {
  let previous = items[0] as T;
  let last = 0;
  let removed = 0;
  try {
    for (let i = 1; i < items.length; i += 1) {
      const item = items[i] as T;
      if (together(previous, item)) {
        items[last] = merge(items[last] as T, item);
        removed += 1;
      } else {
        last += 1;
        if (removed > 0) {
          items[last] = item;
        }
      }
      previous = item;
    }
  } finally {
    // Even if a callback throws, no item is lost or left twice.
    if (removed > 0) {
      items.splice(last + 1, removed);
    }
  }
  return removed;
}
