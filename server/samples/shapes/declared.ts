import { ts } from "ts-morph";
import { type Kind, kindNamed, type ValueType } from "../../analysis/types/value-type";
import type { ListKind } from "./shape";

/** The alternatives of a declared type, worked out when asked for. Undefined where it says nothing, as `any` does. */
export type Declared = () => readonly Form[] | undefined;

/** One kind of value. Parts that are left out are taken from how the value is used. */
export interface Form {
  readonly kind:
    | ListKind
    | "constant"
    | "number"
    | "string"
    | "bigint"
    | "symbol"
    | "date"
    | "regexp"
    | "tuple"
    | "map"
    | "dictionary"
    | "object"
    | "function"
    | "promise";
  /** Tells forms of one kind apart. */
  readonly id?: number;
  readonly constant?: string | number | boolean | null;
  /** Also a table's values, a function's result and what a promise gives. */
  readonly item?: Declared;
  readonly key?: Declared;
  readonly items?: readonly Declared[];
  /** For a tuple: what is called with its items. */
  readonly maker?: string;
  readonly members?: () => ReadonlyMap<string, Declared>;
  /** An object that is known to be one, and no more: its use may show it to be a function or a collection. */
  readonly isVague?: boolean;
}

export const BOOLEANS: readonly Form[] = [
  { kind: "constant", constant: false },
  { kind: "constant", constant: true },
];
export const UNDEFINED: Form = { kind: "constant" };
export const NULL: Form = { kind: "constant", constant: null };

const LAZY_KINDS: readonly (readonly [RegExp, ListKind])[] = [
  [/^Iterable$/, "iterable"],
  [/^(Iterator|IterableIterator|IteratorObject|Generator)$/, "iterator"],
  [/^(Array|Set|Map|String|RegExpString)Iterator$/, "built-in-iterator"],
  [/^AsyncIterable$/, "async-iterable"],
  [/^Async(Iterator|IterableIterator|Generator)$/, "async-iterator"],
];

/** What JSDoc and the text of a JavaScript file say. */
export function written(type: ValueType): Declared {
  const formsOf = (kind: Kind): readonly Form[] => {
    if (kind === "boolean") return BOOLEANS;
    if (kind === "undefined" || kind === "null") return [kind === "null" ? NULL : UNDEFINED];
    if (kind === "object" || kind === "unknown") return [{ kind: "object", isVague: true }];
    return [kind === "map" || kind === "promise" ? { kind } : { kind, item: () => written(type.item())() }];
  };
  return () => (type.kinds.has("unknown") ? undefined : [...type.kinds].flatMap(formsOf));
}

/** Reads the types of one TypeScript program. */
export class CheckedTypes {
  private readonly ids = new Map<ts.Type, number>();

