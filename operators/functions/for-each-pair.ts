/**
 * Runs an action on each two neighbours.
 * @example
 * const legs = [];
 * forEachPair(["a", "b", "c"], (from, to) => legs.push(from + to));
 * legs;
 * // => ["ab", "bc"]
 */
export function forEachPair<T>(
  items: ArrayLike<T>,
  action: (previous: T, next: T) => unknown,
): void {
  for (let i = 1; i < items.length; i += 1) {
    action(items[i - 1] as T, items[i] as T);
  }
}
