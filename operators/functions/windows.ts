/**
 * Gives every stretch of `size` consecutive items, moving on by one each time.
 * Fewer items than that give none.
 * @example
 * windows([1, 2, 3, 4], 3);
 * // => [[1, 2, 3], [2, 3, 4]]
 */
export function windows<T>(items: readonly T[], size: number): T[][] {
  if (!Number.isInteger(size) || size < 1) {
    throw new RangeError(`size must be a whole number from 1 up, not ${size}`);
  }
  const stretches: T[][] = [];
  for (let start = 0; start + size <= items.length; start += 1) {
    stretches.push(items.slice(start, start + size));
  }
  return stretches;
}
