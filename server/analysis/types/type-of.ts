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

/** Whether `.filter((x) => x !== null)` narrows, as it does from TypeScript 5.5 on. */
export function infersPredicates({ typescriptVersion = ts.version }: SourceUnit): boolean {
  const [major = 0, minor = 0] = typescriptVersion.split(".").map(Number);
  return major > 5 || (major === 5 && minor >= 5);
}

/** Whether TypeScript has `any` for the expression, as it also does where it cannot resolve a type. */
export function isUntyped(unit: SourceUnit, node: ts.Node | undefined, { isForSure = false } = {}): boolean {
  if (!unit.isTypeScript || !node || !ts.isExpression(node) || kindOf(unit, node) !== "unknown") return false;
  const type = unit.checker().getTypeAtLocation(node);
  return isForSure ? type === unit.checker().getAnyType() : !!(type.flags & ts.TypeFlags.Any);
}
