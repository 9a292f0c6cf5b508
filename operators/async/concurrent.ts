import { checkLimit } from "../core/checks";
import { END, ended } from "../core/cursor";
import type { Walk } from "../core/walk";
import { AsyncCursor, type Awaitable, closeAsync } from "./walk";

export interface ConcurrencyOptions {
  /** How many items may be under way at once. */
  limit: number;
  /** Whether results keep the order of their items, as by default, or come as they finish. */
  ordered?: boolean | undefined;
}

export function checkConcurrency({ limit, ordered = true }: ConcurrencyOptions): ConcurrencyOptions {
  checkLimit("limit", limit, 1);
  return { limit, ordered };
}

export function concurrentCursor<T, R>(
  open: (walk: Walk) => AsyncCursor<T>,
  walk: Walk,
  transform: (item: T) => Awaitable<R>,
  { limit, ordered }: ConcurrencyOptions,
): AsyncCursor<R> {
  /** Settled tasks, by their place in the output. */
  const settled = new Map<number, Promise<R>>();
  let started = 0;
  let finished = 0;
  let delivered = 0;
  let accepting = true;
  let reading: Promise<void> | undefined;
  let wake: () => unknown = ended;

  // A read may be under way when the walk stops, and go on to open more, so the source has a walk of its own.
  const upstream: Walk = new Set();
  walk.add({
    return() {
      accepting = false;
      if (reading) reading.then(() => closeAsync(upstream)).catch(ended);
      return closeAsync(upstream);
    },
  });
  const source = open(upstream);

  function track(task: Promise<R>): void {
    const place = started++;
    const settle = (succeeded: boolean): void => {
      if (!succeeded) accepting = false;
      settled.set(ordered ? place : finished++, task);
      wake();
    };
    task.then(
      () => settle(true),
      () => settle(false),
    );
  }

  // This runs beside the consumer, so that a slow source does not hold back a finished result.
  async function fill(): Promise<void> {
    try {
      do {
        const item = await source.pull();
        if (item === END) accepting = false;
        else if (accepting) track(Promise.resolve(transform(item)));
      } while (hasRoom());
    } catch (error) {
      accepting = false;
      track(Promise.reject(error));
    }
    reading = undefined;
    wake();
  }

  function hasRoom(): boolean {
    return accepting && started - delivered < limit;
  }

  return new AsyncCursor<R>(async () => {
    for (;;) {
      if (!reading && hasRoom()) reading = fill();
      const task = settled.get(delivered);
      if (task) {
        settled.delete(delivered++);
        return task;
      }
      if (!reading && delivered === started) return END;
      await new Promise<void>((resolve) => (wake = resolve));
    }
  });
}
