/**
 * Merges each item into the one before it, for as long as it belongs with what
 * has been merged so far.
 * @example
 * coalesce(["a", "b", "c"], (line) => line.length < 2, (line, s) => line + s);
 * // => ["ab", "c"]
 */
export function coalesce<T>(
  items: Iterable<T>,
  together: (merged: T, next: T) => unknown,
  merge: (merged: T, next: T) => T,
): T[] {
  const merged: T[] = [];
  for (const item of items) {
    const last = merged.length - 1;
    if (last >= 0 && together(merged[last] as T, item)) {
      merged[last] = merge(merged[last] as T, item);
    } else {
      merged.push(item);
    }
  }
  return merged;
}
