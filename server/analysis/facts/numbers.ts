import { ts } from "ts-morph";
import type { Loop } from "../loop";
import { oncePer } from "../once-per";
import { bindingOf, constantValueOf } from "../scope";
import type { SourceUnit } from "../source-unit";
import { enclosingFunction, findAll, numberOf, someNode } from "../syntax";
import { kindOf } from "../types/type-of";

/** Whether the code shows a way for the value to be NaN or infinite: it names NaN, parses, or divides by something. */
export function invitesNaN(loop: Loop, value: ts.Expression): boolean {
  const source = loop.source && (constantValueOf(bindingOf(loop.source.collection)) ?? loop.source.collection);
  const isRisky = (node: ts.Node): boolean =>
    ts.isIdentifier(node)
      ? /^(parse(Int|Float)|Number|sqrt|log|Infinity)$/.test(node.text)
      : ts.isBinaryExpression(node) && /^[/%]$/.test(node.operatorToken.getText()) && !numberOf(node.right);
  return (
    /\bNaN\b/.test(enclosingFunction(loop.node).getText()) ||
    loop.mentions(value, isRisky) ||
    (!!source && someNode(source, isRisky))
  );
}

const mayHaveBigints = oncePer((file: ts.SourceFile): boolean => /\b\d+n\b|bigint/i.test(file.text));

/** The divisions of bigints by something that may be zero, which throws. */
export function bigDivisionsIn(unit: SourceUnit, code: ts.Node): ts.Node[] {
  return (mayHaveBigints(unit.file) ? findAll(code, ts.isBinaryExpression) : []).filter(
    ({ left, operatorToken, right }) =>
      /^[/%]=?$/.test(operatorToken.getText()) &&
      !ts.isBigIntLiteral(right) &&
      (ts.isBigIntLiteral(left) || [left, right].some((side) => kindOf(unit, side) === "bigint")),
  );
}
