/**
 * Groups consecutive items for as long as each belongs with the first of its
 * group.
 * @example
 * groupFromFirst([0, 4, 8, 12, 16], (first, next) => next - first < 10);
 * // => [[0, 4, 8], [12, 16]]
 */
export function groupFromFirst<T>(
  items: Iterable<T>,
  together: (first: T, next: T) => unknown,
): T[][] {
  const groups: T[][] = [];
  let group: T[] | undefined;
  for (const item of items) {
    if (group && together(group[0] as T, item)) {
      group.push(item);
    } else {
      group = [item];
      groups.push(group);
    }
  }
  return groups;
}
