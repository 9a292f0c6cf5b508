import type { Walk } from "../core/walk";
import { AsyncStreamTerminals } from "./terminals";
import { type AsyncCursor, type AsyncSource, checkAsyncSource, readAsyncSource } from "./walk";

/** A lazy sequence of items that take time to arrive. Each walk starts afresh from the source. */
export class AsyncStream<T> extends AsyncStreamTerminals<T> {
  protected create<R>(open: (walk: Walk) => AsyncCursor<R>): AsyncStream<R> {
    return new AsyncStream(open);
  }
}

/**
 * Makes a lazy stream of anything that `for await` accepts. It has the methods of `stream`, and its terminals give promises.
 * Callbacks may be async, and are awaited one at a time; comparators and collectors must be synchronous.
 * @example
 * async function* pages() { yield [1, 2]; yield [3]; }
 * await asyncStream(pages()).flatMap((page) => page).filter(async (n) => n > 1).toArray();
 * // => [2, 3]
 */
export function asyncStream<T>(source: AsyncSource<T>): AsyncStream<Awaited<T>> {
  checkAsyncSource(source);
  const result = source instanceof AsyncStream ? source : new AsyncStream((walk) => readAsyncSource(source, walk));
  return result as AsyncStream<Awaited<T>>;
}