  /** With a `place` at which values will be written, a class that can be named there is made with `new`, and so has its methods. */
  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly place?: ts.Node,
  ) {}

  at(node: ts.Node): Declared {
    return () => this.formsOf(this.checker.getTypeAtLocation(node));
  }

  private lazily(type: ts.Type | undefined): Declared {
    return () => type && this.formsOf(type);
  }

  private formsOf(given: ts.Type): readonly Form[] | undefined {
    const type = given.flags & ts.TypeFlags.Instantiable ? this.checker.getBaseConstraintOfType(given) : given;
    if (!type || type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.Never | ts.TypeFlags.Instantiable))
      return undefined;
    if (type.isUnion()) {
      const parts = type.types.map((part) => this.formsOf(part));
      return parts.flatMap((forms) => forms ?? [{ kind: "object", isVague: true }]);
    }
    // A branded primitive or collection is still that primitive or collection.
    const core = type.isIntersection()
      ? type.types.map((part) => this.formsOf(part)).find((forms) => forms && forms[0]?.kind !== "object")
      : undefined;
    if (!this.ids.has(type)) this.ids.set(type, this.ids.size);
    const form = core ? undefined : (this.primitive(type) ?? this.made(type) ?? this.builtIn(type) ?? this.structure(type));
    return core ?? (form && [{ ...form, id: this.ids.get(type) }]);
  }

  private primitive(type: ts.Type): Form | undefined {
    const { flags } = type;
    if (type.isStringLiteral() || type.isNumberLiteral()) return { kind: "constant", constant: type.value };
    if (flags & ts.TypeFlags.BooleanLiteral) return { kind: "constant", constant: this.checker.typeToString(type) === "true" };
    if (flags & (ts.TypeFlags.VoidLike | ts.TypeFlags.Null)) return flags & ts.TypeFlags.Null ? NULL : UNDEFINED;
    if (flags & ts.TypeFlags.StringLike) return { kind: "string" };
    if (flags & ts.TypeFlags.NumberLike) return { kind: "number" };
    if (flags & ts.TypeFlags.BigIntLike) return { kind: "bigint" };
    return flags & ts.TypeFlags.ESSymbolLike ? { kind: "symbol" } : undefined;
  }

  private made(type: ts.Type): Form | undefined {
    const { checker, place } = this;
    const { symbol } = type;
    if (!place || !symbol) return undefined;
    const made = (maker: string, ...items: Declared[]): Form => ({ kind: "tuple", maker, items });
    if (/^(Error|Buffer)$/.test(symbol.name))
      return made(symbol.name === "Error" ? "new Error" : "Buffer.from", () => [{ kind: "string" }]);
    if (/^(Async)?Stream$/.test(symbol.name)) {
      const item = this.lazily(checker.getTypeArguments(type as ts.TypeReference)[0]);
      return made(symbol.name === "Stream" ? "stream" : "asyncStream", () => [{ kind: "array", item }]);
    }
    if (!(symbol.flags & ts.SymbolFlags.Class) || !checker.resolveName(symbol.name, place, ts.SymbolFlags.Value, true))
      return undefined;
    const required = (checker.getTypeOfSymbol(symbol).getConstructSignatures()[0]?.parameters ?? []).filter(
      ({ valueDeclaration: each }) => !each || !ts.isParameter(each) || !checker.isOptionalParameter(each),
    );
    return made(`new ${symbol.name}`, ...required.map((each) => this.lazily(checker.getTypeOfSymbol(each))));
  }

  private builtIn(type: ts.Type): Form | undefined {
    const isReference = type.flags & ts.TypeFlags.Object && (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference;
    const parts = (isReference ? this.checker.getTypeArguments(type as ts.TypeReference) : []).map((part) => this.lazily(part));
    const item = this.lazily(type.getNumberIndexType());
    if (this.checker.isTupleType(type)) {
      const { combinedFlags, fixedLength } = (type as ts.TupleTypeReference).target;
      return combinedFlags & ts.ElementFlags.Variable
        ? { kind: "array", item }
        : { kind: "tuple", items: parts.slice(0, fixedLength) };
    }
    const name = type.symbol?.declarations?.some((declaration) => declaration.getSourceFile().isDeclarationFile)
      ? type.symbol.name.replace(/^Weak/, "")
      : "";
    const kind =
      name === "RegExp"
        ? "regexp"
        : (LAZY_KINDS.find(([pattern]) => pattern.test(name))?.[1] ?? (kindNamed(name) as Form["kind"] | undefined));
    if (kind === "map") return { kind, key: parts[0], item: parts[1] };
    if (kind) return { kind, item: /array/.test(kind) ? item : parts[0] };
    return this.checker.isArrayLikeType(type) ? { kind: "array", item } : undefined;
  }

  private structure(type: ts.Type): Form | undefined {
    const properties = type.getProperties();
    const members = (): Map<string, Declared> =>
      new Map(properties.map((property) => [property.name, () => this.formsOf(this.checker.getTypeOfSymbol(property))]));
    const [signature, ...overloads] = [...type.getCallSignatures(), ...type.getConstructSignatures()];
    // The result of a generic or overloaded function is read where it is called.
    if (signature)
      return {
        kind: "function",
        members,
        item: overloads.length > 0 || signature.typeParameters ? undefined : this.lazily(signature.getReturnType()),
      };
    const [index] = this.checker.getIndexInfosOfType(type);
    if (index && type.getProperty("length")) return { kind: "array-like", item: this.lazily(index.type) };
    if (index && properties.length === 0)
      return { kind: "dictionary", key: this.lazily(index.keyType), item: this.lazily(index.type) };
    return properties.length > 0
      ? { kind: "object", members }
      : type.flags & ts.TypeFlags.NonPrimitive
        ? { kind: "object", isVague: true }
        : undefined;
  }
}
