/**
 * Merges each run into one item. The test sees neighbours as they were before
 * any merging.
 * @example
 * collapse([1, 2, 3, 9], (a, b) => b - a === 1, (sum, n) => sum + n);
 * // => [6, 9]
 */
export function collapse<T>(
  items: Iterable<T>,
  together: (previous: T, next: T) => unknown,
  merge: (merged: T, next: T) => T,
): T[] {
  const merged: T[] = [];
  let previous: T | undefined;
  for (const item of items) {
    const last = merged.length - 1;
    if (last >= 0 && together(previous as T, item)) {
      merged[last] = merge(merged[last] as T, item);
    } else {
      merged.push(item);
    }
    previous = item;
  }
  return merged;
}
