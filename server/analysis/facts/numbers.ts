import { ts } from "ts-morph";
import type { Loop } from "../loop";
import { bindingOf, constantValueOf } from "../scope";
import { enclosingFunction, numberOf, someNode } from "../syntax";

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
