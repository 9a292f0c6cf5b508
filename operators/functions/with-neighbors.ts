/**
 * Gives each item with the ones before and after it, which are `undefined` at
 * the ends.
 * @example
 * withNeighbors([7]);
 * // => [{ previous: undefined, value: 7, next: undefined }]
 */
export function withNeighbors<T>(
  items: ArrayLike<T>,
): { previous: T | undefined; value: T; next: T | undefined }[] {
  return Array.from(items, (value, i) => ({
    previous: i > 0 ? items[i - 1] : undefined,
    value,
    next: items[i + 1],
  }));
}
