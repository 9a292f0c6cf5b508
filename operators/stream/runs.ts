import { checkFunction } from "../core/checks";
import { identity, sameValueZero } from "../core/compare";
import { END, isSignal, type Signal } from "../core/cursor";
import { filterStep } from "../steps/basics";
import {
  append,
  dedupeByStep,
  foldRunsStep,
  groupRunsStep,
  sectionsStep,
  splitAfterStep,
  splitBeforeStep,
  splitOnStep,
} from "../steps/runs";
import { StreamBasics } from "./basics";
import type { Stream } from "./stream";

export abstract class StreamRuns<T> extends StreamBasics<T> {
  groupRuns(together: (previous: T, next: T) => unknown): Stream<T[]> {
    checkFunction(together);
    return this.pipe(groupRunsStep(undefined, together));
  }

  splitWhen(apart: (previous: T, next: T) => unknown): Stream<T[]> {
    return this.groupRuns((previous, next) => !apart(previous, next));
  }

  groupRunsBy(keyOf: (item: T) => unknown): Stream<T[]> {
    checkFunction(keyOf);
    return this.pipe(groupRunsStep(keyOf));
  }

  keyedRuns<K>(keyOf: (item: T) => K): Stream<[K, [T, ...T[]]]> {
    return this.mapRunsBy(keyOf, (key, run) => [key, run]);
  }

  mapRunsBy<K, R>(keyOf: (item: T) => K, transform: (key: K, run: [T, ...T[]], start: number) => R): Stream<R> {
    return this.pipe(sectionsStep(keyOf)).map(({ key, run, start }) => transform(key, run, start));
  }

  groupFromFirst(together: (first: T, next: T) => unknown): Stream<T[]> {
    return this.foldRuns(
      (first) => [first],
      (group, next) => together(group[0] as T, next),
      append,
    );
  }

  splitOn(isDelimiter: (item: T) => unknown): Stream<T[]> {
    return this.pipe(splitOnStep(isDelimiter));
  }

  splitBefore(startsGroup: (item: T) => unknown): Stream<T[]> {
    return this.pipe(splitBeforeStep(startsGroup));
  }

  splitAfter(endsGroup: (item: T) => unknown): Stream<T[]> {
    return this.pipe(splitAfterStep(endsGroup));
  }

  runLengths(same: (first: T, next: T) => unknown = sameValueZero): Stream<[T, number]> {
    return this.foldRuns<[T, number]>(
      (first) => [first, 1],
      (run, next) => same(run[0], next),
      (run) => [run[0], run[1] + 1],
    );
  }

  dedupe(same: (lastKept: T, next: T) => unknown = sameValueZero): Stream<T> {
    return this.pipe((source) => {
      let lastKept: T | Signal = END;
      return filterStep((item: T) => {
        if (!isSignal(lastKept) && same(lastKept, item)) return false;
        lastKept = item;
        return true;
      })(source);
    });
  }

  dedupeBy(keyOf: (item: T) => unknown): Stream<T> {
    return this.pipe(dedupeByStep(keyOf));
  }

  dropRepeats(repeats: (previous: T, next: T) => unknown): Stream<T> {
    return this.pipe((source) => {
      let previous: T | Signal = END;
      return filterStep((item: T) => {
        const isNew = isSignal(previous) || !repeats(previous, item);
        previous = item;
        return isNew;
      })(source);
    });
  }

  collapse(together: (previous: T, next: T) => unknown, merge: (merged: T, next: T) => T): Stream<T> {
    return this.pipe(foldRunsStep<T, T>(identity, (_, previous, next) => together(previous, next), merge));
  }

  coalesce(together: (merged: T, next: T) => unknown, merge: (merged: T, next: T) => T): Stream<T> {
    return this.foldRuns<T>(identity, together, merge);
  }

  foldRuns<S>(start: (first: T) => S, together: (state: S, next: T) => unknown, add: (state: S, next: T) => S): Stream<S> {
    return this.pipe(foldRunsStep<T, S>(start, (state, _, next) => together(state, next), add));
  }
}
