import { onlyOnce } from "../core/checks";
import { END, ended } from "../core/cursor";
import {
  checkRate,
  chunksByWeightStep,
  chunksStep,
  limitPerWindowStep,
  pairwiseStep,
  type ShortChunk,
  type WeightLimits,
  windowsStep,
  type WithEnds,
  withEndsStep,
  type WithNeighbors,
  withNeighborsStep,
} from "../steps/lookahead";
import { AsyncStreamRuns } from "./runs";
import type { AsyncStream } from "./stream";
import { AsyncCursor, type AsyncSource, type Awaitable } from "./walk";

/** Milliseconds, from a clock that cannot be set back where the platform has one. */
function now(): number {
  return ((globalThis as { performance?: { now(): number } }).performance || Date).now();
}

export abstract class AsyncStreamLookahead<T> extends AsyncStreamRuns<T> {
  pairwise(): AsyncStream<[T, T]> {
    return this.pipe(pairwiseStep());
  }

  windows(size: number): AsyncStream<T[]> {
    return this.pipe(windowsStep(size));
  }

  chunks(size: number, short: ShortChunk = "keep"): AsyncStream<T[]> {
    return this.pipe(chunksStep(size, short));
  }

  chunksByWeight(weightOf: (item: T) => Awaitable<number>, limits: WeightLimits): AsyncStream<T[]> {
    return this.pipeAsking(
      (item) => weightOf(item),
      (weight) => chunksByWeightStep<T>(weight, limits),
    );
  }

  withEnds(): AsyncStream<WithEnds<T>> {
    return this.pipe(withEndsStep());
  }

  withNeighbors(): AsyncStream<WithNeighbors<T>> {
    return this.pipe(withNeighborsStep());
  }

  mapFirst<A>(first: (item: T) => A): AsyncStream<Awaited<A> | T>;
  mapFirst<A, B>(first: (item: T) => A, rest: (item: T) => B): AsyncStream<Awaited<A | B>>;
  mapFirst(first: (item: T) => unknown, rest?: (item: T) => unknown): AsyncStream<unknown> {
    if (rest) return this.map((item, index) => (index === 0 ? first(item) : rest(item)));
    return this.headTail((head, tail) => tail.prepend(first(head)));
  }

  headTail<R>(build: (head: T, tail: AsyncStream<T>) => Awaitable<AsyncSource<R>>): AsyncStream<R> {
    return this.handOver(async (source, walk) => {
      const head = await source.pull();
      return head === END ? new AsyncCursor<R>(ended) : this.openLast(await build(head, this.create(onlyOnce(source))), walk);
    });
  }

  /**
   * Lets at most `max` items through in each window of time, and drops the rest. A window opens at its first item and lasts `span`.
   * Without `timeOf`, an item's time is when it is read, and `span` is in milliseconds.
   * @example
   * await asyncStream(["a", "b", "c"]).limitPerWindow(2, 60000).toArray();
   * // => ["a", "b"]
   */
  limitPerWindow(max: number, span: number, timeOf: (item: T) => Awaitable<number> = now): AsyncStream<T> {
    checkRate(max, span);
    return this.pipeAsking(
      (item) => timeOf(item),
      (time) => limitPerWindowStep<T>(max, span, time),
    );
  }
}
