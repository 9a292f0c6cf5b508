import { ts } from "ts-morph";
import { commentsBefore, documentedType } from "../../analysis/comments";
import type { Loop } from "../../analysis/loop";
import { referencesOf } from "../../analysis/scope";
import type { Seed } from "../../analysis/seeds";
import type { Append } from "../../analysis/steps";
import { enclosingFunction, isEmptyList, numberOf, quoted, someNode, unwrap } from "../../analysis/syntax";
import { type Code, returning } from "./code";
import { type Draft, refuse } from "./draft";

/** Declares what the loop used to fill. If it is only returned, and has no type to keep, it needs no name. */
export function declareResult(draft: Draft, seed: Seed, value: Code): Code {
  const { binding, declaration } = seed;
  if (seed.isInHeader) refuse(`${quoted(binding.name)} belongs to the loop's header`);
  const hasType =
    declaration.type ??
    typeArgumentsOf(seed) ??
    (seed.value && unwrap(seed.value) !== seed.value ? seed.value : documentedType(declaration));
  return hasType && !isReturnType(declaration) ? { kind: "result", targets: [seed], value } : namedIfNeeded(draft, seed, value);
}

/** The same for a value that says its own type. */
export function namedIfNeeded(draft: Draft, seed: Seed, value: Code): Code {
  const { next } = draft;
  const { binding, declaration } = seed;
  const isOnlyReturned = next && ts.isReturnStatement(next) && referencesOf(binding).at(-1) === next.expression;
  if (!isOnlyReturned || commentsBefore(declaration.parent).length > 0) return { kind: "result", targets: [seed], value };
  draft.consume(next);
  draft.drop(binding);
  return returning(value);
}

/** The function's own return type says what the variable's does. */
function isReturnType(declaration: ts.VariableDeclaration): boolean {
  const owner = enclosingFunction(declaration);
  const [type, returned] = [declaration.type, ts.isSourceFile(owner) ? undefined : owner.type].map((each) => each?.getText());
  return !!type && (returned === type || returned === `Promise<${type}>`);
}

function typeArgumentsOf({ value }: Seed): readonly ts.TypeNode[] | undefined {
  return value && ts.isNewExpression(value) ? value.typeArguments : undefined;
}

/** The type that a seed declares, by annotation, cast or type arguments. */
export function declaredTypeOf({ declaration, value }: Seed): string | undefined {
  if (declaration.type) return declaration.type.getText();
  if (value && (ts.isAsExpression(value) || ts.isTypeAssertionExpression(value))) return value.type.getText();
  if (!value || !ts.isNewExpression(value) || !value.typeArguments) return undefined;
  return `${value.expression.getText()}<${value.typeArguments.map((argument) => argument.getText()).join(", ")}>`;
}

/** Whether an object of the seed's declared type may have any keys, or none. */
export function isOpenRecord(seed: Seed): boolean {
  return /^any$|^Record<\s*(string|number),|^\{\s*\[\w+: (string|number)\]/.test(declaredTypeOf(seed) ?? "");
}

/** `{} as Record<Size, Item[]>` */
export function castsToRecord(seed: Seed): boolean {
  const { value } = seed;
  return !!value && ts.isAsExpression(value) && ts.isObjectLiteralExpression(unwrap(value)) && !isOpenRecord(seed);
}

/** The `T` of a list declared as `T[]`. */
export function declaredItemTypeOf({ declaration, value }: Seed): string | undefined {
  const type = declaration.type ?? (value && ts.isAsExpression(value) ? value.type : undefined);
  if (!type) return value && ts.isNewExpression(value) ? value.typeArguments?.[0]?.getText() : undefined;
  if (ts.isArrayTypeNode(type))
    return (ts.isParenthesizedTypeNode(type.elementType) ? type.elementType.type : type.elementType).getText();
  return ts.isTypeReferenceNode(type) && /^(Array|Set)$/.test(type.typeName.getText())
    ? type.typeArguments?.[0]?.getText()
    : `${type.getText()}[number]`;
}

/** Whether a value's type depends on where it goes: a literal could widen, a tuple could become an array. */
export function needsContext(loop: Loop, value: ts.Expression): boolean {
  const isOpen = (node: ts.Node): boolean =>
    ((ts.isStringLiteralLike(node) || node.kind === ts.SyntaxKind.TrueKeyword || node.kind === ts.SyntaxKind.FalseKeyword) &&
      !ts.isBinaryExpression(node.parent) &&
      !ts.isCallExpression(node.parent)) ||
    ts.isArrayLiteralExpression(node) ||
    (ts.isArrowFunction(node) && !ts.isCallExpression(node.parent)) ||
    (ts.isPropertyAssignment(node) && /\.[A-Z]/.test(node.initializer.getText()));
  return loop.unit.isTypeScript && someNode(loop.resolve(value), isOpen);
}

/** The seed of a list that starts empty just before the loop, and that this step appends to. */
export function freshList(loop: Loop, { target, counter }: Pick<Append, "target" | "counter">): Seed | undefined {
  const seed = loop.seedOf(target);
  if (!seed || seed.isInHeader || !isEmptyList(seed.value) || loop.assigns(seed.binding)) return undefined;
  return !counter || numberOf(loop.seedOf(counter.binding)?.value) === 0 - counter.lag ? seed : undefined;
}
