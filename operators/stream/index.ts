export type { Collector } from "../core/collector";
export type { Page, ShortChunk, WithEnds, WithNeighbors } from "../steps/lookahead";
export { fromCursor, fromIterator, iterate, range, roundRobin, stream, zip } from "./sources";
export type { Stream } from "./stream";
