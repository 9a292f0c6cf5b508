/**
 * Removes from an array each item that is the same as the last one kept, and
 * gives the number removed.
 * @example
 * const numbers = [1, 1, 2, 2, 1];
 * [dedupeInPlace(numbers), numbers];
 * // => [2, [1, 2, 1]]
 */
export function dedupeInPlace<T>(
  items: T[],
  same: (lastKept: T, next: T) => unknown = (a, b) =>
    a === b || Object.is(a, b),
): number {
  let last = 0;
  let removed = 0;
  try {
    for (let i = 1; i < items.length; i += 1) {
      if (same(items[last] as T, items[i] as T)) {
        removed += 1;
      } else {
        last += 1;
        if (removed > 0) {
          items[last] = items[i] as T;
        }
      }
    }
  } finally {
    // Even if the test throws, no item is lost or left twice.
    if (removed > 0) {
      items.splice(last + 1, removed);
    }
  }
  return removed;
}
