import { ts } from "ts-morph";
import type { SourceUnit } from "../../analysis/source-unit";
import { kindOf, typeOf } from "../../analysis/types/type-of";
import type { Code } from "../../idioms/plan/code";

/** The user's expression that a callback gives, if it is one. */
export function valueGivenBy(callback: Code | undefined): ts.Expression | undefined {
  let body = callback?.kind === "callback" ? callback.body : undefined;
  while (body?.kind === "local") body = body.inlined;
  return body?.kind === "quote" ? (body.node as ts.Expression) : undefined;
}

/** Whether a test would compile where a `boolean` is asked for, and not just any value. */
export function givesBoolean(unit: SourceUnit, code: Code | undefined): boolean {
  if (!unit.isTypeChecked) return true;
  switch (code?.kind) {
    case "callback":
      return givesBoolean(unit, code.body);
    case "local":
      return givesBoolean(unit, code.inlined);
    case "logic":
      return code.parts.every((part) => givesBoolean(unit, part));
    case "template":
      return code.parts[0] === "!";
    case "quote":
      return ts.isExpression(code.node) && [...typeOf(unit, code.node).kinds].join() === "boolean";
    default:
      return false;
  }
}

/** Whether the array would compile where a `T[]` is asked for. */
export function isWritable(unit: SourceUnit, array: ts.Expression | undefined): boolean {
  if (!array || !unit.isTypeScript) return true;
  return kindOf(unit, array) === "array" && !!unit.checker().getTypeAtLocation(array).getProperty("push");
}
