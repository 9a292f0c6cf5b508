/**
 * Separates the items that pass a test from the rest, as `[matching, rest]`.
 * @example
 * partition([1, 2, 3], (n) => n > 1);
 * // => [[2, 3], [1]]
 */
export function partition<T, S extends T>(
  items: Iterable<T>,
  test: (item: T) => item is S,
): [S[], Exclude<T, S>[]];
export function partition<T>(
  items: Iterable<T>,
  test: (item: T) => unknown,
): [T[], T[]];
export function partition<T>(
  items: Iterable<T>,
  test: (item: T) => unknown,
): [T[], T[]] {
  const matching: T[] = [];
  const rest: T[] = [];
  for (const item of items) {
    if (test(item)) {
      matching.push(item);
    } else {
      rest.push(item);
    }
  }
  return [matching, rest];
}
