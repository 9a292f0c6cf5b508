import { checkFlattenable, checkFunction, checkIterable, hasMethod, toCount } from "../core/checks";
import { type Compare, identity, naturalOrder } from "../core/compare";
import { Cursor, END, ended, isSignal } from "../core/cursor";
import { readIterable, readIterator, type Walk } from "../core/walk";
import {
  distinctStep,
  filterStep,
  intersperseStep,
  isPresent,
  mapStep,
  membership,
  nothingFused,
  sortItems,
  takeStep,
  takeWhileStep,
} from "../steps/basics";
import { toArrayStep } from "../steps/terminals";
import { StreamCore } from "./core";
import type { Stream } from "./stream";

export abstract class StreamBasics<T> extends StreamCore<T> {
  /**
   * Transforms each item.
   * @example
   * stream([1, 2, 3]).map((n) => n * 2).toArray();
   * // => [2, 4, 6]
   */
  map<R>(transform: (item: T, index: number) => R): Stream<R> {
    checkFunction(transform);
    return this.create((walk) => {
      const source = this.open(walk);
      if (!source.fused) return new Cursor(mapStep(transform)(source));
      source.fused.transform = transform as (item: unknown, index: number) => R;
      source.fused = undefined;
      return source as Cursor<unknown> as Cursor<R>;
    });
  }

  /**
   * Keeps the items that pass a test.
   * @example
   * stream([1, 2, 3, 4]).filter((n) => n % 2 === 0).toArray();
   * // => [2, 4]
   */
  filter<S extends T>(test: (item: T, index: number) => item is S): Stream<S>;
  filter(test: (item: T, index: number) => unknown): Stream<T>;
  filter(test: (item: T, index: number) => unknown): Stream<T> {
    checkFunction(test);
    return this.create((walk) => {
      const source = this.open(walk);
      if (source.fused) {
        source.fused.filters.push({ test, index: 0 });
        return source;
      }
      const fused = nothingFused<T>();
      const cursor = new Cursor(filterStep(test, fused)(source));
      cursor.fused = fused;
      return cursor;
    });
  }

  /**
   * Replaces each item with any number of items. As with the native helper, a string is refused, not split up.
   * @example
   * stream(["a b", "c"]).flatMap((line) => line.split(" ")).toArray();
   * // => ["a", "b", "c"]
   */
  flatMap<R>(expand: (item: T, index: number) => (Iterable<R> & object) | Iterator<R>): Stream<R> {
    const parts = this.map(expand);
    return this.create((walk) => {
      const source = this.openLast(parts, walk);
      let inner = new Cursor<R>(ended);
      return new Cursor<R>(() => {
        for (;;) {
          const item = inner.pull();
          if (!isSignal(item)) return item;
          const part = source.pull();
          if (isSignal(part)) return part;
          checkFlattenable(part);
          const isIterable = Array.isArray(part) || hasMethod(part, Symbol.iterator);
          inner = isIterable ? readIterable(part as Iterable<R>, walk) : readIterator(part as Iterator<R>, walk);
        }
      });
    });
  }

  /**
   * Transforms each item, and leaves out results that are `null` or `undefined`.
   * @example
   * stream([{ age: 0 }, {}, { age: 7 }]).mapNotNull((person) => person.age).toArray();
   * // => [0, 7]
   */
  mapNotNull<R>(transform: (item: T) => R): Stream<NonNullable<R>> {
    return this.map((item) => transform(item)).filter(isPresent);
  }

  /**
   * Pairs each item with its position, as `[index, item]`.
   * @example
   * stream(["a", "b"]).entries().toArray();
   * // => [[0, "a"], [1, "b"]]
   */
  entries(): Stream<[number, T]> {
    return this.map((item, index) => [index, item]);
  }

  take(count: number): Stream<T> {
    return this.pipe(takeStep(toCount(count)));
  }

  /**
   * Skips the first `count` items.
   * @example
   * stream([1, 2, 3]).drop(2).toArray();
   * // => [3]
   */
  drop(count: number): Stream<T> {
    const total = toCount(count);
    return this.handOver((source) => {
      let left = total;
      while (left > 0 && !isSignal(source.pull())) left--;
      return source;
    });
  }

  takeWhile<S extends T>(test: (item: T) => item is S): Stream<S>;
  takeWhile(test: (item: T) => unknown): Stream<T>;
  takeWhile(test: (item: T) => unknown): Stream<T> {
    return this.pipe(takeWhileStep(test));
  }

