/**
 * Finds the item with the least key, and the first of them in a tie. No items
 * give `undefined`.
 * @example
 * minBy(["ccc", "a", "b"], (word) => word.length);
 * // => "a"
 */
export function minBy<T, K>(
  items: Iterable<T>,
  keyOf: (item: T) => K,
): T | undefined {
  let best: T | undefined;
  let least: K | undefined;
  let isFirst = true;
  for (const item of items) {
    const key = keyOf(item);
    if (isFirst || key < (least as K)) {
      best = item;
      least = key;
      isFirst = false;
    }
  }
  return best;
}
