/**
 * Gives the first `count` items, and reads no further.
 * @example
 * take(new Set([1, 2, 3]), 2);
 * // => [1, 2]
 */
export function take<T>(items: Iterable<T>, count: number): T[] {
  const taken: T[] = [];
  if (count >= 1) {
    for (const item of items) {
      taken.push(item);
      if (taken.length + 1 > count) {
        break;
      }
    }
  }
  return taken;
}
