import { Cursor, END, ended, type Signal, type Step, WAIT } from "../core/cursor";
import type { Walk } from "../core/walk";
import type { AsyncStream } from "./stream";
import { AsyncCursor, type AsyncSource, type Awaitable, closeAsync, readAsyncSource } from "./walk";

/** Runs a synchronous step over an asynchronous source: whenever the step has to wait, it is fed one more item. */
function drive<T, R>(source: AsyncCursor<T>, step: Step<T, R>): () => Promise<R | typeof END> {
  let arrived: T | Signal = WAIT;
  const produce = step(
    new Cursor<T>(() => {
      const item = arrived;
      if (item !== END) arrived = WAIT;
      return item;
    }),
  );
  return async () => {
    for (;;) {
      const result = produce();
      if (result !== WAIT) return result;
      arrived = await source.pull();
    }
  };
}

/** Makes a step from a stand-in for its callback, which gives the callback's awaited answer for the current item. */
type Answered<T, A, R> = (answer: () => A) => Step<T, R>;

/** Lets a synchronous step use an asynchronous callback, by awaiting the callback before the step sees the item. */
function driveAsking<T, A, R>(
  source: AsyncCursor<T>,
  ask: (item: T, index: number) => Awaitable<A>,
  step: Answered<T, A, R>,
): () => Promise<R | typeof END> {
  let answer: A;
  let index = 0;
  const asked = new AsyncCursor<T>(async () => {
    const item = await source.pull();
    if (item !== END) answer = await ask(item, index++);
    return item;
  });
  return drive(
    asked,
    step(() => answer),
  );
}

/** What every operator is built on. Each family of operators extends the one before it, and `AsyncStream` is the last. */
export abstract class AsyncStreamCore<T> implements AsyncIterable<T> {
  /** Starts a walk. It reads no item. */
  protected readonly open: (walk: Walk) => AsyncCursor<T>;

  constructor(open: (walk: Walk) => AsyncCursor<T>) {
    this.open = open;
  }

  protected abstract create<R>(open: (walk: Walk) => AsyncCursor<R>): AsyncStream<R>;

  /** Builds the stream anew for each walk, so that its callbacks can keep state. */
  protected perWalk<R>(build: () => AsyncSource<R>): AsyncStream<R> {
    return this.create((walk) => this.openLast(build(), walk));
  }

  protected pipe<R>(step: Step<T, R>): AsyncStream<R> {
    return this.create((walk) => new AsyncCursor(drive(this.open(walk), step)));
  }

  protected pipeAsking<A, R>(ask: (item: T, index: number) => Awaitable<A>, step: Answered<T, A, R>): AsyncStream<R> {
    return this.create((walk) => new AsyncCursor(driveAsking(this.open(walk), ask, step)));
  }

  /** Makes a stream that, when first read, lets `begin` work on this one and choose the cursor that carries on. */
  protected handOver<R>(begin: (source: AsyncCursor<T>, walk: Walk) => Awaitable<AsyncCursor<R>>): AsyncStream<R> {
    return this.create((walk) => {
      const source = this.open(walk);
      return new AsyncCursor<R>(ended, () => begin(source, walk));
    });
  }

  /** Opens the last part of a walk. A stream is opened directly, so that it can hand over in its turn. */
  protected openLast<R>(part: AsyncSource<R>, walk: Walk): AsyncCursor<R> {
    return part instanceof AsyncStreamCore ? (part as AsyncStreamCore<R>).open(walk) : readAsyncSource(part, walk);
  }

  protected async consume<R>(use: (source: AsyncCursor<T>) => Promise<R | typeof END>): Promise<R> {
    const walk: Walk = new Set();
    const errors: unknown[] = [];
    let result: unknown;
    try {
      result = await use(this.open(walk));
    } catch (error) {
      errors.push(error);
    }
    await closeAsync(walk, errors);
    return result as R;
  }

  protected run<R>(terminal: Step<T, R>): Promise<R> {
    return this.consume((source) => drive(source, terminal)());
  }

  protected runAsking<A, R>(ask: (item: T, index: number) => Awaitable<A>, terminal: Answered<T, A, R>): Promise<R> {
    return this.consume((source) => driveAsking(source, ask, terminal)());
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    const walk: Walk = new Set();
    let cursor = this.open(walk);
    let queue: Promise<unknown> = Promise.resolve();

    // Calls may overlap, so each waits for the one before it.
    const inTurn = (task: () => Promise<IteratorResult<T>>): Promise<IteratorResult<T>> => {
      const result = queue.then(task);
      queue = result.catch(ended);
      return result;
    };
    const stop = async (errors: unknown[]): Promise<IteratorResult<T>> => {
      cursor = new AsyncCursor<T>(ended);
      await closeAsync(walk, errors);
      return { value: undefined, done: true };
    };
    const advance = (): Promise<IteratorResult<T>> =>
      cursor.pull().then(
        (item) => (item === END ? stop([]) : { value: item, done: false }),
        (error) => stop([error]),
      );

    const iterator: AsyncIterableIterator<T> = {
      [Symbol.asyncIterator]: () => iterator,
      next: () => inTurn(advance),
      return: () => inTurn(() => stop([])),
      throw: (error: unknown) => inTurn(() => stop([error])),
    };
    return iterator;
  }
}
