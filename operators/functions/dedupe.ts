/**
 * Leaves out each item that is the same as the last one kept.
 * @example
 * dedupe([1, 1, 2, 2, 1]);
 * // => [1, 2, 1]
 */
export function dedupe<T>(
  items: Iterable<T>,
  same: (lastKept: T, next: T) => unknown = (a, b) =>
    a === b || Object.is(a, b),
): T[] {
  const kept: T[] = [];
  for (const item of items) {
    if (kept.length === 0 || !same(kept[kept.length - 1] as T, item)) {
      kept.push(item);
    }
  }
  return kept;
}