  /**
   * Skips items until one fails a test, and keeps that one and all after it.
   * @example
   * stream([1, 2, 9, 3]).dropWhile((n) => n < 5).toArray();
   * // => [9, 3]
   */
  dropWhile(test: (item: T) => unknown): Stream<T> {
    return this.handOver((source) => {
      let item = source.pull();
      while (!isSignal(item) && test(item)) item = source.pull();
      return isSignal(item) ? source : new Cursor<T>(ended, [item], () => source);
    });
  }

  /**
   * Gives the running result after each item. Without an initial value, the first item is the first result.
   * @example
   * stream([1, 2, 3]).scan((total, n) => total + n, 10).toArray();
   * // => [11, 13, 16]
   */
  scan(add: (result: T, item: T) => T): Stream<T>;
  scan<R>(add: (result: R, item: T) => R, initial: R): Stream<R>;
  scan(add: (result: T, item: T) => T, ...initial: T[]): Stream<T> {
    return this.pipe((source) => {
      let result = initial.length > 0 ? (initial[0] as T) : END;
      return mapStep((item: T) => (result = isSignal(result) ? item : add(result, item)))(source);
    });
  }

  /**
   * Runs an action on each item as it passes.
   * @example
   * const seen = [];
   * stream([1, 2, 3]).tap((n) => seen.push(n)).map(() => seen.length).toArray();
   * // => [1, 2, 3]
   */
  tap(action: (item: T) => unknown): Stream<T> {
    return this.map((item) => {
      action(item);
      return item;
    });
  }

  /**
   * Carries on with the items of other iterables. Each is opened only when its turn comes.
   * @example
   * stream([1]).concat([2, 3], [4]).toArray();
   * // => [1, 2, 3, 4]
   */
  concat<S = T>(...others: Iterable<S>[]): Stream<T | S> {
    others.forEach(checkIterable);
    const parts: Iterable<T | S>[] = [this, ...others];
    const openFrom = (index: number, walk: Walk): Cursor<T | S> => {
      const part = parts[index] as Iterable<T | S>;
      if (index === others.length) return this.openLast(part, walk);
      const source = readIterable(part, walk);
      return new Cursor(
        () => source.pull(),
        undefined,
        () => openFrom(index + 1, walk),
      );
    };
    return this.create((walk) => openFrom(0, walk));
  }

  /**
   * Puts items in front.
   * @example
   * stream([3]).prepend(1, 2).toArray();
   * // => [1, 2, 3]
   */
  prepend<S = T>(...items: S[]): Stream<T | S> {
    return this.create((walk) => {
      const source = this.open(walk);
      return new Cursor<T | S>(ended, items, () => source);
    });
  }

  intersperse<S>(separator: S): Stream<T | S> {
    return this.pipe(intersperseStep(separator));
  }

  /**
   * Keeps the first item with each key, wherever the repeats are. It remembers every key; `dedupe` looks only at neighbours.
   * @example
   * stream(["ant", "bee", "asp"]).distinct((word) => word[0]).toArray();
   * // => ["ant", "bee"]
   */
  distinct(keyOf: (item: T) => unknown = identity): Stream<T> {
    return this.pipe(distinctStep(keyOf));
  }

  /**
   * Sorts by a comparator, or else by `<` and `>`, so numbers sort as numbers. It reads every item first. Ties keep their order.
   * @example
   * stream([10, 9, 1]).sorted().toArray();
   * // => [1, 9, 10]
   */
  sorted(compare: Compare<T> = naturalOrder): Stream<T> {
    return this.handOver((source) => new Cursor<T>(ended, sortItems(toArrayStep<T>()(source)() as T[], compare)));
  }

  /**
   * Keeps the items whose key is among `keys`, with their order and repeats. `keys` is read once, when first needed.
   * @example
   * stream([3, 1, 2, 3]).intersect([2, 3]).toArray();
   * // => [3, 2, 3]
   */
  intersect(keys: Iterable<unknown>, keyOf: (item: T) => unknown = identity): Stream<T> {
    checkIterable(keys);
    const has = membership(keys);
    return this.filter((item) => has(keyOf(item)));
  }

  /**
   * Keeps the items whose key is not among `keys`, with their order and repeats. `keys` is read once, when first needed.
   * @example
   * stream([{ id: 1 }, { id: 2 }]).difference([1], (row) => row.id).toArray();
   * // => [{ id: 2 }]
   */
  difference(keys: Iterable<unknown>, keyOf: (item: T) => unknown = identity): Stream<T> {
    checkIterable(keys);
    const has = membership(keys);
    return this.filter((item) => !has(keyOf(item)));
  }
}
