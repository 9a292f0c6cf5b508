export type { Collector } from "../core/collector";
export type { Page, ShortChunk, WithEnds, WithNeighbors } from "../steps/lookahead";
export type { ConcurrencyOptions } from "./concurrent";
export { asyncStream } from "./stream";
export type { AsyncStream } from "./stream";
export type { AsyncSource } from "./walk";
