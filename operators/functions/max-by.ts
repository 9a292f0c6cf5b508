/**
 * Finds the item with the greatest key, and the first of them in a tie. No
 * items give `undefined`.
 * @example
 * maxBy(["a", "bb", "cc"], (word) => word.length);
 * // => "bb"
 */
export function maxBy<T, K>(
  items: Iterable<T>,
  keyOf: (item: T) => K,
): T | undefined {
  let best: T | undefined;
  let greatest: K | undefined;
  let isFirst = true;
  for (const item of items) {
    const key = keyOf(item);
    if (isFirst || key > (greatest as K)) {
      best = item;
      greatest = key;
      isFirst = false;
    }
  }
  return best;
}
