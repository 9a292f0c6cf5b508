/**
 * Cuts the items into batches of `size`. The last batch may be shorter.
 * @example
 * chunks([1, 2, 3, 4, 5], 2);
 * // => [[1, 2], [3, 4], [5]]
 */
export function chunks<List extends readonly unknown[]>(
  items: List,
  size: number,
): List[number][][] {
  if (!Number.isInteger(size) || size < 1) {
    throw new RangeError(`size must be a whole number from 1 up, not ${size}`);
  }
  const batches: List[number][][] = [];
  for (let start = 0; start < items.length; start += size) {
    batches.push(items.slice(start, start + size));
  }
  return batches;
}
