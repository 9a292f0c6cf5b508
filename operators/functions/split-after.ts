/**
 * Ends a group with each item that passes a test. No group is empty.
 * @example
 * splitAfter(["a", "b;", "c;", "d"], (word) => word.endsWith(";"));
 * // => [["a", "b;"], ["c;"], ["d"]]
 */
export function splitAfter<T>(
  items: Iterable<T>,
  endsGroup: (item: T) => unknown,
): T[][] {
  const groups: T[][] = [];
  let group: T[] = [];
  for (const item of items) {
    group.push(item);
    if (endsGroup(item)) {
      groups.push(group);
      group = [];
    }
  }
  if (group.length > 0) {
    groups.push(group);
  }
  return groups;
}
