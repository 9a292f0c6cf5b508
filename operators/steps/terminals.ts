import { type Collector, finish } from "../core/collector";
import { END, isSignal, type Step } from "../core/cursor";

// A terminal is a step that is asked for just one result.

export function toArrayStep<T>(): Step<T, T[]> {
  return (source) => {
    const items: T[] = [];
    return () => {
      for (;;) {
        const item = source.pull(items);
        if (isSignal(item)) return item === END ? items : item;
        items[items.length] = item;
      }
    };
  };
}

export function reduceStep<T, R>(add: (result: R, item: T, index: number) => R, initial: R): Step<T, R> {
  return (source) => {
    let result = initial;
    let index = 0;
    return () => {
      for (;;) {
        const item = source.pull();
        if (isSignal(item)) return item === END ? result : item;
        result = add(result, item, index++);
      }
    };
  };
}

/** Makes a reducer that takes its first item as the result so far, if it is started with `END`. */
export function seededByFirst<T, R>(add: (result: R, item: T, index: number) => R): typeof add {
  return (result, item, index) => (isSignal(result) ? (item as unknown as R) : add(result, item, index));
}

export function checkReduced<R>(result: R): R {
  if (isSignal(result)) throw new TypeError("reduce of an empty stream needs an initial value");
  return result;
}

/** Stops at the first item whose test is as truthy as `wanted`. The item comes in a box, as it may be undefined. */
export function findStep<T>(test: (item: T, index: number) => unknown, wanted: boolean): Step<T, T[]> {
  return (source) => {
    let index = 0;
    return () => {
      for (;;) {
        const item = source.pull();
        if (isSignal(item)) return item === END ? [] : item;
        if (!test(item, index++) !== wanted) return [item];
      }
    };
  };
}

export function bestStep<T, K>(keyOf: (item: T) => K, greatest: boolean): Step<T, T | undefined> {
  return (source) => {
    let best: { item: T; key: K } | undefined;
    return () => {
      for (;;) {
        const item = source.pull();
        if (isSignal(item)) return item === END ? best && best.item : item;
        const key = keyOf(item);
        if (!best || (greatest ? key > best.key : key < best.key)) best = { item, key };
      }
    };
  };
}

export function partitionStep<T>(test: (item: T) => unknown): Step<T, [T[], T[]]> {
  const add = (parts: [T[], T[]], item: T): [T[], T[]] => {
    parts[test(item) ? 0 : 1].push(item);
    return parts;
  };
  return (source) => reduceStep(add, [[], []])(source);
}

/** Groups by the key that `keyOf` gives or, with `many`, by each of the keys that it gives. */
export function groupStep<T, K>(
  keyOf: (item: T) => K | Iterable<K>,
  many: boolean,
  collector: Collector<T, unknown, unknown> | undefined,
): Step<T, Map<K, unknown>> {
  return (source) => {
    const groups = new Map<K, unknown>();
    return () => {
      for (;;) {
        const item = source.pull();
        if (isSignal(item)) {
          if (item !== END) return item;
          if (collector) groups.forEach((container, key) => groups.set(key, finish(collector, container)));
          return groups;
        }
        if (!many) addToGroup(groups, keyOf(item) as K, item, collector);
        else for (const key of keyOf(item) as Iterable<K>) addToGroup(groups, key, item, collector);
      }
    };
  };
}

function addToGroup<T, K>(groups: Map<K, unknown>, key: K, item: T, collector: Collector<T, unknown, unknown> | undefined): void {
  const group = groups.get(key) as T[] | undefined;
  if (collector) groups.set(key, collector.add(group !== undefined || groups.has(key) ? group : collector.start(), item));
  else if (group === undefined) groups.set(key, [item]);
  else group[group.length] = item;
}
