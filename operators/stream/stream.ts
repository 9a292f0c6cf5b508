import type { Cursor } from "../core/cursor";
import type { Walk } from "../core/walk";
import { StreamTerminals } from "./terminals";

/** A lazy sequence. Nothing is read until a terminal method or a loop asks, and each walk starts afresh from the source. */
export class Stream<T> extends StreamTerminals<T> {
  protected create<R>(open: (walk: Walk) => Cursor<R>): Stream<R> {
    return new Stream(open);
  }
}
