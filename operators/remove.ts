import { sameValueZero } from "./core/compare";

type Collection = unknown[] | Set<unknown> | Map<unknown, unknown>;
type Test = (value: unknown, key?: unknown) => unknown;

/**
 * Removes the items that pass a test from an array, Set or Map, in one pass, and gives their number.
 * A Map's test gets `(value, key)`. An array is compacted as the pass goes, so the test should not look into it.
 * @example
 * const numbers = [1, 2, 3, 4];
 * [removeIf(numbers, (n) => n % 2 === 0), numbers];
 * // => [2, [1, 3]]
 */
export function removeIf<T>(collection: T[] | Set<T>, test: (item: T) => unknown): number;
export function removeIf<K, V>(map: Map<K, V>, test: (value: V, key: K) => unknown): number;
export function removeIf(collection: Collection, test: Test): number {
  return Array.isArray(collection) ? compact(collection, test) : deleteIf(collection, test, () => false);
}

/**
 * Removes the items that pass a test from an array, Set or Map, and gives them. A Map's items are its `[key, value]` entries.
 * @example
 * const numbers = [1, 2, 3, 4];
 * [extractIf(numbers, (n) => n > 2), numbers];
 * // => [[3, 4], [1, 2]]
 */
export function extractIf<T, S extends T>(collection: T[] | Set<T>, test: (item: T) => item is S): S[];
export function extractIf<T>(collection: T[] | Set<T>, test: (item: T) => unknown): T[];
export function extractIf<K, V>(map: Map<K, V>, test: (value: V, key: K) => unknown): [K, V][];
export function extractIf(collection: Collection, test: Test): unknown[] {
  const removed: unknown[] = [];
  if (Array.isArray(collection)) compact(collection, (item) => test(item) && removed.push(item));
  else deleteIf(collection, test, (item) => void removed.push(item));
  return removed;
}

/**
 * Removes the first item that passes a test from an array, Set or Map, and gives it, or `undefined` if there is none.
 * A Map's item is its `[key, value]` entry.
 * @example
 * const numbers = [1, 6, 8];
 * [removeFirst(numbers, (n) => n > 5), numbers];
 * // => [6, [1, 8]]
 */
export function removeFirst<T, S extends T>(collection: T[] | Set<T>, test: (item: T) => item is S): S | undefined;
export function removeFirst<T>(collection: T[] | Set<T>, test: (item: T) => unknown): T | undefined;
export function removeFirst<K, V>(map: Map<K, V>, test: (value: V, key: K) => unknown): [K, V] | undefined;
export function removeFirst(collection: Collection, test: Test): unknown {
  if (Array.isArray(collection)) {
    for (let index = 0; index < collection.length; index++) {
      if (test(collection[index])) return collection.splice(index, 1)[0];
    }
    return undefined;
  }
  const removed: unknown[] = [];
  deleteIf(collection, test, (item) => removed.push(item));
  return removed[0];
}

/**
 * Searches an array from its end, removes the first item found that passes a test, and gives it, or `undefined`.
 * @example
 * const numbers = [1, 6, 8, 2];
 * [removeLast(numbers, (n) => n > 5), numbers];
 * // => [8, [1, 6, 2]]
 */
export function removeLast<T, S extends T>(array: T[], test: (item: T) => item is S): S | undefined;
export function removeLast<T>(array: T[], test: (item: T) => unknown): T | undefined;
export function removeLast<T>(array: T[], test: (item: T) => unknown): T | undefined {
  for (let index = array.length - 1; index >= 0; index--) {
    if (test(array[index] as T)) return array.splice(index, 1)[0];
  }
  return undefined;
}

/**
 * Does what `removeIf` does to an array, but tests the items from last to first, for a test whose order matters.
 * @example
 * const letters = ["a", "b", "a"];
 * const seen = new Set();
 * [removeIfFromEnd(letters, (letter) => seen.has(letter) || !seen.add(letter)), letters];
 * // => [1, ["b", "a"]]
 */
