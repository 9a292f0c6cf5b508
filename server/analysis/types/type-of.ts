import { ts } from "ts-morph";
import type { SourceUnit } from "../source-unit";
import { checkedType } from "./checked-type";
import { mayBeMissing } from "./missing";
import { type Kind, soleKind, type ValueType } from "./value-type";
import { writtenType } from "./written-type";

export function typeOf(unit: SourceUnit, node: ts.Expression): ValueType {
  const doubted = (type: ValueType, nesting: number): ValueType => ({
    kinds: type.kinds,
    item: () => doubted(type.item(), nesting + 1),
    mayBeMissing: () => mayBeMissing(unit, node, nesting),
  });
  return doubted(statedType(unit, node), 0);
}

/** Syntax answers first. The checker is asked only in TypeScript, and only for what syntax leaves open or could be narrowed. */
function statedType(unit: SourceUnit, node: ts.Expression): ValueType {
  const written = writtenType(node, unit.isTypeScript);
  if (!unit.isTypeScript) return written;
  const checked = (): ValueType => checkedType(unit.checker(), unit.checker().getTypeAtLocation(node));
  if (!isSettled(written)) return checked();
  return { kinds: written.kinds, item: () => (isSettled(written.item()) ? written.item() : checked().item()) };
}

function isSettled({ kinds }: ValueType): boolean {
  return kinds.size === 1 && !kinds.has("unknown");
}

export function kindOf(unit: SourceUnit, node: ts.Expression): Kind | "mixed" {
  return soleKind(statedType(unit, node));
}

function hasTypeScriptFive({ typescriptVersion = ts.version }: SourceUnit, leastMinor: number): boolean {
  const [major = 0, minor = 0] = typescriptVersion.split(".").map(Number);
  return major > 5 || (major === 5 && minor >= leastMinor);
}

/** Whether `.filter((x) => x !== null)` narrows, as it does from TypeScript 5.5 on. */
export function infersPredicates(unit: SourceUnit): boolean {
  return hasTypeScriptFive(unit, 5);
}

/** Before TypeScript 5.2, a method with overloads cannot be called on `A[] | B[]`. */
export function rejectsMethod(unit: SourceUnit, list: ts.Expression, method: string): boolean {
  if (!unit.isTypeScript || hasTypeScriptFive(unit, 2) || !/^(filter|find|findLast|every|reduce)$/.test(method)) return false;
  return unit.checker().getTypeAtLocation(list).getNonNullableType().isUnion();
}

/** Whether TypeScript has `any` for the expression, as it also does where it cannot resolve a type. */
export function isUntyped(unit: SourceUnit, node: ts.Node | undefined, { isForSure = false } = {}): boolean {
  if (!unit.isTypeScript || !node || !ts.isExpression(node) || kindOf(unit, node) !== "unknown") return false;
  const type = unit.checker().getTypeAtLocation(node);
  return isForSure ? type === unit.checker().getAnyType() : !!(type.flags & ts.TypeFlags.Any);
}
