/**
 * Merges each item of an array into the one before it, for as long as it belongs
 * with what has been merged so far. It gives the number removed.
 * @example
 * const parts = ["a", "b", "c"];
 * [coalesceInPlace(parts, (s) => s.length < 2, (s, next) => s + next), parts];
 * // => [1, ["ab", "c"]]
 */
export function coalesceInPlace<T>(
  items: T[],
  together: (merged: T, next: T) => unknown,
  merge: (merged: T, next: T) => T,
): number {
  let last = 0;
  let removed = 0;
  try {
    for (let i = 1; i < items.length; i += 1) {
      const item = items[i] as T;
      if (together(items[last] as T, item)) {
        items[last] = merge(items[last] as T, item);
        removed += 1;
      } else {
        last += 1;
        if (removed > 0) {
          items[last] = item;
        }
      }
    }
  } finally {
    // Even if a callback throws, no item is lost or left twice.
    if (removed > 0) {
      items.splice(last + 1, removed);
    }
  }
  return removed;
}
