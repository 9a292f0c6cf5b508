/**
 * Takes up to `limit` items and says whether there are more, by reading one
 * further.
 * @example
 * takeWithMore([1, 2, 3], 2);
 * // => { items: [1, 2], hasMore: true }
 */
export function takeWithMore<T>(
  source: Iterable<T>,
  limit: number,
): { items: T[]; hasMore: boolean } {
  const items: T[] = [];
  for (const item of source) {
    if (items.length >= limit) {
      return { items, hasMore: true };
    }
    items.push(item);
  }
  return { items, hasMore: false };
}
