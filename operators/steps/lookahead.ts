import { checkLimit, checkSize } from "../core/checks";
import { END, isSignal, type Signal, type Step, WAIT } from "../core/cursor";
import { filterStep } from "./basics";
import { splitBeforeStep } from "./runs";

/** What `chunks` does with a last chunk that is not full. */
export type ShortChunk = "keep" | "drop" | "throw";

export interface WithEnds<T> {
  value: T;
  isFirst: boolean;
  isLast: boolean;
}

export interface WithNeighbors<T> {
  previous: T | undefined;
  value: T;
  next: T | undefined;
}

export interface Page<T> {
  items: T[];
  hasMore: boolean;
}

export function pairwiseStep<T>(): Step<T, [T, T]> {
  return (source) => {
    let held: T | Signal = END;
    return (gathered) => {
      for (let previous = held; ;) {
        const item = source.pull();
        if (isSignal(item)) {
          held = previous;
          return item;
        }
        if (!isSignal(previous)) {
          if (gathered === undefined) return [previous, (held = item)];
          gathered[gathered.length] = [previous, item];
        }
        previous = item;
      }
    };
  };
}

export function windowsStep<T>(size: number): Step<T, T[]> {
  checkSize("size", size);
  return (source) => {
    let held: T[] = [];
    return () => {
      for (;;) {
        const item = source.pull();
        if (isSignal(item)) return item;
        if (held.push(item) < size) continue;
        const full = held;
        held = full.slice(1);
        return full;
      }
    };
  };
}

export function chunksStep<T>(size: number, short: ShortChunk): Step<T, T[]> {
  checkSize("size", size);
  if (!["keep", "drop", "throw"].includes(short)) throw new RangeError(`expected "keep", "drop" or "throw", not ${short}`);
  return (source) => {
    let pending: T[] = [];
    return (gathered) => {
      for (let ready = source.pullMany(size); ready !== undefined; ready = source.pullMany(size)) {
        if (gathered === undefined) return ready;
        gathered[gathered.length] = ready;
      }
      const chunk = pending;
      pending = [];
      for (;;) {
        const item = source.pull();
        if (isSignal(item)) {
          if (item === WAIT) pending = chunk;
          if (item === WAIT || chunk.length === 0 || short === "drop") return item;
          if (short === "throw") throw new RangeError(`the last chunk has ${chunk.length} of ${size} items`);
          return chunk;
        }
        if (chunk.push(item) === size) return chunk;
      }
    };
  };
}

export interface WeightLimits {
  maxWeight: number;
  maxCount?: number;
}

export function chunksByWeightStep<T>(
  weightOf: (item: T) => number,
  { maxWeight, maxCount = Infinity }: WeightLimits,
): Step<T, T[]> {
  return (source) => {
    let count = 0;
    let total = 0;
    return splitBeforeStep((item: T) => {
      const weight = weightOf(item);
      const startsBatch = count >= maxCount || total + weight > maxWeight;
      count = startsBatch ? 1 : count + 1;
      total = startsBatch ? weight : total + weight;
      return startsBatch;
    })(source);
  };
}

/** Describes each item once the one after it is known. A neighbour that does not exist is a signal. */
function neighborsStep<T, R>(describe: (previous: T | Signal, value: T, next: T | Signal) => R): Step<T, R> {
  return (source) => {
    let before: T | Signal = END;
    let current: T | Signal = END;
    return () => {
      for (;;) {
        const next = source.pull();
        if (next === WAIT) return WAIT;
        const previous = before;
        const value = current;
        before = value;
        current = next;
        if (!isSignal(value)) return describe(previous, value, next);
        if (next === END) return END;
      }
    };
  };
}

export function withEndsStep<T>(): Step<T, WithEnds<T>> {
  return neighborsStep((previous, value, next) => ({ value, isFirst: isSignal(previous), isLast: isSignal(next) }));
}

export function withNeighborsStep<T>(): Step<T, WithNeighbors<T>> {
  const orUndefined = (item: T | Signal): T | undefined => (isSignal(item) ? undefined : item);
  return neighborsStep((previous, value, next) => ({ previous: orUndefined(previous), value, next: orUndefined(next) }));
}

export function checkRate(max: number, span: number): void {
  checkLimit("max", max, 1);
  if (!(span > 0)) throw new RangeError(`span must be above 0, not ${span}`);
}

export function limitPerWindowStep<T>(max: number, span: number, timeOf: (item: T) => number): Step<T, T> {
  return (source) => {
    let opened = 0;
    let count = 0;
    return filterStep<T>((item) => {
      const time = timeOf(item);
      if (count === 0 || time - opened >= span) {
        opened = time;
        count = 0;
      }
      return count++ < max;
    })(source);
  };
}

/** Makes a page from up to `limit + 1` items. */
export function toPage<T>(items: T[], limit: number): Page<T> {
  return { items, hasMore: items.splice(limit).length > 0 };
}
