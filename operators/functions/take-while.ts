/**
 * Keeps items until one fails a test. That item is read, but not kept.
 * @example
 * takeWhile([1, 2, 9, 3], (n) => n < 5);
 * // => [1, 2]
 */
export function takeWhile<T, S extends T>(
  items: Iterable<T>,
  test: (item: T) => item is S,
): S[];
export function takeWhile<T>(
  items: Iterable<T>,
  test: (item: T) => unknown,
): T[];
export function takeWhile<T>(
  items: Iterable<T>,
  test: (item: T) => unknown,
): T[] {
  const taken: T[] = [];
  for (const item of items) {
    if (!test(item)) {
      break;
    }
    taken.push(item);
  }
  return taken;
}
