// What the parent, which has the compiler, tells the child, which runs the code. All of it is JSON.

/** The name by which lifted code reaches its `Harness`. */
export const HARNESS = "$unloop";

export type Unwanted = "falsy" | "undefined" | "null" | "NaN" | "infinite" | "-0" | "string";
export type ListKind =
  | "array"
  | "set"
  | "typed-array"
  | "array-like"
  | "live-list"
  | "iterable"
  | "iterator"
  | "built-in-iterator"
  | "async-iterable"
  | "async-iterator"
  | "cursor";

/** An index into `Experiment.shapes`, so that shapes can be recursive. */
export type ShapeId = number;
export type Fields = readonly (readonly [name: string, shape: ShapeId])[];

export interface NumberShape {
  readonly kind: "number";
  readonly literals: readonly number[];
  readonly never: readonly Unwanted[];
  /** If set, a whole number from this one up. */
  readonly least?: number;
}

export interface StringShape {
  readonly kind: "string";
  readonly literals: readonly string[];
  /** Sources of the regular expressions that it is tested with. */
  readonly patterns: readonly string[];
  readonly never: readonly Unwanted[];
}

export interface ListShape {
  readonly kind: "list";
  readonly as: ListKind;
  readonly item: ShapeId;
  readonly fields: Fields;
  readonly isNeverEmpty: boolean;
  readonly mayHaveHoles: boolean;
}

export interface FunctionShape {
  readonly kind: "function";
  readonly result: ShapeId;
  readonly fields: Fields;
  /** False if it is known or assumed to have no effect, so that it may be called any number of times. */
  readonly isRecorded: boolean;
  readonly mayThrow: boolean;
  readonly usesThis: boolean;
  /** For a function that hands out one thing after another: what it gives when it has run dry. */
  readonly ending?: ShapeId;
}

/** What the values of one variable, property or result look like. */
export type Shape =
  | NumberShape
  | StringShape
  | ListShape
  | FunctionShape
  | { readonly kind: "constant"; readonly value?: string | number | boolean | null }
  | { readonly kind: "bigint" | "symbol" | "date" | "regexp" }
  | { readonly kind: "union"; readonly options: readonly { readonly shape: ShapeId; readonly weight: number }[] }
  | { readonly kind: "tuple"; readonly items: readonly ShapeId[] }
  | { readonly kind: "table"; readonly as: "map" | "dictionary"; readonly key: ShapeId; readonly value: ShapeId }
  | { readonly kind: "object"; readonly fields: Fields }
  | { readonly kind: "promise"; readonly value: ShapeId };

/** A variable that code after the rewritten statements can read. */
export interface LiveVariable {
  readonly name: string;
  /** Whether it is still there after a `break` or `continue` of an outer loop. */
  readonly outlivesJump: boolean;
  /** Whether it is still there after a `return` or `throw`. */
  readonly outlivesExit: boolean;
}

export interface Experiment {
  /** Each is the source of a function that takes a `Harness` and gives the lifted function. */
  readonly loop: string;
  readonly rewrite: string;
  readonly isGenerator: boolean;
  /** `this` and `arguments` are inputs like any other. */
  readonly inputs: Fields;
  readonly shapes: readonly Shape[];
  /** The numbers that the code mentions: its limits, sizes and thresholds. */
  readonly numbers: readonly number[];
  readonly live: readonly LiveVariable[];
  /** Inputs that nothing can reach once the function has been left. */
  readonly privateInputs: readonly string[];
  /** For each branch of the loop, a sentence that says it was never taken. */
  readonly branches: readonly string[];
}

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
  /** Marks a value as thrown on purpose. */
  thrown<T>(value: T): T;
  /** Returned in place of a jump out of the statements. An empty text means that they ran to their end. */
  jump(text: string): unknown;
  element(...parts: unknown[]): unknown;
}
