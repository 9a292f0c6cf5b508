import { ts } from "ts-morph";
import { type Kind, kindNamed, OBJECT, unionOf, UNKNOWN, type ValueType, valueType } from "./value-type";

const PRIMITIVES: readonly (readonly [ts.TypeFlags, Kind])[] = [
  [ts.TypeFlags.StringLike, "string"],
  [ts.TypeFlags.NumberLike, "number"],
  [ts.TypeFlags.BigIntLike, "bigint"],
  [ts.TypeFlags.BooleanLike, "boolean"],
  [ts.TypeFlags.VoidLike, "undefined"],
  [ts.TypeFlags.Null, "null"],
];

/** The checker's type, through unions, intersections and constraints. */
export function checkedType(checker: ts.TypeChecker, given: ts.Type): ValueType {
  const of = (part: ts.Type | undefined): ValueType => (part ? checkedType(checker, part) : UNKNOWN);
  const type = given.flags & ts.TypeFlags.Instantiable ? checker.getBaseConstraintOfType(given) : given;
  if (!type) return UNKNOWN;
  if (type.isUnion()) return unionOf(type.types.map(of));
  if (type.isIntersection()) {
    const parts = type.types.map(of);
    return (
      parts.find(({ kinds }) => !kinds.has("object") && !kinds.has("unknown")) ??
      parts.find(({ kinds }) => kinds.has("object")) ??
      UNKNOWN
    );
  }
  const primitive = PRIMITIVES.find(([flags]) => type.flags & flags);
  if (primitive) return valueType(primitive[1]);
  if (type.flags & ts.TypeFlags.NonPrimitive) return OBJECT;
  if (!(type.flags & ts.TypeFlags.Object)) return UNKNOWN;
  const indexed = (): ValueType => of(type.getNumberIndexType());
  if (checker.isArrayType(type) || checker.isTupleType(type)) return valueType("array", indexed);
  const kind = builtInKind(type);
  if (kind === "map") return valueType(kind, () => valueType("array"));
  const argument = (): ValueType =>
    of(
      (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference
        ? checker.getTypeArguments(type as ts.TypeReference)[0]
        : undefined,
    );
  if (kind) return valueType(kind, kind === "set" ? argument : indexed);
  const isIterable = /^(Async)?(Iterable|Iterator|Generator|IterableIterator)$|^(Array|Set|Map)Iterator$/.test(
    type.symbol?.name ?? "",
  );
  if (isIterable) return valueType("object", argument);
  return type.getProperties().length + type.getCallSignatures().length > 0 || type.getStringIndexType() ? OBJECT : UNKNOWN;
}

function builtInKind({ symbol }: ts.Type): Kind | undefined {
  const kind = symbol && kindNamed(symbol.name);
  // A package's own `Map` or `Set` has other methods. Its own `Promise` or `Buffer` brings the same hazards.
  const mustBeGlobal = kind === "array" || kind === "map" || kind === "set";
  const counts = (declaration: ts.Node): boolean =>
    declaration.getSourceFile().isDeclarationFile &&
    (!mustBeGlobal || (ts.isSourceFile(declaration.parent) && !ts.isExternalModule(declaration.parent)));
  return symbol?.declarations?.some(counts) ? kind : undefined;
}
