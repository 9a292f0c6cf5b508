// What the parent, which has the compiler, tells a child process about the values to make. All of it is JSON.

/** Something that the code does with a value, or that an assumption says about it. */
export type Hint =
  | "number"
  | "string"
  | "boolean"
  | "array"
  | "set"
  | "map"
  | "typed-array"
  | "date"
  | "function"
  | "class"
  | "object"
  | "ordered"
  | "equated"
  | "added"
  | "count"
  | "positive"
  | "indexed"
  | "keyed"
  | "iterated"
  | "async-iterated"
  | "awaited"
  | "spread"
  | "tested"
  | "may-be-null"
  | "may-be-undefined"
  | "may-be-string"
  | "may-be-number"
  | "may-be-array"
  | "may-be-function"
  | "not-empty"
  | "inert"
  | "dense"
  | "sparse"
  | "inherits"
  | "may-have-holes"
  | "live"
  | "source"
  | "walked"
  | "filled"
  | "searched"
  | "polled"
  | "guarded"
  | "key"
  | "time"
  | "numeric"
  | "text"
  | "string-or-number"
  | "has-effects"
  | "may-throw"
  | "pure"
  | "never-throws"
  | "throws"
  | "ignores-this"
  | "needs-this"
  | "called-for-effect"
  | "called-for-result"
  | "takes-arguments"
  | "runs-dry";

export type Unwanted = "falsy" | "blank" | "spaces" | "undefined" | "null" | "NaN" | "infinite" | "-0" | "string";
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

/** An index into `InputShapes.shapes`, so that shapes can be recursive. */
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
  /** A string, where the code would do as well with one. */
  readonly asText?: ShapeId;
}

export interface FunctionShape {
  readonly kind: "function";
  readonly result: ShapeId;
  readonly fields: Fields;
  /** False if it is known or assumed to have no effect, so that it may be called any number of times. */
  readonly isRecorded: boolean;
  readonly mayThrow: boolean;
  readonly usesThis: boolean;
  /** It throws when it is called on anything but its owner. */
  readonly needsThis: boolean;
  /** For a function that hands out one thing after another: what it gives when it has run dry. */
  readonly ending?: ShapeId;
}

export interface UnionShape {
  readonly kind: "union";
  readonly options: readonly { readonly shape: ShapeId; readonly weight: number }[];
  /** No type says that all of these occur: the code's use merely allows each. */
  readonly isGuess: boolean;
}

/** What the values of one variable, property or result look like. */
export type Shape =
  | NumberShape
  | StringShape
  | ListShape
  | FunctionShape
  | { readonly kind: "constant"; readonly value?: string | number | boolean | null }
  | { readonly kind: "bigint" | "symbol" | "date" | "regexp" }
  | UnionShape
  /** With `maker`, the items are its arguments: `new Point`. */
  | { readonly kind: "tuple"; readonly items: readonly ShapeId[]; readonly maker?: string }
  | { readonly kind: "table"; readonly as: "map" | "dictionary"; readonly key: ShapeId; readonly value: ShapeId }
  | { readonly kind: "object"; readonly fields: Fields }
  | { readonly kind: "promise"; readonly value: ShapeId };

/** What the code does with the values of a shape. Shapes whose values meet, as a key and its table's keys do, share an `id`. */
export interface Use {
  readonly id: number;
  readonly hints: readonly Hint[];
}

export interface InputShapes {
  /** `this` and `arguments` are inputs like any other. */
  readonly inputs: Fields;
  readonly shapes: readonly Shape[];
  /** One for each shape. */
  readonly uses: readonly Use[];
  /** The numbers that the code mentions: its limits, sizes and thresholds. */
  readonly numbers: readonly number[];
}