export function removeIfFromEnd<T>(array: T[], test: (item: T) => unknown): number {
  let untested = array.length;
  let firstKept = untested;
  try {
    for (; untested > 0; untested--) {
      const item = array[untested - 1] as T;
      if (!test(item) && firstKept-- > untested) array[firstKept] = item;
    }
  } finally {
    closeGap(array, untested, firstKept);
  }
  return firstKept;
}

/**
 * Deletes the properties that pass a test, out of those that `Object.keys` lists, and gives their number.
 * @example
 * const options = { width: 80, title: null };
 * [removePropertiesIf(options, (value) => value === null), options];
 * // => [1, { width: 80 }]
 */
export function removePropertiesIf<T extends object>(object: T, test: (value: PropertyValue<T>, key: string) => unknown): number {
  const properties = object as Record<string, PropertyValue<T>>;
  let count = 0;
  for (const key of Object.keys(properties)) {
    if (!test(properties[key] as PropertyValue<T>, key)) continue;
    delete properties[key];
    count++;
  }
  return count;
}

type PropertyValue<T> = T[Exclude<keyof T, symbol>];

/**
 * Removes from an array each item that is the same as the last one kept, and gives the number removed.
 * @example
 * const numbers = [1, 1, 2, 2, 1];
 * [dedupeInPlace(numbers), numbers];
 * // => [2, [1, 2, 1]]
 */
export function dedupeInPlace<T>(array: T[], same: (lastKept: T, next: T) => unknown = sameValueZero): number {
  return coalesceInPlace(array, same, (lastKept) => lastKept);
}

/**
 * Merges each item of an array into the one before it, for as long as it belongs with what has been merged so far.
 * It gives the number removed.
 * @example
 * const words = ["a", "b", "c", "d"];
 * [coalesceInPlace(words, (line) => line.length < 3, (line, word) => `${line} ${word}`), words];
 * // => [2, ["a b", "c d"]]
 */
export function coalesceInPlace<T>(
  array: T[],
  together: (merged: T, next: T) => unknown,
  merge: (merged: T, next: T) => T,
): number {
  let last = -1;
  return compact(array, (item) => {
    const merges = last >= 0 && together(array[last] as T, item);
    if (merges) array[last] = merge(array[last] as T, item);
    else last++;
    return merges;
  });
}

/**
 * Merges each run in an array into one item, and gives the number removed. The test sees neighbours as they were before merging.
 * @example
 * const numbers = [1, 2, 3, 9];
 * [collapseInPlace(numbers, (previous, next) => next - previous === 1, (sum, n) => sum + n), numbers];
 * // => [2, [6, 9]]
 */
export function collapseInPlace<T>(
  array: T[],
  together: (previous: T, next: T) => unknown,
  merge: (merged: T, next: T) => T,
): number {
  let previous = array[0] as T;
  return coalesceInPlace(array, (_, next) => together(previous, (previous = next)), merge);
}

/** Moves the items that fail `test` to the front. If the test throws, its item and those after it stay. */
function compact<T>(array: T[], test: (item: T) => unknown): number {
  let kept = 0;
  let tested = 0;
  try {
    for (; tested < array.length; tested++) {
      const item = array[tested] as T;
      if (!test(item) && kept++ < tested) array[kept - 1] = item;
    }
  } finally {
    closeGap(array, kept, tested);
  }
  return tested - kept;
}

function closeGap(array: unknown[], start: number, end: number): void {
  if (start === end) return;
  while (end < array.length) array[start++] = array[end++];
  array.length = start;
}

/** Deletes the entries that pass `test`, and reports each to `onDelete`, which gives something truthy to stop there. */
function deleteIf(collection: Set<unknown> | Map<unknown, unknown>, test: Test, onDelete: (item: unknown) => unknown): number {
  if (!("delete" in Object(collection))) throw new TypeError("expected an array, Set or Map");
  // Unlike instanceof, this also knows a Map from another frame or a test sandbox.
  const isMap = "get" in collection;
  let count = 0;
  for (const [key, value] of collection.entries()) {
    if (!(isMap ? test(value, key) : test(value))) continue;
    collection.delete(key);
    count++;
    if (onDelete(isMap ? [key, value] : value)) break;
  }
  return count;
}
