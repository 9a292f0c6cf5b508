import { sameValueZero } from "../core/compare";
import { END, isSignal, type Step, WAIT } from "../core/cursor";
import { filterStep } from "./basics";

/** Starts a new group at each item for which `together(previous, item)` is falsy. */
export function groupRunsStep<T>(together: (previous: T, next: T) => unknown): Step<T, T[]> {
  return (source) => {
    let pending: T[] | undefined;
    return () => {
      let run = pending;
      for (;;) {
        const item = source.pull();
        if (isSignal(item)) {
          pending = item === WAIT ? run : undefined;
          return item === WAIT || run === undefined ? item : run;
        }
        if (run === undefined) run = [item];
        else if (together(run[run.length - 1] as T, item)) run.push(item);
        else {
          pending = [item];
          return run;
        }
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
    return () => {
      for (;;) {
        const item = source.pull();
        if (item === WAIT) return WAIT;
        if (run && !isSignal(item) && together(run.result, run.previous, item)) {
          run.result = add(run.result, item);
          run.previous = item;
          continue;
        }
        const finished = run;
        run = isSignal(item) ? undefined : { result: start(item), previous: item };
        if (finished) return finished.result;
        if (!run) return END;
      }
    };
  };
}

export function append<T>(items: T[], item: T): T[] {
  items.push(item);
  return items;
}

/** Gives a test of whether an item's key differs from that of the item before it. The first item's does. */
function keyChanges<T>(keyOf: (item: T) => unknown): (item: T) => boolean {
  let key: unknown = END;
  return (item) => !sameValueZero(key, (key = keyOf(item)));
}

export function groupRunsByStep<T>(keyOf: (item: T) => unknown): Step<T, T[]> {
  return (source) => splitBeforeStep(keyChanges(keyOf))(source);
}

export function dedupeByStep<T>(keyOf: (item: T) => unknown): Step<T, T> {
  return (source) => filterStep(keyChanges(keyOf))(source);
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
