import { onlyOnce } from "../core/checks";
import { Cursor, ended, isSignal } from "../core/cursor";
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
import { StreamRuns } from "./runs";
import type { Stream } from "./stream";

export abstract class StreamLookahead<T> extends StreamRuns<T> {
  pairwise(): Stream<[T, T]> {
    return this.pipe(pairwiseStep());
  }

  windows(size: number): Stream<T[]> {
    return this.pipe(windowsStep(size));
  }

  /**
   * Cuts the items into batches of `size`. A short last batch is kept, unless you ask to `"drop"` it or `"throw"` a RangeError.
   * @example
   * stream([1, 2, 3, 4, 5]).chunks(2).toArray();
   * // => [[1, 2], [3, 4], [5]]
   */
  chunks(size: number, short: ShortChunk = "keep"): Stream<T[]> {
    return this.pipe(chunksStep(size, short));
  }

  chunksByWeight(weightOf: (item: T) => number, limits: WeightLimits): Stream<T[]> {
    return this.pipe(chunksByWeightStep(weightOf, limits));
  }

  /**
   * Says of each item whether it is the first and whether it is the last. It reads one item ahead.
   * @example
   * stream(["a", "b"]).withEnds().toArray();
   * // => [{ value: "a", isFirst: true, isLast: false }, { value: "b", isFirst: false, isLast: true }]
   */
  withEnds(): Stream<WithEnds<T>> {
    return this.pipe(withEndsStep());
  }

  withNeighbors(): Stream<WithNeighbors<T>> {
    return this.pipe(withNeighborsStep());
  }

  /**
   * Transforms the first item in one way, and the rest in another or not at all.
   * @example
   * stream(["one", "two"]).mapFirst((word) => word.toUpperCase()).toArray();
   * // => ["ONE", "two"]
   */
  mapFirst<A>(first: (item: T) => A): Stream<A | T>;
  mapFirst<A, B>(first: (item: T) => A, rest: (item: T) => B): Stream<A | B>;
  mapFirst(first: (item: T) => unknown, rest?: (item: T) => unknown): Stream<unknown> {
    if (rest) return this.map((item, index) => (index === 0 ? first(item) : rest(item)));
    return this.headTail((head, tail) => tail.prepend(first(head)));
  }

  /**
   * Builds a stream from the first item and the stream of the rest, which can be walked once. No items give no items.
   * The callback may recurse to any depth, if what it adds on each level is `prepend`, `concat` in front of the recursion, or
   * `filter`, `drop`, `dropWhile` or a one-argument `mapFirst` on the tail.
   * @example
   * stream(["id", "1", "2"]).headTail((name, cells) => cells.map((cell) => ({ [name]: cell }))).toArray();
   * // => [{ id: "1" }, { id: "2" }]
   */
  headTail<R>(build: (head: T, tail: Stream<T>) => Iterable<R>): Stream<R> {
    return this.handOver((source, walk) => {
      const head = source.pull();
      return isSignal(head) ? new Cursor<R>(ended) : this.openLast(build(head, this.create(onlyOnce(source))), walk);
    });
  }

  /**
   * Lets at most `max` items through in each window of time, and drops the rest. A window opens at its first item and lasts `span`.
   * @example
   * stream([0, 45, 47, 60, 61, 62]).limitPerWindow(2, 60, (seconds) => seconds).toArray();
   * // => [0, 45, 60, 61]
   */
  limitPerWindow(max: number, span: number, timeOf: (item: T) => number): Stream<T> {
    checkRate(max, span);
    return this.pipe(limitPerWindowStep(max, span, timeOf));
  }
}
