/**
 * Starts a new group between each two neighbours that pass a test.
 * @example
 * splitWhen([1, 2, 3, 7, 8], (previous, next) => next - previous > 1);
 * // => [[1, 2, 3], [7, 8]]
 */
export function splitWhen<T>(
  items: Iterable<T>,
  apart: (previous: T, next: T) => unknown,
): T[][] {
  const groups: T[][] = [];
  let group: T[] | undefined;
  for (const item of items) {
    if (!group || apart(group[group.length - 1] as T, item)) {
      group = [item];
      groups.push(group);
    } else {
      group.push(item);
    }
  }
  return groups;
}
