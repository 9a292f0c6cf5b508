import { hasMethod } from "../core/checks";
import { END } from "../core/cursor";
import type { Walk } from "../core/walk";

export type Awaitable<T> = T | PromiseLike<T>;

/** What `for await` accepts. */
export type AsyncSource<T> = AsyncIterable<T> | Iterable<Awaitable<T>>;

/** A position in an asynchronous walk. It gives whatever `produce` makes, and then turns into its `successor`. */
export class AsyncCursor<T> {
  private produce: () => Awaitable<T | typeof END>;
  private successor: (() => Awaitable<AsyncCursor<T>>) | undefined;

  constructor(produce: () => Awaitable<T | typeof END>, successor?: () => Awaitable<AsyncCursor<T>>) {
    this.produce = produce;
    this.successor = successor;
  }

  /** Must not be called again before its promise has settled. */
  async pull(): Promise<T | typeof END> {
    // Pausing before going upstream keeps the stack flat, however long the pipeline.
    await undefined;
    for (;;) {
      const item = await this.produce();
      if (item !== END || this.successor === undefined) return item;
      Object.assign(this, await this.successor());
    }
  }
}

/** Closes every iterator, newest first, and throws the first of `errors` or else the first error from closing. */
export async function closeAsync(walk: Walk, errors: unknown[] = []): Promise<void> {
  for (const iterator of [...walk].reverse()) {
    try {
      if (walk.delete(iterator) && iterator.return) await iterator.return();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors[0];
}

export function isAsyncSource(source: unknown): source is AsyncSource<unknown> {
  return hasMethod(source, Symbol.asyncIterator) || hasMethod(source, Symbol.iterator);
}

export function checkAsyncSource(source: unknown): void {
  if (!isAsyncSource(source)) throw new TypeError(`expected an iterable or async iterable, not ${typeof source}`);
}

export function readAsyncSource<T>(source: AsyncSource<T>, walk: Walk): AsyncCursor<T> {
  if (hasMethod(source, Symbol.asyncIterator))
    return readAsyncIterator((source as AsyncIterable<T>)[Symbol.asyncIterator](), walk);
  return readAsyncIterator((source as Iterable<Awaitable<T>>)[Symbol.iterator](), walk);
}

export function readAsyncIterator<T>(iterator: AsyncIterator<T> | Iterator<Awaitable<T>>, walk: Walk): AsyncCursor<T> {
  walk.add(iterator);
  return new AsyncCursor<T>(async () => {
    if (!walk.has(iterator)) return END;
    // As in for await, an iterator that ends or throws is not closed.
    let done = true;
    try {
      const result = await iterator.next();
      if (result.done) return END;
      done = false;
      return result.value;
    } finally {
      if (done) walk.delete(iterator);
    }
  });
}
