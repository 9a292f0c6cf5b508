import { identity, sameValueZero } from "../core/compare";
import { END } from "../core/cursor";
import { append, dedupeByStep, groupRunsStep, sectionsStep, splitAfterStep, splitBeforeStep, splitOnStep } from "../steps/runs";
import { AsyncStreamBasics } from "./basics";
import type { AsyncStream } from "./stream";
import { AsyncCursor, type Awaitable } from "./walk";

export abstract class AsyncStreamRuns<T> extends AsyncStreamBasics<T> {
  groupRuns(together: (previous: T, next: T) => unknown): AsyncStream<T[]> {
    return this.foldNeighbors<T[]>(
      (first) => [first],
      (_, previous, next) => together(previous, next),
      append,
    );
  }

  splitWhen(apart: (previous: T, next: T) => unknown): AsyncStream<T[]> {
    return this.groupRuns(async (previous, next) => !(await apart(previous, next)));
  }

  groupRunsBy(keyOf: (item: T) => unknown): AsyncStream<T[]> {
    return this.pipeAsking(
      (item) => keyOf(item),
      (key) => groupRunsStep<T>(key),
    );
  }

  keyedRuns<K>(keyOf: (item: T) => Awaitable<K>): AsyncStream<[K, [T, ...T[]]]> {
    return this.mapRunsBy(keyOf, (key, run): [K, [T, ...T[]]] => [key, run]);
  }

  mapRunsBy<K, R>(
    keyOf: (item: T) => Awaitable<K>,
    transform: (key: K, run: [T, ...T[]], start: number) => R,
  ): AsyncStream<Awaited<R>> {
    return this.pipeAsking(
      (item) => keyOf(item),
      (key) => sectionsStep<T, K>(key),
    ).map(({ key, run, start }) => transform(key, run, start));
  }

  groupFromFirst(together: (first: T, next: T) => unknown): AsyncStream<T[]> {
    return this.foldRuns<T[]>(
      (first) => [first],
      (group, next) => together(group[0] as T, next),
      append,
    );
  }

  splitOn(isDelimiter: (item: T) => unknown): AsyncStream<T[]> {
    return this.pipeAsking(
      (item) => isDelimiter(item),
      (passes) => splitOnStep<T>(passes),
    );
  }

  splitBefore(startsGroup: (item: T) => unknown): AsyncStream<T[]> {
    return this.pipeAsking(
      (item) => startsGroup(item),
      (passes) => splitBeforeStep<T>(passes),
    );
  }

  splitAfter(endsGroup: (item: T) => unknown): AsyncStream<T[]> {
    return this.pipeAsking(
      (item) => endsGroup(item),
      (passes) => splitAfterStep<T>(passes),
    );
  }

  runLengths(same: (first: T, next: T) => unknown = sameValueZero): AsyncStream<[T, number]> {
    return this.foldRuns<[T, number]>(
      (first) => [first, 1],
      (run, next) => same(run[0], next),
      (run) => [run[0], run[1] + 1],
    );
  }

  dedupe(same: (lastKept: T, next: T) => unknown = sameValueZero): AsyncStream<T> {
    return this.perWalk<T>(() => {
      let lastKept: T | typeof END = END;
      return this.filter(async (item) => {
        const isRepeat = lastKept !== END && (await same(lastKept, item));
        if (!isRepeat) lastKept = item;
        return !isRepeat;
      });
    });
  }

  dedupeBy(keyOf: (item: T) => unknown): AsyncStream<T> {
    return this.pipeAsking(
      (item) => keyOf(item),
      (key) => dedupeByStep<T>(key),
    );
  }

  dropRepeats(repeats: (previous: T, next: T) => unknown): AsyncStream<T> {
    return this.perWalk<T>(() => {
      let previous: T | typeof END = END;
      return this.filter(async (item) => {
        const isNew = previous === END || !(await repeats(previous, item));
        previous = item;
        return isNew;
      });
    });
  }

  collapse(together: (previous: T, next: T) => unknown, merge: (merged: T, next: T) => Awaitable<T>): AsyncStream<T> {
    return this.foldNeighbors<T>(identity, (_, previous, next) => together(previous, next), merge);
  }

  coalesce(together: (merged: T, next: T) => unknown, merge: (merged: T, next: T) => Awaitable<T>): AsyncStream<T> {
    return this.foldRuns<T>(identity, together, merge);
  }

  foldRuns<S>(
    start: (first: T) => Awaitable<S>,
    together: (state: S, next: T) => unknown,
    add: (state: S, next: T) => Awaitable<S>,
  ): AsyncStream<S> {
    return this.foldNeighbors<S>(start, (state, _, next) => together(state, next), add);
  }

  /** Boils each run down to one result. The synchronous step cannot serve, as what is asked depends on earlier answers. */
  protected foldNeighbors<R>(
    start: (first: T) => Awaitable<R>,
    together: (result: R, previous: T, next: T) => unknown,
    add: (result: R, next: T) => Awaitable<R>,
  ): AsyncStream<R> {
    return this.handOver(async (source) => {
      let next = await source.pull();
      return new AsyncCursor<R>(async () => {
        if (next === END) return END;
        let result: R = await start(next);
        for (let previous: T = next; ; previous = next) {
          next = await source.pull();
          if (next === END || !(await together(result, previous, next))) return result;
          result = await add(result, next);
        }
      });
    });
  }
}
