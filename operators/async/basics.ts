import { checkFlattenable, checkFunction, checkIterable, toCount } from "../core/checks";
import { type Compare, identity, naturalOrder } from "../core/compare";
import { END, ended } from "../core/cursor";
import type { Walk } from "../core/walk";
import {
  distinctStep,
  filterStep,
  intersperseStep,
  isPresent,
  mapStep,
  membership,
  sortItems,
  takeStep,
  takeWhileStep,
} from "../steps/basics";
import { type ConcurrencyOptions, concurrentCursor, checkConcurrency } from "./concurrent";
import { AsyncStreamCore } from "./core";
import type { AsyncStream } from "./stream";
import {
  AsyncCursor,
  type AsyncSource,
  type Awaitable,
  checkAsyncSource,
  isAsyncSource,
  readAsyncIterator,
  readAsyncSource,
} from "./walk";

// A method here that has no doc comment is given that of its synchronous twin by the build.

function prepending<T>(items: T[], rest: AsyncCursor<T>): AsyncCursor<T> {
  let index = 0;
  return new AsyncCursor<T>(
    () => (index < items.length ? (items[index++] as T) : END),
    () => rest,
  );
}

export abstract class AsyncStreamBasics<T> extends AsyncStreamCore<T> {
  map<R>(transform: (item: T, index: number) => R): AsyncStream<Awaited<R>> {
    checkFunction(transform);
    return this.pipe(mapStep(transform)) as AsyncStream<Awaited<R>>;
  }

  /**
   * Transforms up to `limit` items at a time. Results keep the order of their items, unless `ordered` is false.
   * At most `limit` items are held, running or finished. After a failure no more are started, and later failures are dropped.
   * @example
   * await asyncStream([1, 2, 3]).mapConcurrent(async (n) => n * 2, { limit: 2 }).toArray();
   * // => [2, 4, 6]
   */
  mapConcurrent<R>(transform: (item: T) => R, options: ConcurrencyOptions): AsyncStream<Awaited<R>> {
    checkFunction(transform);
    const checked = checkConcurrency(options);
    return this.create((walk) => concurrentCursor(this.open, walk, transform, checked)) as AsyncStream<Awaited<R>>;
  }

  filter<S extends T>(test: (item: T, index: number) => item is S): AsyncStream<S>;
  filter(test: (item: T, index: number) => unknown): AsyncStream<T>;
  filter(test: (item: T, index: number) => unknown): AsyncStream<T> {
    checkFunction(test);
    return this.pipeAsking(test, (passes) => filterStep<T>(passes));
  }

  flatMap<R>(
    expand: (item: T, index: number) => Awaitable<(AsyncSource<R> & object) | AsyncIterator<R> | Iterator<R>>,
  ): AsyncStream<R> {
    const parts = this.map(expand);
    return this.create((walk) => {
      const source = this.openLast<unknown>(parts, walk);
      let inner = new AsyncCursor<R>(ended);
      return new AsyncCursor<R>(async () => {
        for (;;) {
          const item = await inner.pull();
          if (item !== END) return item;
          const part = await source.pull();
          if (part === END) return END;
          checkFlattenable(part);
          inner = isAsyncSource(part)
            ? readAsyncSource(part as AsyncSource<R>, walk)
            : readAsyncIterator(part as Iterator<R>, walk);
        }
      });
    });
  }

  mapNotNull<R>(transform: (item: T) => R): AsyncStream<NonNullable<Awaited<R>>> {
    return this.map((item) => transform(item)).filter(isPresent);
  }

  entries(): AsyncStream<[number, T]> {
    return this.map((item, index): [number, T] => [index, item]);
  }

  take(count: number): AsyncStream<T> {
    return this.pipe(takeStep(toCount(count)));
  }

  drop(count: number): AsyncStream<T> {
    const total = toCount(count);
    return this.handOver(async (source) => {
      let left = total;
      while (left > 0 && (await source.pull()) !== END) left--;
      return source;
    });
  }

  takeWhile<S extends T>(test: (item: T) => item is S): AsyncStream<S>;
  takeWhile(test: (item: T) => unknown): AsyncStream<T>;
  takeWhile(test: (item: T) => unknown): AsyncStream<T> {
    return this.pipeAsking(
      (item) => test(item),
      (passes) => takeWhileStep<T>(passes),
    );
  }

  dropWhile(test: (item: T) => unknown): AsyncStream<T> {
    return this.handOver(async (source) => {
      let item = await source.pull();
      while (item !== END && (await test(item))) item = await source.pull();
      return item === END ? source : prepending<T>([item], source);
    });
  }

  scan(add: (result: T, item: T) => Awaitable<T>): AsyncStream<T>;
  scan<R>(add: (result: R, item: T) => Awaitable<R>, initial: R): AsyncStream<R>;
  scan(add: (result: T, item: T) => Awaitable<T>, ...initial: T[]): AsyncStream<T> {
    return this.perWalk<T>(() => {
      let result = initial.length > 0 ? (initial[0] as T) : END;
      return this.map(async (item) => (result = result === END ? item : await add(result, item)));
    });
  }

  tap(action: (item: T) => unknown): AsyncStream<T> {
    return this.pipeAsking(
      (item) => action(item),
      () => mapStep<T, T>(identity),
    );
  }

  concat<S = T>(...others: AsyncSource<S>[]): AsyncStream<T | S> {
    others.forEach(checkAsyncSource);
    const parts: AsyncSource<T | S>[] = [this, ...others];
    const openFrom = (index: number, walk: Walk): AsyncCursor<T | S> => {
      const part = parts[index] as AsyncSource<T | S>;
      if (index === others.length) return this.openLast(part, walk);
      const source = readAsyncSource(part, walk);
      return new AsyncCursor<T | S>(
        () => source.pull(),
        () => openFrom(index + 1, walk),
      );
    };
    return this.create((walk) => openFrom(0, walk));
  }

  prepend<S = T>(...items: S[]): AsyncStream<T | S> {
    return this.create((walk) => prepending<T | S>(items, this.open(walk)));
  }

  intersperse<S>(separator: S): AsyncStream<T | S> {
    return this.pipe(intersperseStep(separator));
  }

  distinct(keyOf: (item: T) => unknown = identity): AsyncStream<T> {
    return this.pipeAsking(
      (item) => keyOf(item),
      (key) => distinctStep<T>(key),
    );
  }

  sorted(compare: Compare<T> = naturalOrder): AsyncStream<T> {
    return this.handOver(async (source) => {
      const items: T[] = [];
      for (let item = await source.pull(); item !== END; item = await source.pull()) items.push(item);
      return prepending(sortItems(items, compare), new AsyncCursor<T>(ended));
    });
  }

  intersect(keys: Iterable<unknown>, keyOf: (item: T) => unknown = identity): AsyncStream<T> {
    checkIterable(keys);
    const has = membership(keys);
    return this.filter(async (item) => has(await keyOf(item)));
  }

  difference(keys: Iterable<unknown>, keyOf: (item: T) => unknown = identity): AsyncStream<T> {
    checkIterable(keys);
    const has = membership(keys);
    return this.filter(async (item) => !has(await keyOf(item)));
  }
}
