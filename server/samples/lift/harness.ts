import type { Unwanted } from "../shapes/shape";

/** The name by which lifted code reaches its `Harness`. */
export const HARNESS = "$unloop";

/** What `compile` makes. */
export type Lifted = (harness: Harness) => (this: unknown, ...args: unknown[]) => unknown;

/** What lifted code calls. */
export interface Harness {
  readonly inputs: Readonly<Record<string, unknown>>;
  readonly library: object;
  /** `Math` and `Date`, without chance or a real clock. */
  readonly globals: object;
  /** Returned where the code before the loop rules the input out. */
  readonly impossible: symbol;
  watch(readers: Readonly<Record<string, () => unknown>>): void;
  /** Called in every round and function, and throws when the code has run for too long. */
  tick(): void;
  /** Notes branch `index` if `value` is truthy, and the one after it if not. */
  branch<T>(index: number, value: T): T;
  /** Rules the input out if the value is one that an assumption excludes. */
  assume<T>(value: T, ...never: Unwanted[]): T;
  /** Called before a call that takes an item out of the list: one that it mentions, if any. What it gives is called with the call's result. */
  removing(list: () => unknown, ...mentioned: unknown[]): <T>(result: T) => T;
  /** Marks a value as thrown on purpose. */
  thrown<T>(value: T): T;
  /** Returned in place of a jump out of the statements. An empty text means that they ran to their end. */
  jump(text: string): unknown;
  element(...parts: unknown[]): unknown;
}
