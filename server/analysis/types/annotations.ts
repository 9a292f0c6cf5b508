import { ts } from "ts-morph";
import { documentedType } from "../comments";
import { lookUp } from "../scope";
import { BOOLEAN, type Kind, kindNamed, NUMBER, OBJECT, STRING, unionOf, UNKNOWN, type ValueType, valueType } from "./value-type";

const KEYWORDS = new Map<ts.SyntaxKind, Kind>([
  [ts.SyntaxKind.StringKeyword, "string"],
  [ts.SyntaxKind.NumberKeyword, "number"],
  [ts.SyntaxKind.BigIntKeyword, "bigint"],
  [ts.SyntaxKind.BooleanKeyword, "boolean"],
  [ts.SyntaxKind.UndefinedKeyword, "undefined"],
  [ts.SyntaxKind.VoidKeyword, "undefined"],
  [ts.SyntaxKind.ObjectKeyword, "object"],
  [ts.SyntaxKind.FunctionType, "object"],
]);

/** What a declaration's annotation, or in JavaScript its JSDoc, says. */
export function annotatedType(declaration: ts.Node, isTypeScript: boolean): ValueType | undefined {
  if (!isTypeScript) {
    const text = documentedType(declaration);
    return text === undefined ? undefined : typeOfText(text, declaration);
  }
  const { type, questionToken } = declaration as ts.ParameterDeclaration;
  const written = type && typeOfAnnotation(type, declaration);
  return written && questionToken ? unionOf([written, valueType("undefined")]) : written;
}

export function typeOfText(text: string, place: ts.Node): ValueType {
  const plain = text
    .trim()
    .replace(/\.</g, "<")
    .replace(/^\.\.\.(.*)/s, "($1)[]")
    .replace(/^\?(.+)/s, "$1 | null")
    .replace(/=$/, " | undefined");
  const [alias, ...others] = ts.createSourceFile("type.ts", `type T = ${plain}`, ts.ScriptTarget.Latest).statements;
  return alias && others.length === 0 && ts.isTypeAliasDeclaration(alias) ? typeOfAnnotation(alias.type, place) : UNKNOWN;
}

export function typeOfAnnotation(node: ts.TypeNode, place: ts.Node): ValueType {
  const of = (part: ts.TypeNode | undefined): ValueType => (part ? typeOfAnnotation(part, place) : UNKNOWN);
  const keyword = KEYWORDS.get(node.kind);
  if (keyword) return valueType(keyword);
  if (ts.isArrayTypeNode(node)) return valueType("array", () => of(node.elementType));
  if (ts.isTupleTypeNode(node)) return valueType("array", () => unionOf(node.elements.map(of)));
  if (ts.isUnionTypeNode(node)) return unionOf(node.types.map(of));
  if (ts.isParenthesizedTypeNode(node) || (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword))
    return of(node.type);
  if (ts.isLiteralTypeNode(node)) return typeOfLiteral(node.literal) ?? UNKNOWN;
  // A string has a length and an index too, and anything at all fits `{}`.
  if (ts.isTypeLiteralNode(node))
    return node.members.some(({ name }) => name && ts.isIdentifier(name) && name.text !== "length") ? OBJECT : UNKNOWN;
  if (!ts.isTypeReferenceNode(node) || !ts.isIdentifier(node.typeName)) return UNKNOWN;
  const declared = lookUp(node.typeName.text, place);
  if (declared)
    return declared.kind === "class" && !(declared.declaration as ts.ClassDeclaration).heritageClauses ? OBJECT : UNKNOWN;
  return typeOfBuiltIn(node.typeName.text, () => of(node.typeArguments?.[0])) ?? UNKNOWN;
}

export function typeOfBuiltIn(name: string, argument: () => ValueType): ValueType | undefined {
  const kind = kindNamed(name);
  if (kind === "map") return valueType(kind, () => valueType("array"));
  return kind && valueType(kind, kind === "typed-array" ? undefined : argument);
}

export function typeOfLiteral(node: ts.Node): ValueType | undefined {
  if (ts.isStringLiteralLike(node) || ts.isTemplateExpression(node)) return STRING;
  if (ts.isNumericLiteral(node)) return NUMBER;
  if (node.kind === ts.SyntaxKind.TrueKeyword || node.kind === ts.SyntaxKind.FalseKeyword) return BOOLEAN;
  return node.kind === ts.SyntaxKind.NullKeyword ? valueType("null") : undefined;
}
