import { Cursor, ended, isSignal, type Step } from "../core/cursor";
import { abort, close, readIterable, type Walk } from "../core/walk";
import type { Stream } from "./stream";

/** What every operator is built on. Each family of operators extends the one before it, and `Stream` is the last. */
export abstract class StreamCore<T> implements Iterable<T> {
  /** Starts a walk. It reads no item. */
  protected readonly open: (walk: Walk) => Cursor<T>;

  constructor(open: (walk: Walk) => Cursor<T>) {
    this.open = open;
  }

  protected abstract create<R>(open: (walk: Walk) => Cursor<R>): Stream<R>;

  protected pipe<R>(step: Step<T, R>): Stream<R> {
    return this.create((walk) => new Cursor(step(this.open(walk))));
  }

  /** Makes a stream that, when first read, lets `begin` work on this one and choose the cursor that carries on. */
  protected handOver<R>(begin: (source: Cursor<T>, walk: Walk) => Cursor<R>): Stream<R> {
    return this.create((walk) => {
      const source = this.open(walk);
      return new Cursor<R>(ended, undefined, () => begin(source, walk));
    });
  }

  /** Opens the last part of a walk. A stream is opened directly, so that it can hand over in its turn. */
  protected openLast<R>(part: Iterable<R>, walk: Walk): Cursor<R> {
    return part instanceof StreamCore ? (part as StreamCore<R>).open(walk) : readIterable(part, walk);
  }

  protected run<R>(terminal: Step<T, R>): R {
    const walk: Walk = new Set();
    const errors: unknown[] = [];
    let result: unknown;
    try {
      result = terminal(this.open(walk))();
    } catch (error) {
      errors.push(error);
    }
    close(walk, errors);
    return result as R;
  }

  [Symbol.iterator](): IterableIterator<T> {
    const walk: Walk = new Set();
    try {
      return new StreamIterator(this.open(walk), walk);
    } catch (error) {
      return abort(walk, error);
    }
  }
}

class StreamIterator<T> implements IterableIterator<T> {
  private cursor: Cursor<T>;
  private readonly walk: Walk;

  constructor(cursor: Cursor<T>, walk: Walk) {
    this.cursor = cursor;
    this.walk = walk;
  }

  next(): IteratorResult<T> {
    let value: T | undefined;
    let done = true;
    try {
      const item = this.cursor.pull();
      if (!isSignal(item)) {
        value = item;
        done = false;
      }
    } catch (error) {
      this.stop([error]);
    }
    if (done) this.stop([]);
    // A result that is made in one place only can be optimised away in a for…of loop.
    return { value, done } as IteratorResult<T>;
  }

  return(): IteratorResult<T> {
    this.stop([]);
    return { value: undefined, done: true };
  }

  /** `yield*` passes on to this an error that is thrown into its generator. */
  throw(error: unknown): never {
    return this.stop([error]) as never;
  }

  [Symbol.iterator](): this {
    return this;
  }

  private stop(errors: unknown[]): void {
    this.cursor = new Cursor<T>(ended);
    close(this.walk, errors);
  }
}
