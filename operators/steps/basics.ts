import { type Compare } from "../core/compare";
import { END, type Fused, isSignal, type Step } from "../core/cursor";

export function mapStep<T, R>(transform: (item: T, index: number) => R): Step<T, R> {
  return (source) => {
    let index = 0;
    return (gathered) => {
      for (;;) {
        const item = source.pull();
        if (isSignal(item)) return item;
        const result = transform(item, index++);
        if (gathered === undefined) return result;
        gathered[gathered.length] = result;
      }
    };
  };
}

export function nothingFused<T>(): Fused<T> {
  return { filters: [], transform: undefined };
}

/** `fused` may be added to between pulls. */
export function filterStep<T>(test: (item: T, index: number) => unknown, fused: Fused<T> = nothingFused()): Step<T, T> {
  return (source) => {
    let index = 0;
    let passed = 0;
    return (gathered) => {
      const { filters, transform } = fused;
      for (;;) {
        const item = source.pull();
        if (isSignal(item)) return item;
        if (!test(item, index++) || (filters.length > 0 && !passesAll(filters, item))) continue;
        const result = transform === undefined ? item : (transform(item, passed++) as T);
        if (gathered === undefined) return result;
        gathered[gathered.length] = result;
      }
    };
  };
}

function passesAll<T>(filters: Fused<T>["filters"], item: T): boolean {
  for (const filter of filters) {
    const test = filter.test;
    if (!test(item, filter.index++)) return false;
  }
  return true;
}

export function isPresent<T>(item: T): item is NonNullable<T> {
  return item !== null && item !== undefined;
}

export function takeStep<T>(count: number): Step<T, T> {
  return (source) => {
    let left = count;
    return () => {
      const item = left > 0 ? source.pull() : END;
      if (!isSignal(item)) left--;
      return item;
    };
  };
}

export function takeWhileStep<T>(test: (item: T) => unknown): Step<T, T> {
  return (source) => {
    let taking = true;
    return () => {
      const item = taking ? source.pull() : END;
      if (isSignal(item) || test(item)) return item;
      taking = false;
      return END;
    };
  };
}

export function intersperseStep<T, S>(separator: S): Step<T, T | S> {
  return (source) => {
    let started = false;
    const held: T[] = [];
    return () => {
      if (held.length > 0) return held.pop() as T;
      const item = source.pull();
      if (isSignal(item)) return item;
      if (started) held.push(item);
      started = true;
      return held.length > 0 ? separator : item;
    };
  };
}

export function distinctStep<T>(keyOf: (item: T) => unknown): Step<T, T> {
  return (source) => {
    const seen = new Set<unknown>();
    return filterStep<T>((item) => seen.size < seen.add(keyOf(item)).size)(source);
  };
}

/** Reads `keys` when it is first asked and never again, so that a one-shot iterator serves every walk. */
export function membership(keys: Iterable<unknown>): (key: unknown) => boolean {
  let set: Set<unknown> | undefined;
  return (key) => (set || (set = new Set(keys))).has(key);
}

export function sortItems<T>(items: T[], compare: Compare<T>): T[] {
  if (!(items as unknown[]).includes(undefined)) return items.sort(compare);
  // An array's sort puts undefined last without asking the comparator.
  const boxes = items.map((item) => ({ item }));
  return boxes.sort((a, b) => compare(a.item, b.item)).map((box) => box.item);
}
