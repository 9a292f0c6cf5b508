/**
 * Replaces each item and the one before it with what `merge` makes of them.
 * Where that is `undefined`, both stay. Since one callback tests and merges, what
 * its test tells the compiler holds for the merge.
 * @example
 * mergeNeighbors([1, 2, "a", 3], (a, b) => (a > 0 && b > 0 ? a + b : undefined));
 * // => [3, "a", 3]
 */
export function mergeNeighbors<T>(
  items: Iterable<T>,
  merge: (merged: T, next: T) => T | undefined,
): T[] {
  const merged: T[] = [];
  for (const item of items) {
    const last = merged.length - 1;
    const both = last >= 0 ? merge(merged[last] as T, item) : undefined;
    if (both === undefined) {
      merged.push(item);
    } else {
      merged[last] = both;
    }
  }
  return merged;
}
