/**
 * Splits at delimiters and leaves them out. As with a string's `split`, groups
 * may be empty, and no items give one empty group.
 * @example
 * splitOn([1, 0, 0, 2, 3], (n) => n === 0);
 * // => [[1], [], [2, 3]]
 */
export function splitOn<T>(
  items: Iterable<T>,
  isDelimiter: (item: T) => unknown,
): T[][] {
  let group: T[] = [];
  const groups = [group];
  for (const item of items) {
    if (isDelimiter(item)) {
      group = [];
      groups.push(group);
    } else {
      group.push(item);
    }
  }
  return groups;
}
