import { sameValueZero } from "../core/compare";
import { END, isSignal, type Signal, type Step, WAIT } from "../core/cursor";
import { filterStep } from "./basics";

/**
 * Starts a new group at each item whose mark does not go `together` with the mark before it.
 * The mark is the item's key or, without `keyOf`, the item. A callback is left out, not defaulted, as a call is the main cost.
 */
export function groupRunsStep<T>(
  keyOf: ((item: T) => unknown) | undefined,
  together?: (previous: T, next: T) => unknown,
): Step<T, T[]> {
  return (source) => {
    let heldRun: T[] | undefined;
    let heldMark: unknown;
    return (gathered) => {
      let run = heldRun;
      for (let previous = heldMark, mark; ; previous = mark) {
        const item = source.pull();
        if (isSignal(item)) {
          heldRun = item === WAIT ? run : undefined;
          heldMark = previous;
          return item === WAIT || run === undefined ? item : run;
        }
        mark = keyOf === undefined ? item : keyOf(item);
        if (run !== undefined) {
          if (together === undefined ? sameValueZero(previous, mark) : together(previous as T, item)) {
            run[run.length] = item;
            continue;
          }
          if (gathered === undefined) {
            heldRun = [item];
            heldMark = mark;
            return run;
          }
          gathered[gathered.length] = run;
        }
        run = [item];
      }
    };
  };
}

/** Runs of items whose keys are `===`, each with its key and the position of its first item. */
export function sectionsStep<T, K>(keyOf: (item: T) => K): Step<T, { key: K; run: [T, ...T[]]; start: number }> {
  return (source) => {
    let open: { key: K; run: [T, ...T[]]; start: number } | undefined;
    return () => {
      for (;;) {
        const item = source.pull();
        const last = open;
        if (isSignal(item)) {
          if (item === END) open = undefined;
          return item === END && last ? last : item;
        }
        const key = keyOf(item);
        if (last && key === last.key) last.run.push(item);
        else open = { key, run: [item], start: last ? last.start + last.run.length : 0 };
        if (last && last !== open) return last;
      }
    };
  };
}

/** Boils each run down to one result, without holding its items. */
export function foldRunsStep<T, R>(
  start: (first: T) => R,
  together: (result: R, previous: T, next: T) => unknown,
  add: (result: R, next: T) => R,
): Step<T, R> {
  return (source) => {
    let run: { result: R; previous: T } | undefined;
    /** The item that ended the last run. Its own run starts only once that one has been used. */
    let first: T | Signal = WAIT;
    return () => {
      if (first === WAIT) first = source.pull();
      if (isSignal(first)) return first;
      if (!run) run = { result: start(first), previous: first };
      for (;;) {
        const item = source.pull();
        if (item === WAIT) return WAIT;
        const result = run.result;
        if (isSignal(item) || !together(result, run.previous, item)) {
          first = item;
          run = undefined;
          return result;
        }
        run.result = add(result, item);
        run.previous = item;
      }
    };
  };
}

export function append<T>(items: T[], item: T): T[] {
  items.push(item);
  return items;
}

export function dedupeByStep<T>(keyOf: (item: T) => unknown): Step<T, T> {
  return (source) => {
    let key: unknown = END;
    return filterStep((item: T) => !sameValueZero(key, (key = keyOf(item))))(source);
  };
}

export function splitBeforeStep<T>(startsGroup: (item: T) => unknown): Step<T, T[]> {
  return (source) => {
    let group: T[] = [];
    return () => {
      for (;;) {
        const item = source.pull();
        if (isSignal(item)) return item === END && group.length > 0 ? group.splice(0) : item;
        if (startsGroup(item) && group.length > 0) {
          const finished = group;
          group = [item];
          return finished;
        }
        group.push(item);
      }
    };
  };
}

export function splitAfterStep<T>(endsGroup: (item: T) => unknown): Step<T, T[]> {
  return (source) => {
    const group: T[] = [];
    return () => {
      for (;;) {
        const item = source.pull();
        if (isSignal(item)) return item === END && group.length > 0 ? group.splice(0) : item;
        group.push(item);
        if (endsGroup(item)) return group.splice(0);
      }
    };
  };
}

export function splitOnStep<T>(isDelimiter: (item: T) => unknown): Step<T, T[]> {
  return (source) => {
    const group: T[] = [];
    let done = false;
    return () => {
      while (!done) {
        const item = source.pull();
        if (item === WAIT) return WAIT;
        done = item === END;
        if (isSignal(item) || isDelimiter(item)) return group.splice(0);
        group.push(item);
      }
      return END;
    };
  };
}
