import { checkIterable } from "../core/checks";
import { Cursor, END, isSignal } from "../core/cursor";
import { readIterable, readIterator } from "../core/walk";
import { Stream } from "./stream";

/**
 * Makes a lazy stream of an array, string, Set, Map, generator or any other iterable. It can be walked again if its source can.
 * @example
 * stream(new Set([1, 2, 3])).map((n) => n * n).toArray();
 * // => [1, 4, 9]
 */
export function stream<T>(source: Iterable<T>): Stream<T> {
  checkIterable(source);
  return source instanceof Stream ? (source as Stream<T>) : new Stream((walk) => readIterable(source, walk));
}

/**
 * Counts from `start` up to but not including `end`, or down if `step` is negative.
 * @example
 * range(0, 10, 3).toArray();
 * // => [0, 3, 6, 9]
 */
export function range(start: number, end: number, step = 1): Stream<number> {
  if (!Number.isFinite(step) || step === 0) throw new RangeError(`step must be a finite number other than 0, not ${step}`);
  return new Stream(() => {
    let index = 0;
    return new Cursor<number>(() => {
      // Multiplying keeps the rounding errors of a fractional step from adding up.
      const value = start + step * index++;
      return (step > 0 ? value < end : value > end) ? value : END;
    });
  });
}

/**
 * Makes an endless stream of `seed`, `next(seed)`, and so on. Each item is worked out only when it is needed.
 * @example
 * iterate(1, (n) => n * 2).take(4).toArray();
 * // => [1, 2, 4, 8]
 */
export function iterate<T>(seed: T, next: (previous: T) => T): Stream<T> {
  return new Stream(() => {
    let item = seed;
    return new Cursor<T>(() => (item = next(item)), [seed]);
  });
}

/**
 * Walks several iterables in step, giving a tuple each time. It stops with the shortest, and closes the others.
 * @example
 * zip([1, 2, 3], "ab").toArray();
 * // => [[1, "a"], [2, "b"]]
 */
export function zip<T extends unknown[]>(...sources: { [I in keyof T]: Iterable<T[I]> }): Stream<T> {
  sources.forEach(checkIterable);
  return new Stream((walk) => {
    const cursors = sources.map((source) => readIterable(source, walk));
    let done = cursors.length === 0;
    return new Cursor<T>(() => {
      const tuple: unknown[] = [];
      while (!done) {
        const item = (cursors[tuple.length] as Cursor<unknown>).pull();
        if (isSignal(item)) done = true;
        else if (tuple.push(item) === cursors.length) return tuple as T;
      }
      return END;
    });
  });
}

/**
 * Takes one item from each iterable in turn, until all have run out.
 * @example
 * roundRobin([1, 2, 3], [10], [20, 30]).toArray();
 * // => [1, 10, 20, 2, 30, 3]
 */
export function roundRobin<T extends unknown[]>(...sources: { [I in keyof T]: Iterable<T[I]> }): Stream<T[number]> {
  sources.forEach(checkIterable);
  return new Stream((walk) => {
    const cursors = sources.map((source) => readIterable(source, walk));
    let turn = 0;
    return new Cursor<T[number]>(() => {
      while (cursors.length > 0) {
        turn %= cursors.length;
        const item = (cursors[turn++] as Cursor<unknown>).pull();
        if (!isSignal(item)) return item;
        cursors.splice(--turn, 1);
      }
      return END;
    });
  });
}

/**
 * Streams a cursor in the style of Java. It calls `hasNext()` once before each `next()`, and nothing else.
 * @example
 * const queue = ["a", "b"];
 * fromCursor({ hasNext: () => queue.length > 0, next: () => queue.shift() }).toArray();
 * // => ["a", "b"]
 */
export function fromCursor<T>(cursor: { hasNext(): unknown; next(): T }): Stream<T> {
  return new Stream(() => {
    let more: unknown = true;
    return new Cursor<T>(() => (more && (more = cursor.hasNext()) ? cursor.next() : END));
  });
}

/**
 * Streams an iterator from where it stands, and never closes it, so that you can go on reading it afterwards.
 * @example
 * const letters = ["a", "b", "c"].values();
 * [fromIterator(letters).take(2).toArray(), letters.next().value];
 * // => [["a", "b"], "c"]
 */
export function fromIterator<T>(iterator: Iterator<T>): Stream<T> {
  return new Stream(() => readIterator(iterator, new Set()));
}
