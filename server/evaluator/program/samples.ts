import { ts } from "ts-morph";
import { isAccess } from "../../analysis/syntax";
import { bindingOf, isVariableName } from "../slice/bindings";
import { lastName, walk } from "../slice/syntax";
import { nodeAt } from "../slice/target";
import type { ProjectFiles, Question } from "../types";
import type { Input } from "./inputs";

const MAX_DEPTH = 4;
const MAX_PROPERTIES = 16;
const ITEMS = [0, 1, 2];

/** The question for an input, with a sample made from its type or, where it has none, from how it is used. */
export function questionFor({ name, key, owner, node, isOptional }: Input, project: ProjectFiles): Question {
  const about = { name, key, owner, isOptional };
  if (ts.isVariableDeclaration(node)) return { ...about, type: "unknown", sample: `new Error("example")` };
  if (!ts.isParameter(node)) return { ...about, type: isOptional ? "fields to set on the instance" : "object", sample: "{}" };
  const unit = project.unitOf(node.getSourceFile().fileName);
  const checker = unit.checker();
  // The checker's own tree, in which the parameter has the same offsets.
  const typed = ts.findAncestor(nodeAt(unit.file, node.name.getStart()), ts.isParameter) ?? node;
  const type = checker.getTypeAtLocation(typed);
  const isUntyped = (type.flags & ts.TypeFlags.Any) !== 0;
  const sample = node.initializer?.getText() ?? (isUntyped ? sampleFromUse(node) : new Sampler(checker, typed).of(type, 0, 0));
  return { ...about, type: checker.typeToString(type), sample };
}

