import { checkFunction, checkLimit } from "../core/checks";
import { type Collector, finish } from "../core/collector";
import { type Compare, naturalOrder } from "../core/compare";
import { END } from "../core/cursor";
import { type Page, toPage } from "../steps/lookahead";
import { foldRunsStep } from "../steps/runs";
import {
  bestStep,
  checkReduced,
  findStep,
  groupStep,
  partitionStep,
  reduceStep,
  seededByFirst,
  toArrayStep,
} from "../steps/terminals";
import { StreamLookahead } from "./lookahead";

export abstract class StreamTerminals<T> extends StreamLookahead<T> {
  /**
   * Gathers the items in a new array.
   * @example
   * stream("abc").toArray();
   * // => ["a", "b", "c"]
   */
  toArray(): T[] {
    return this.run(toArrayStep());
  }

  /**
   * Gathers the items in a new Set.
   * @example
   * stream([1, 2, 1]).toSet();
   * // => new Set([1, 2])
   */
  toSet(): Set<T> {
    return this.reduce((set, item) => set.add(item), new Set<T>());
  }

  /**
   * Makes a Map with an entry from each item. When a key comes again, `merge` combines the values, or else the last wins.
   * @example
   * stream(["ant", "bee", "aphid"]).toMap((word) => word[0], (word) => word.length, Math.max);
   * // => new Map([["a", 5], ["b", 3]])
   */
  toMap<K, V>(keyOf: (item: T) => K, valueOf: (item: T) => V, merge?: (old: V, next: V) => V): Map<K, V> {
    return this.reduce((map, item) => {
      const key = keyOf(item);
      const value = valueOf(item);
      return map.set(key, merge && map.has(key) ? merge(map.get(key) as V, value) : value);
    }, new Map<K, V>());
  }

  /**
   * Groups the items by key, in a Map in order of first appearance. A collector boils each group down as it goes.
   * @example
   * stream(["ant", "bee", "asp"]).groupBy((word) => word[0]);
   * // => new Map([["a", ["ant", "asp"]], ["b", ["bee"]]])
   */
  groupBy<K>(keyOf: (item: T) => K): Map<K, T[]>;
  groupBy<K, C, R = C>(keyOf: (item: T) => K, collector: Collector<T, C, R>): Map<K, R>;
  groupBy<K>(keyOf: (item: T) => K, collector?: Collector<T, unknown, unknown>): Map<K, unknown> {
    return this.run(groupStep<T, K>(keyOf, false, collector));
  }

  /**
   * Groups like `groupBy`, but puts each item under every one of its keys.
   * @example
   * stream(["a b", "b"]).groupByEach((tags) => tags.split(" "));
   * // => new Map([["a", ["a b"]], ["b", ["a b", "b"]]])
   */
  groupByEach<K>(keysOf: (item: T) => Iterable<K>): Map<K, T[]>;
  groupByEach<K, C, R = C>(keysOf: (item: T) => Iterable<K>, collector: Collector<T, C, R>): Map<K, R>;
  groupByEach<K>(keysOf: (item: T) => Iterable<K>, collector?: Collector<T, unknown, unknown>): Map<K, unknown> {
    return this.run(groupStep<T, K>(keysOf, true, collector));
  }

  partition<S extends T>(test: (item: T) => item is S): [S[], Exclude<T, S>[]];
  partition(test: (item: T) => unknown): [T[], T[]];
  partition(test: (item: T) => unknown): [T[], T[]] {
    return this.run(partitionStep(test));
  }

  /**
   * Puts each item in the first group where it conflicts with no member. That does not always give the fewest groups.
   * @example
   * stream([1, 2, 3, 4]).partitionApart((member, n) => n - member === 1);
   * // => [[1, 3], [2, 4]]
   */
  partitionApart(conflict: (member: T, item: T) => unknown): T[][] {
    const groups: T[][] = [];
    this.forEach((item) => {
      const home = groups.find((group) => !group.some((member) => conflict(member, item)));
      if (home) home.push(item);
      else groups.push([item]);
    });
    return groups;
  }

  takeWithMore(limit: number): Page<T> {
    checkLimit("limit", limit, 0);
    return toPage(this.take(limit + 1).toArray(), limit);
  }

  isSorted(compare: Compare<T> = naturalOrder): boolean {
    return !this.pairwise().some((pair) => compare(pair[0], pair[1]) > 0);
  }

  longestStreak(test: (item: T) => unknown): number {
    let length = 0;
    return this.reduce((longest, item) => Math.max(longest, (length = test(item) ? length + 1 : 0)), 0);
  }

  longestRun(together: (previous: T, next: T) => unknown): number {
    return this.pipe(
      foldRunsStep<T, number>(
        () => 1,
        (_, previous, next) => together(previous, next),
        (length) => length + 1,
      ),
    ).reduce((longest, length) => Math.max(longest, length), 0);
  }

