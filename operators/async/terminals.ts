import { checkFunction, checkLimit } from "../core/checks";
import { type Collector, finish } from "../core/collector";
import { type Compare, naturalOrder } from "../core/compare";
import { END } from "../core/cursor";
import { type Page, toPage } from "../steps/lookahead";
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
import { AsyncStreamLookahead } from "./lookahead";
import type { Awaitable } from "./walk";

export abstract class AsyncStreamTerminals<T> extends AsyncStreamLookahead<T> {
  toArray(): Promise<T[]> {
    return this.run(toArrayStep());
  }

  toSet(): Promise<Set<T>> {
    return this.reduce((set, item) => set.add(item), new Set<T>());
  }

  toMap<K, V>(
    keyOf: (item: T) => Awaitable<K>,
    valueOf: (item: T) => Awaitable<V>,
    merge?: (old: V, next: V) => Awaitable<V>,
  ): Promise<Map<K, V>> {
    return this.reduce(async (map, item) => {
      const key = await keyOf(item);
      const value = await valueOf(item);
      return map.set(key, merge && map.has(key) ? await merge(map.get(key) as V, value) : value);
    }, new Map<K, V>());
  }

  groupBy<K>(keyOf: (item: T) => Awaitable<K>): Promise<Map<K, T[]>>;
  groupBy<K, C, R = C>(keyOf: (item: T) => Awaitable<K>, collector: Collector<T, C, R>): Promise<Map<K, R>>;
  groupBy<K>(keyOf: (item: T) => Awaitable<K>, collector?: Collector<T, unknown, unknown>): Promise<Map<K, unknown>> {
    return this.runAsking(
      (item) => keyOf(item),
      (key) => groupStep<T, K>(key, false, collector),
    );
  }

  groupByEach<K>(keysOf: (item: T) => Awaitable<Iterable<K>>): Promise<Map<K, T[]>>;
  groupByEach<K, C, R = C>(keysOf: (item: T) => Awaitable<Iterable<K>>, collector: Collector<T, C, R>): Promise<Map<K, R>>;
  groupByEach<K>(
    keysOf: (item: T) => Awaitable<Iterable<K>>,
    collector?: Collector<T, unknown, unknown>,
  ): Promise<Map<K, unknown>> {
    return this.runAsking(
      (item) => keysOf(item),
      (keys) => groupStep<T, K>(keys, true, collector),
    );
  }

  partition<S extends T>(test: (item: T) => item is S): Promise<[S[], Exclude<T, S>[]]>;
  partition(test: (item: T) => unknown): Promise<[T[], T[]]>;
  partition(test: (item: T) => unknown): Promise<[T[], T[]]> {
    return this.runAsking(
      (item) => test(item),
      (passes) => partitionStep<T>(passes),
    );
  }

  partitionApart(conflict: (member: T, item: T) => unknown): Promise<T[][]> {
    const fits = async (group: T[], item: T): Promise<boolean> => {
      for (const member of group) if (await conflict(member, item)) return false;
      return true;
    };
    return this.reduce<T[][]>(async (groups, item) => {
      let index = 0;
      while (index < groups.length && !(await fits(groups[index] as T[], item))) index++;
      (groups[index] || (groups[index] = [])).push(item);
      return groups;
    }, []);
  }

  takeWithMore(limit: number): Promise<Page<T>> {
    checkLimit("limit", limit, 0);
    return this.take(limit + 1)
      .toArray()
      .then((items) => toPage(items, limit));
  }

  async isSorted(compare: Compare<T> = naturalOrder): Promise<boolean> {
    return !(await this.pairwise().some((pair) => compare(pair[0], pair[1]) > 0));
  }

  longestStreak(test: (item: T) => unknown): Promise<number> {
    let length = 0;
    return this.reduce(async (longest, item) => Math.max(longest, (length = (await test(item)) ? length + 1 : 0)), 0);
  }

