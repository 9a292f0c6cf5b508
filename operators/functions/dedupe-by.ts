/**
 * Keeps the first of each run of consecutive items that have the same key.
 * @example
 * dedupeBy(["ant", "asp", "bee", "ape"], (word) => word[0]);
 * // => ["ant", "bee", "ape"]
 */
export function dedupeBy<T>(
  items: Iterable<T>,
  keyOf: (item: T) => unknown,
): T[] {
  const kept: T[] = [];
  let lastKey: unknown;
  for (const item of items) {
    const key = keyOf(item);
    if (kept.length === 0 || (key !== lastKey && !Object.is(key, lastKey))) {
      kept.push(item);
      lastKey = key;
    }
  }
  return kept;
}