  /**
   * Counts the items, or those that pass a test.
   * @example
   * stream([1, 2, 3]).count((n) => n > 1);
   * // => 2
   */
  count(test?: (item: T) => unknown): number {
    return this.reduce((count, item) => (!test || test(item) ? count + 1 : count), 0);
  }

  /**
   * Adds up the items, or a number from each, from left to right. No items give 0.
   * @example
   * stream(["a", "bcd"]).sum((word) => word.length);
   * // => 4
   */
  sum(this: Iterable<number>): number;
  sum(valueOf: (item: T) => number): number;
  sum(valueOf?: (item: T) => number): number {
    return this.reduce((total, item) => total + (valueOf ? valueOf(item) : (item as unknown as number)), 0);
  }

  /**
   * Gives the mean of the items, or of a number from each. No items give `undefined`.
   * @example
   * stream([1, 2, 6]).average();
   * // => 3
   */
  average(this: Iterable<number>): number | undefined;
  average(valueOf: (item: T) => number): number | undefined;
  average(valueOf?: (item: T) => number): number | undefined {
    let count = 0;
    const total = this.sum((item) => {
      count++;
      return valueOf ? valueOf(item) : (item as unknown as number);
    });
    return count > 0 ? total / count : undefined;
  }

  minBy(keyOf: (item: T) => unknown): T | undefined {
    return this.run(bestStep(keyOf, false));
  }

  maxBy(keyOf: (item: T) => unknown): T | undefined {
    return this.run(bestStep(keyOf, true));
  }

  /**
   * Joins the items into a string, as an array's `join` does.
   * @example
   * stream([1, null, 3]).join("-");
   * // => "1--3"
   */
  join(separator?: string): string {
    return this.toArray().join(separator);
  }

  /**
   * Gives the first item, or `undefined` if there is none.
   * @example
   * stream([7, 8]).first();
   * // => 7
   */
  first(): T | undefined {
    return this.find(() => true);
  }

  /**
   * Gives the last item, or `undefined` if there is none.
   * @example
   * stream([7, 8]).last();
   * // => 8
   */
  last(): T | undefined {
    return this.reduce<T | undefined>((_, item) => item, undefined);
  }

  /**
   * Gives the first item that passes a test, or `undefined`.
   * @example
   * stream([1, 6, 8]).find((n) => n > 5);
   * // => 6
   */
  find<S extends T>(test: (item: T, index: number) => item is S): S | undefined;
  find(test: (item: T, index: number) => unknown): T | undefined;
  find(test: (item: T, index: number) => unknown): T | undefined {
    checkFunction(test);
    return this.run(findStep(test, true))[0];
  }

  /**
   * Says whether any item passes a test. It stops at the first that does.
   * @example
   * stream([1, 6]).some((n) => n > 5);
   * // => true
   */
  some(test: (item: T, index: number) => unknown): boolean {
    checkFunction(test);
    return this.run(findStep(test, true)).length > 0;
  }

  /**
   * Says whether all items pass a test. It stops at the first that does not.
   * @example
   * stream([1, 6]).every((n) => n > 5);
   * // => false
   */
  every(test: (item: T, index: number) => unknown): boolean {
    checkFunction(test);
    return this.run(findStep(test, false)).length === 0;
  }

  /**
   * Combines the items into one result. Without an initial value it starts from the first item, and no items are a TypeError.
   * @example
   * stream([2, 3, 4]).reduce((product, n) => product * n, 1);
   * // => 24
   */
  reduce(add: (result: T, item: T, index: number) => T): T;
  reduce<R>(add: (result: R, item: T, index: number) => R, initial: R): R;
  reduce<R>(add: (result: R, item: T, index: number) => R, ...initial: R[]): R {
    checkFunction(add);
    if (initial.length > 0) return this.run(reduceStep(add, initial[0] as R));
    return checkReduced(this.run(reduceStep(seededByFirst(add), END as unknown as R)));
  }

  /**
   * Runs an action on each item.
   * @example
   * const seen = [];
   * stream(["a", "b"]).forEach((letter, index) => seen.push(letter + index));
   * seen;
   * // => ["a0", "b1"]
   */
  forEach(action: (item: T, index: number) => unknown): void {
    checkFunction(action);
    this.run(reduceStep<T, unknown>((_, item, index) => action(item, index), undefined));
  }

  /**
   * Boils the items down with a collector: any object with `start()`, `add(container, item)`, which gives the container,
   * and perhaps `finish(container)`.
   * @example
   * stream([1, 2]).collect({ start: () => "", add: (text, n) => text + n, finish: (text) => `<${text}>` });
   * // => "<12>"
   */
  collect<C, R = C>(collector: Collector<T, C, R>): R {
    return finish(
      collector,
      this.reduce((container, item) => collector.add(container, item), collector.start()),
    );
  }
}
