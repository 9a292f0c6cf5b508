import { checkFunction } from "../core/checks";
import { identity, sameValueZero } from "../core/compare";
import { END, isSignal, type Signal } from "../core/cursor";
import { filterStep } from "../steps/basics";
import { append, dedupeByStep, foldRunsStep, groupRunsStep, splitAfterStep, splitBeforeStep, splitOnStep } from "../steps/runs";
import { StreamBasics } from "./basics";
import type { Stream } from "./stream";

export abstract class StreamRuns<T> extends StreamBasics<T> {
  /**
   * Groups consecutive items for as long as each belongs with the one just before it.
   * To compare with the group's first item instead, use `groupFromFirst`.
   * @example
   * stream([1, 2, 3, 7, 8]).groupRuns((previous, next) => next - previous === 1).toArray();
   * // => [[1, 2, 3], [7, 8]]
   */
  groupRuns(together: (previous: T, next: T) => unknown): Stream<T[]> {
    checkFunction(together);
    return this.pipe(groupRunsStep(undefined, together));
  }

  /**
   * Starts a new group between each two neighbours that pass a test. It is the opposite way to say `groupRuns`.
   * @example
   * stream([1, 2, 3, 7, 8]).splitWhen((previous, next) => next - previous > 1).toArray();
   * // => [[1, 2, 3], [7, 8]]
   */
  splitWhen(apart: (previous: T, next: T) => unknown): Stream<T[]> {
    return this.groupRuns((previous, next) => !apart(previous, next));
  }

  /**
   * Groups consecutive items that have the same key. To gather equal keys from anywhere, use `groupBy`.
   * @example
   * stream(["ant", "asp", "bee", "ape"]).groupRunsBy((word) => word[0]).toArray();
   * // => [["ant", "asp"], ["bee"], ["ape"]]
   */
  groupRunsBy(keyOf: (item: T) => unknown): Stream<T[]> {
    checkFunction(keyOf);
    return this.pipe(groupRunsStep(keyOf));
  }

  /**
   * Groups consecutive items for as long as each belongs with the first of its group.
   * @example
   * stream([0, 4, 8, 12, 16]).groupFromFirst((first, next) => next - first < 10).toArray();
   * // => [[0, 4, 8], [12, 16]]
   */
  groupFromFirst(together: (first: T, next: T) => unknown): Stream<T[]> {
    return this.foldRuns(
      (first) => [first],
      (group, next) => together(group[0] as T, next),
      append,
    );
  }

  /**
   * Splits at delimiters and leaves them out. As with a string's `split`, groups may be empty, and no items give one empty group.
   * @example
   * stream([1, 0, 0, 2, 3]).splitOn((n) => n === 0).toArray();
   * // => [[1], [], [2, 3]]
   */
  splitOn(isDelimiter: (item: T) => unknown): Stream<T[]> {
    return this.pipe(splitOnStep(isDelimiter));
  }

  /**
   * Starts a new group at each item that passes a test. No group is empty.
   * @example
   * stream(["# a", "one", "# b", "two"]).splitBefore((line) => line.startsWith("#")).toArray();
   * // => [["# a", "one"], ["# b", "two"]]
   */
  splitBefore(startsGroup: (item: T) => unknown): Stream<T[]> {
    return this.pipe(splitBeforeStep(startsGroup));
  }

  /**
   * Ends a group with each item that passes a test. No group is empty.
   * @example
   * stream(["a", "b;", "c;", "d"]).splitAfter((word) => word.endsWith(";")).toArray();
   * // => [["a", "b;"], ["c;"], ["d"]]
   */
  splitAfter(endsGroup: (item: T) => unknown): Stream<T[]> {
    return this.pipe(splitAfterStep(endsGroup));
  }

  /**
   * Counts each run of equal items, as `[first, count]`. Items are compared with the first of their run.
   * @example
   * stream("aaabaa").runLengths().toArray();
   * // => [["a", 3], ["b", 1], ["a", 2]]
   */
  runLengths(same: (first: T, next: T) => unknown = sameValueZero): Stream<[T, number]> {
    return this.foldRuns<[T, number]>(
      (first) => [first, 1],
      (run, next) => same(run[0], next),
      (run) => [run[0], run[1] + 1],
    );
  }

  /**
   * Leaves out each item that is the same as the last one kept. To drop repeats from anywhere, use `distinct`.
   * @example
   * stream([1, 1, 2, 2, 1]).dedupe().toArray();
   * // => [1, 2, 1]
   */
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

  /**
   * Keeps the first of each run of items that have the same key.
   * @example
   * stream(["ant", "asp", "bee", "ape"]).dedupeBy((word) => word[0]).toArray();
   * // => ["ant", "bee", "ape"]
   */
  dedupeBy(keyOf: (item: T) => unknown): Stream<T> {
    return this.pipe(dedupeByStep(keyOf));
  }

  /**
   * Merges each run into one item. The test sees neighbours as they were in the source; in `coalesce` it sees the merged item.
   * @example
   * stream([1, 2, 3, 9]).collapse((previous, next) => next - previous === 1, (sum, n) => sum + n).toArray();
   * // => [6, 9]
   */
  collapse(together: (previous: T, next: T) => unknown, merge: (merged: T, next: T) => T): Stream<T> {
    return this.pipe(foldRunsStep<T, T>(identity, (_, previous, next) => together(previous, next), merge));
  }

  /**
   * Merges each item into the one before it, for as long as it belongs with what has been merged so far.
   * @example
   * stream(["a", "b", "c", "d"]).coalesce((line) => line.length < 3, (line, word) => `${line} ${word}`).toArray();
   * // => ["a b", "c d"]
   */
  coalesce(together: (merged: T, next: T) => unknown, merge: (merged: T, next: T) => T): Stream<T> {
    return this.foldRuns<T>(identity, together, merge);
  }

  /**
   * Boils each run down to a state of any type: `start` makes it from the run's first item, and `add` gives it with one more,
   * for as long as the next item belongs with the state.
   * @example
   * stream([4, 5, 9]).foldRuns((n) => [n, n], ([, to], n) => n === to + 1, ([from], n) => [from, n]).toArray();
   * // => [[4, 5], [9, 9]]
   */
  foldRuns<S>(start: (first: T) => S, together: (state: S, next: T) => unknown, add: (state: S, next: T) => S): Stream<S> {
    return this.pipe(foldRunsStep<T, S>(start, (state, _, next) => together(state, next), add));
  }
}
