import { ts } from "ts-morph";
import type { SourceUnit } from "../source-unit";
import { isAccess, methodCall, stringOf } from "../syntax";
import { areSame } from "./aliasing";
import type { Write } from "./effects";

/** Whether the write could replace a step of a path under another spelling: `a[key]` may be `a.b`. */
export function replacesBySubscript(
  unit: SourceUnit,
  write: Write,
  prefixes: readonly ts.Expression[],
  during: ts.Node,
): boolean {
  return prefixes.some(
    (step) => isAccess(step) && mayHit(write, step) && areSame(unit, write.target, step.expression, during) === "yes",
  );
}

function mayHit(
  { kind, property, subscript, at }: Write,
  step: ts.PropertyAccessExpression | ts.ElementAccessExpression,
): boolean {
  if (ts.isElementAccessExpression(step))
    return kind === "contents" || (kind === "property" && mayBeNamed(step.argumentExpression, property));
  return kind === "contents" && (subscript ? mayBeNamed(subscript, step.name.text) : !!methodCall(at, "assign"));
}

function mayBeNamed(key: ts.Expression, name: string | undefined): boolean {
  return (stringOf(key) ?? name) === name && !ts.isNumericLiteral(key);
}
