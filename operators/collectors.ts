import { type Collector, finish } from "./core/collector";

export type { Collector } from "./core/collector";

/**
 * Counts the items.
 * @example
 * stream(["ant", "bee", "asp"]).groupBy((word) => word[0], counting());
 * // => new Map([["a", 2], ["b", 1]])
 */
export function counting(): Collector<unknown, number> {
  return { start: () => 0, add: (count) => count + 1 };
}

/**
 * Gathers the items into an array.
 * @example
 * stream(["ant", "bee", "aphid"]).groupBy((word) => word[0], mapping((word) => word.length, listing()));
 * // => new Map([["a", [3, 5]], ["b", [3]]])
 */
export function listing<T>(): Collector<T, T[]> {
  return { start: () => [], add: (list, item) => (list.push(item), list) };
}

/**
 * Adds up a number from each item.
 * @example
 * stream(["ant", "bee", "aphid"]).groupBy((word) => word[0], summing((word) => word.length));
 * // => new Map([["a", 8], ["b", 3]])
 */
export function summing<T>(valueOf: (item: T) => number): Collector<T, number> {
  return { start: () => 0, add: (total, item) => total + valueOf(item) };
}

/**
 * Says whether any item passes a test. After one has, it tests no more.
 * @example
 * stream([1, 2, 13]).groupBy((n) => n % 2, anyMatch((n) => n > 10));
 * // => new Map([[1, true], [0, false]])
 */
export function anyMatch<T>(test: (item: T) => unknown): Collector<T, boolean> {
  return { start: () => false, add: (found, item) => found || Boolean(test(item)) };
}

/**
 * Transforms each item on its way to another collector.
 * @example
 * stream(["1", "22"]).collect(mapping(Number, summing((n) => n)));
 * // => 23
 */
export function mapping<T, U, C, R = C>(transform: (item: T) => U, collector: Collector<U, C, R>): Collector<T, C, R> {
  return {
    start: () => collector.start(),
    add: (container, item) => collector.add(container, transform(item)),
    finish: (container) => finish(collector, container),
  };
}

type Collected<C> = C extends Collector<never, infer Container, infer R> ? ("finish" extends keyof C ? R : Container) : never;

/**
 * Runs several collectors in one pass, and gives their results under the same names.
 * @example
 * stream([3, 4]).collect(teeing({ count: counting(), total: summing((n) => n) }));
 * // => { count: 2, total: 7 }
 */
export function teeing<T, Parts>(
  collectors: Parts & Record<string, Collector<T, unknown, unknown>>,
): Collector<T, unknown[], { [Name in keyof Parts]: Collected<Parts[Name]> }> {
  const parts = Object.entries<Collector<T, unknown, unknown>>(collectors);
  return {
    start: () => parts.map(([, part]) => part.start()),
    add(containers, item) {
      parts.forEach(([, part], index) => (containers[index] = part.add(containers[index], item)));
      return containers;
    },
    finish: (containers) =>
      Object.assign({}, ...parts.map(([name, part], index) => ({ [name]: finish(part, containers[index]) }))),
  };
}
