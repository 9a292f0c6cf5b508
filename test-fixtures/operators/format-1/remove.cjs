// unloop-library 0.1.0 sha256:da4b9838861ba30e
// A copy of Unloop's operator library (MIT licence). Unloop keeps it up to date unless you edit it.
/* eslint-disable */
// @ts-nocheck
"use strict";

/** The equality of `Set` and `includes`: `===`, except that `NaN` equals itself. */
function sameValueZero(a, b) {
  return a === b || (a !== a && b !== b);
}

/**
 * Removes the items that pass a test from an array, Set or Map, in one pass, and gives their number.
 * A Map's test gets `(value, key)`. An array is compacted as the pass goes, so the test should not look into it.
 * @example
 * const numbers = [1, 2, 3, 4];
 * [removeIf(numbers, (n) => n % 2 === 0), numbers];
 * // => [2, [1, 3]]
 */
function removeIf(collection, test) {
  return Array.isArray(collection) ? compact(collection, test) : deleteIf(collection, test, () => false);
}

/**
 * Removes the items that pass a test from an array, Set or Map, and gives them. A Map's items are its `[key, value]` entries.
 * @example
 * const numbers = [1, 2, 3, 4];
 * [extractIf(numbers, (n) => n > 2), numbers];
 * // => [[3, 4], [1, 2]]
 */
function extractIf(collection, test) {
  const removed = [];
  if (Array.isArray(collection))
    compact(collection, (item) => test(item) && removed.push(item));
  else
    deleteIf(collection, test, (item) => void removed.push(item));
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
function removeFirst(collection, test) {
  if (Array.isArray(collection)) {
    for (let index = 0; index < collection.length; index++) {
      if (test(collection[index]))
        return collection.splice(index, 1)[0];
    }
    return undefined;
  }
  const removed = [];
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
function removeLast(array, test) {
  for (let index = array.length - 1; index >= 0; index--) {
    if (test(array[index]))
      return array.splice(index, 1)[0];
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
function removeIfFromEnd(array, test) {
  let untested = array.length;
  let firstKept = untested;
  try {
    for (; untested > 0; untested--) {
      const item = array[untested - 1];
      if (!test(item) && firstKept-- > untested)
        array[firstKept] = item;
    }
  }
  finally {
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
function removePropertiesIf(object, test) {
  const properties = object;
  let count = 0;
  for (const key of Object.keys(properties)) {
    if (!test(properties[key], key))
      continue;
    delete properties[key];
    count++;
  }
  return count;
}

/**
 * Removes from an array each item that is the same as the last one kept, and gives the number removed.
 * @example
 * const numbers = [1, 1, 2, 2, 1];
 * [dedupeInPlace(numbers), numbers];
 * // => [2, [1, 2, 1]]
 */
function dedupeInPlace(array, same = sameValueZero) {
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
function coalesceInPlace(array, together, merge) {
  let last = -1;
  return compact(array, (item) => {
    const merges = last >= 0 && together(array[last], item);
    if (merges)
      array[last] = merge(array[last], item);
    else
      last++;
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
function collapseInPlace(array, together, merge) {
  let previous = array[0];
  return coalesceInPlace(array, (_, next) => together(previous, (previous = next)), merge);
}

/** Moves the items that fail `test` to the front. If the test throws, its item and those after it stay. */
function compact(array, test) {
  let kept = 0;
  let tested = 0;
  try {
    for (; tested < array.length; tested++) {
      const item = array[tested];
      if (!test(item) && kept++ < tested)
        array[kept - 1] = item;
    }
  }
  finally {
    closeGap(array, kept, tested);
  }
  return tested - kept;
}

function closeGap(array, start, end) {
  if (start === end)
    return;
  while (end < array.length)
    array[start++] = array[end++];
  array.length = start;
}

/** Deletes the entries that pass `test`, and reports each to `onDelete`, which gives something truthy to stop there. */
function deleteIf(collection, test, onDelete) {
  if (!("delete" in Object(collection)))
    throw new TypeError("expected an array, Set or Map");
  // Unlike instanceof, this also knows a Map from another frame or a test sandbox.
  const isMap = "get" in collection;
  let count = 0;
  for (const [key, value] of collection.entries()) {
    if (!(isMap ? test(value, key) : test(value)))
      continue;
    collection.delete(key);
    count++;
    if (onDelete(isMap ? [key, value] : value))
      break;
  }
  return count;
}

module.exports = {
  coalesceInPlace,
  collapseInPlace,
  dedupeInPlace,
  extractIf,
  removeFirst,
  removeIf,
  removeIfFromEnd,
  removeLast,
  removePropertiesIf,
};
