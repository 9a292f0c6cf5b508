export type Kind =
  | "array"
  | "set"
  | "map"
  | "typed-array"
  | "array-like"
  | "date"
  | "promise"
  | "object"
  | "string"
  | "number"
  | "bigint"
  | "boolean"
  | "undefined"
  | "null"
  | "unknown";

/** As much of a type as a rewrite depends on. */
export interface ValueType {
  readonly kinds: ReadonlySet<Kind>;
  /** What iterating over it gives. */
  item(): ValueType;
  /** Whether it may be `null` or `undefined` all the same. */
  readonly mayBeMissing?: () => boolean;
}

export const UNKNOWN: ValueType = { kinds: new Set(["unknown"]), item: () => UNKNOWN };

export function valueType(kind: Kind, item?: () => ValueType): ValueType {
  return {
    kinds: new Set([kind]),
    item: item ?? (() => (kind === "string" ? STRING : kind === "typed-array" ? NUMBER : UNKNOWN)),
  };
}

export const STRING = valueType("string");
export const NUMBER = valueType("number");
export const BOOLEAN = valueType("boolean");
export const OBJECT = valueType("object");

export function unionOf(types: readonly ValueType[]): ValueType {
  if (types.length <= 1) return types[0] ?? UNKNOWN;
  const present = types.filter(({ kinds }) => !kinds.has("undefined") && !kinds.has("null"));
  return { kinds: new Set(types.flatMap(({ kinds }) => [...kinds])), item: () => unionOf(present.map((type) => type.item())) };
}

/** The one kind of a value that is not missing. Looping over a missing value throws with or without a rewrite. */
export function soleKind({ kinds }: ValueType): Kind | "mixed" {
  if (kinds.has("unknown")) return "unknown";
  const present = [...kinds].filter((kind) => kind !== "undefined" && kind !== "null");
  return present.length === 1 ? present[0]! : present.length === 0 ? "unknown" : "mixed";
}

/** What facts answer: sure, surely not, or the code does not say. */
export type Certainty = "yes" | "no" | "unknown";

export function mayBe({ kinds, mayBeMissing }: ValueType, suspects: readonly Kind[]): Certainty {
  if (suspects.some((kind) => kinds.has(kind))) return "yes";
  const asksForMissing = suspects.includes("undefined") || suspects.includes("null");
  return kinds.has("unknown") || (asksForMissing && mayBeMissing?.()) ? "unknown" : "no";
}

export const FALSY_KINDS: readonly Kind[] = ["string", "number", "bigint", "boolean", "undefined", "null"];

const NAMED_KINDS: readonly (readonly [RegExp, Kind])[] = [
  [/^(Readonly)?Array$|^RegExp(Match|Exec)Array$/, "array"],
  [/^(Readonly)?Set$/, "set"],
  [/^(Readonly)?Map$/, "map"],
  [/^(Big)?(Uint|Int|Float)\d+(Clamped)?Array$|^Buffer$/, "typed-array"],
  [/^(ArrayLike|IArguments|NodeList(Of)?|HTMLCollection(Of)?|NamedNodeMap|DOMTokenList|FileList)$/, "array-like"],
  [/^Date$/, "date"],
  [/^Promise(Like)?$/, "promise"],
];

/** The kind of a built-in class or interface. */
export function kindNamed(name: string): Kind | undefined {
  return NAMED_KINDS.find(([pattern]) => pattern.test(name))?.[1];
}
