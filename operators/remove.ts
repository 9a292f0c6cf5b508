import { extractIf as extractFromArrayIf } from "./functions/extract-if";
import { removeFirst as removeFirstFromArray } from "./functions/remove-first";
import { removeIf as removeFromArrayIf } from "./functions/remove-if";

export * from "./functions/coalesce-in-place";
export * from "./functions/collapse-in-place";
export * from "./functions/dedupe-in-place";
export * from "./functions/remove-if-from-end";
export * from "./functions/remove-last";
export * from "./functions/remove-properties-if";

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
  return Array.isArray(collection) ? removeFromArrayIf(collection, test) : deleteEntries(collection, test, () => false);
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
  if (Array.isArray(collection)) return extractFromArrayIf(collection, test);
  const removed: unknown[] = [];
  deleteEntries(collection, test, (item) => void removed.push(item));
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
  if (Array.isArray(collection)) return removeFirstFromArray(collection, test);
  const removed: unknown[] = [];
  deleteEntries(collection, test, (item) => removed.push(item));
  return removed[0];
}

/** Deletes the entries that pass `test`, and reports each to `onDelete`, which gives something truthy to stop there. */
function deleteEntries(
  collection: Set<unknown> | Map<unknown, unknown>,
  test: Test,
  onDelete: (item: unknown) => unknown,
): number {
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
