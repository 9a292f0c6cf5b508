/**
 * Keeps the first item with each key, wherever the repeats are.
 * @example
 * distinctBy(["ant", "bee", "asp"], (word) => word[0]);
 * // => ["ant", "bee"]
 */
export function distinctBy<T>(
  items: Iterable<T>,
  keyOf: (item: T) => unknown,
): T[] {
  const seen = new Set<unknown>();
  const kept: T[] = [];
  for (const item of items) {
    const key = keyOf(item);
    if (!seen.has(key)) {
      seen.add(key);
      kept.push(item);
    }
  }
  return kept;
}