class Sampler {
  private readonly open = new Set<ts.Type>();

  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly place: ts.Node,
  ) {}

  /** `index` tells the items of one list apart. */
  of(type: ts.Type, index: number, depth: number): string {
    const { checker } = this;
    if (type.flags & ts.TypeFlags.Boolean) return String(index % 2 === 0);
    if (type.isUnion()) {
      const present = type.types.filter(
        (each) => !(each.flags & (ts.TypeFlags.Null | ts.TypeFlags.Undefined)) && !this.open.has(each),
      );
      const choices = present.length > 0 ? present : type.types.filter((each) => !this.open.has(each));
      const choice = choices[index % choices.length];
      return choice ? this.of(choice, index, depth) : "undefined";
    }
    if (type.isStringLiteral() || type.isNumberLiteral()) return JSON.stringify(type.value);
    if (type.flags & (ts.TypeFlags.BooleanLiteral | ts.TypeFlags.BigIntLiteral | ts.TypeFlags.Null))
      return checker.typeToString(type);
    if (type.flags & (ts.TypeFlags.Undefined | ts.TypeFlags.Void | ts.TypeFlags.Never)) return "undefined";
    if (type.flags & ts.TypeFlags.StringLike) return JSON.stringify("abc"[index % 3]);
    if (type.flags & ts.TypeFlags.BigInt) return `${index + 1}n`;
    if (type.flags & ts.TypeFlags.ESSymbolLike) return "Symbol()";
    if (type.flags & ts.TypeFlags.TypeParameter)
      return this.of(checker.getBaseConstraintOfType(type) ?? checker.getNumberType(), index, depth);
    const primitive = type.isIntersection() ? type.types.find((each) => !(each.flags & ts.TypeFlags.Object)) : undefined;
    if (primitive) return this.of(primitive, index, depth);
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection | ts.TypeFlags.NonPrimitive))) return String(index + 1);
    if (this.open.has(type) || depth > MAX_DEPTH) return checker.isArrayLikeType(type) ? "[]" : "undefined";
    this.open.add(type);
    const sample = this.ofObject(type, index, depth + 1);
    this.open.delete(type);
    return sample;
  }

  private ofObject(type: ts.Type, index: number, depth: number): string {
    const { checker } = this;
    const isReference = ((type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference) !== 0;
    const typeArguments = isReference ? checker.getTypeArguments(type as ts.TypeReference) : [];
    const [first = checker.getNumberType(), second = checker.getNumberType()] = typeArguments;
    const list = (item: (at: number) => string): string =>
      `[${(this.open.has(first) ? [] : ITEMS.slice(0, depth > 1 ? 2 : 3)).map((at) => item(at + index)).join(", ")}]`;
    const items = (): string => list((at) => this.of(first, at, depth));

    if (checker.isTupleType(type)) return `[${typeArguments.map((each, at) => this.of(each, index + at, depth)).join(", ")}]`;
    const name = type.getSymbol()?.name ?? "";
    const declaration = type.getSymbol()?.declarations?.[0];
    if (declaration?.getSourceFile().isDeclarationFile) {
      if (/^(Readonly)?Array$|^ArrayLike$|^Iterable$/.test(name)) return items();
      if (/^(Iterable)?Iterator$|^Generator$/.test(name)) return `${items()}.values()`;
      if (name.startsWith("Async")) return `(async function* () { yield* ${items()}; })()`;
      if (/^(Readonly)?Set$/.test(name)) return `new Set(${items()})`;
      if (/^(Readonly)?Map$/.test(name))
        return `new Map(${list((at) => `[${this.of(first, at, depth)}, ${this.of(second, at, depth)}]`)})`;
      if (/^(Uint|Int|Float)\d+\w*Array$/.test(name)) return `new ${name}([1, 2, 3])`;
      if (name === "Promise") return `Promise.resolve(${this.of(first, index, depth)})`;
      if (name === "Date") return `new Date("2025-01-0${(index % 9) + 1}")`;
      if (name === "RegExp") return "/a/";
      if (name === "Error") return `new Error("example")`;
      if (name === "Buffer") return `Buffer.from("abc")`;
    }
    if (name === "Stream") return `stream(${items()})`;
    if (name === "AsyncStream") return `asyncStream(${items()})`;
    const [signature] = type.getCallSignatures();
    if (signature) return `() => ${this.of(signature.getReturnType(), index, depth).replace(/^\{.*/, "($&)")}`;
    return this.construct(type, index, depth) ?? this.literal(type, index, depth);
  }

  /** A class that the code can name is made with `new`, so that the sample has its methods. */
  private construct(type: ts.Type, index: number, depth: number): string | undefined {
    const symbol = type.getSymbol();
    if (
      !symbol ||
      !(symbol.flags & ts.SymbolFlags.Class) ||
      !this.checker.resolveName(symbol.name, this.place, ts.SymbolFlags.Value, true)
    )
      return undefined;
    const [signature] = this.checker.getTypeOfSymbol(symbol).getConstructSignatures();
    const required = signature?.parameters.filter(
      ({ valueDeclaration: each }) => !each || !ts.isParameter(each) || !this.checker.isOptionalParameter(each),
    );
    return `new ${symbol.name}(${(required ?? []).map((each) => this.of(this.checker.getTypeOfSymbol(each), index, depth)).join(", ")})`;
  }

  private literal(type: ts.Type, index: number, depth: number): string {
    const all = type.getProperties().filter(({ name }) => !/^(__@|#|__#)/.test(name));
    const required = all.filter(({ flags }) => !(flags & ts.SymbolFlags.Optional));
    const fields = (required.length > 0 ? required : all).slice(0, MAX_PROPERTIES).map((property) => {
      const key = /^[\w$]+$/.test(property.name) ? property.name : JSON.stringify(property.name);
      return `${key}: ${this.of(this.checker.getTypeOfSymbol(property), index, depth)}`;
    });
    const indexed = type.getStringIndexType();
    if (indexed && fields.length === 0) fields.push(`a: ${this.of(indexed, 0, depth)}`, `b: ${this.of(indexed, 1, depth)}`);
    return fields.length > 0 ? `{ ${fields.join(", ")} }` : "{}";
  }
}

function sampleFromUse(parameter: ts.ParameterDeclaration): string {
  const members = new Set<string>();
  let isCalled = false;
  let isIterated = parameter.dotDotDotToken !== undefined;
  walk(parameter.parent, (node) => {
    if (!isVariableName(node) || bindingOf(node)?.names[0] !== parameter.name) return;
    const { parent } = node;
    if (isAccess(parent) && parent.expression === node) members.add(lastName(parent) ?? "length");
    isCalled ||= ts.isCallExpression(parent) && parent.expression === node;
    isIterated ||= ts.isForOfStatement(parent) || ts.isSpreadElement(parent);
  });
  const names = [...members];
  if (isCalled) return "(value) => value";
  if (names.some((name) => name in String.prototype && !(name in Array.prototype))) return `"abc"`;
  if (isIterated || names.some((name) => name in Array.prototype)) return "[1, 2, 3]";
  return names.length > 0 ? `{ ${names.map((name) => `${name}: 1`).join(", ")} }` : "1";
}
