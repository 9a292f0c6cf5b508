/**
 * Starts a new group at each item that passes a test. No group is empty.
 * @example
 * splitBefore(["# a", "one", "# b", "two"], (line) => line.startsWith("#"));
 * // => [["# a", "one"], ["# b", "two"]]
 */
export function splitBefore<T>(
  items: Iterable<T>,
  startsGroup: (item: T) => unknown,
): T[][] {
  const groups: T[][] = [];
  let group: T[] | undefined;
  for (const item of items) {
    if (startsGroup(item) || !group) {
      group = [item];
      groups.push(group);
    } else {
      group.push(item);
    }
  }
  return groups;
}
