/**
 * Leaves out each item that repeats the one just before it, whether or not that
 * one was kept.
 * @example
 * dropRepeats([1, 2, 3, 9], (previous, next) => next - previous < 2);
 * // => [1, 9]
 */
export function dropRepeats<T>(
  items: Iterable<T>,
  repeats: (previous: T, next: T) => unknown,
): T[] {
  const kept: T[] = [];
  let previous: T | undefined;
  for (const item of items) {
    if (kept.length === 0 || !repeats(previous as T, item)) {
      kept.push(item);
    }
    previous = item;
  }
  return kept;
}