  longestRun(together: (previous: T, next: T) => unknown): Promise<number> {
    return this.foldNeighbors<number>(
      () => 1,
      (_, previous, next) => together(previous, next),
      (length) => length + 1,
    ).reduce((longest, length) => Math.max(longest, length), 0);
  }

  count(test?: (item: T) => unknown): Promise<number> {
    return this.reduce(async (count, item) => (!test || (await test(item)) ? count + 1 : count), 0);
  }

  sum(this: AsyncIterable<number>): Promise<number>;
  sum(valueOf: (item: T) => Awaitable<number>): Promise<number>;
  sum(valueOf?: (item: T) => Awaitable<number>): Promise<number> {
    return this.reduce(async (total, item) => total + (valueOf ? await valueOf(item) : (item as unknown as number)), 0);
  }

  average(this: AsyncIterable<number>): Promise<number | undefined>;
  average(valueOf: (item: T) => Awaitable<number>): Promise<number | undefined>;
  async average(valueOf?: (item: T) => Awaitable<number>): Promise<number | undefined> {
    let count = 0;
    const total = await this.tap(() => count++).sum((item) => (valueOf ? valueOf(item) : (item as unknown as number)));
    return count > 0 ? total / count : undefined;
  }

  minBy(keyOf: (item: T) => unknown): Promise<T | undefined> {
    return this.runAsking(
      (item) => keyOf(item),
      (key) => bestStep<T, unknown>(key, false),
    );
  }

  maxBy(keyOf: (item: T) => unknown): Promise<T | undefined> {
    return this.runAsking(
      (item) => keyOf(item),
      (key) => bestStep<T, unknown>(key, true),
    );
  }

  async join(separator?: string): Promise<string> {
    return (await this.toArray()).join(separator);
  }

  first(): Promise<T | undefined> {
    return this.find(() => true);
  }

  last(): Promise<T | undefined> {
    return this.reduce<T | undefined>((_, item) => item, undefined);
  }

  find<S extends T>(test: (item: T, index: number) => item is S): Promise<S | undefined>;
  find(test: (item: T, index: number) => unknown): Promise<T | undefined>;
  async find(test: (item: T, index: number) => unknown): Promise<T | undefined> {
    return (await this.search(test, true))[0];
  }

  async some(test: (item: T, index: number) => unknown): Promise<boolean> {
    return (await this.search(test, true)).length > 0;
  }

  async every(test: (item: T, index: number) => unknown): Promise<boolean> {
    return (await this.search(test, false)).length === 0;
  }

  reduce(add: (result: T, item: T, index: number) => Awaitable<T>): Promise<T>;
  reduce<R>(add: (result: R, item: T, index: number) => Awaitable<R>, initial: R): Promise<R>;
  async reduce<R>(add: (result: R, item: T, index: number) => Awaitable<R>, ...initial: R[]): Promise<R> {
    checkFunction(add);
    const next = seededByFirst<T, Awaitable<R>>(add as (result: Awaitable<R>, item: T, index: number) => Awaitable<R>);
    let result = (initial.length > 0 ? initial[0] : END) as R;
    await this.forEach(async (item, index) => (result = await next(result, item, index)));
    return checkReduced(result);
  }

  async forEach(action: (item: T, index: number) => unknown): Promise<void> {
    checkFunction(action);
    await this.consume(async (source) => {
      let index = 0;
      for (let item = await source.pull(); item !== END; item = await source.pull()) await action(item, index++);
    });
  }

  async collect<C, R = C>(collector: Collector<T, C, R>): Promise<R> {
    const add = (container: C, item: T): C => collector.add(container, item);
    return finish(collector, await this.run(reduceStep(add, collector.start())));
  }

  private search(test: (item: T, index: number) => unknown, wanted: boolean): Promise<T[]> {
    checkFunction(test);
    return this.runAsking(test, (passes) => findStep<T>(passes, wanted));
  }
}
