import { ts } from "ts-morph";
import { calleeOf } from "../../../analysis/facts/callees";
import type { Loop } from "../../../analysis/loop";
import { type Binding, bindingOf, constantValueOf, isExported, referencesOf } from "../../../analysis/scope";
import { testsOf } from "../../../analysis/sources/cursor";
import { binaryOf, contains, isFunction, methodCall, ownerOf, siblingsOf, someNode, unwrap } from "../../../analysis/syntax";

const STATEMENTS_LOOKED_BACK = 10;

/** Whether, with no flush, what these variables hold at the end is lost, and nothing shows that this is meant. */
export function isLostAtEnd(loop: Loop, variables: readonly Binding[]): boolean {
  return areForgotten(loop, variables) && !hasOwnEnding(loop) && !isPreparedFor(loop);
}

/** Whether nothing can see these variables once the loop has ended, so that what they hold is lost. */
function areForgotten(loop: Loop, variables: readonly Binding[]): boolean {
  const isInLoop = (id: ts.Node): boolean =>
    contains(loop.node, id) && ts.findAncestor(id, isFunction) === ts.findAncestor(loop.bodyNode, isFunction);
  return variables.every((variable) => !isExported(variable) && referencesOf(variable).every(isInLoop));
}

/** A source that ends with an extra item, or never ends. */
function hasOwnEnding({ source }: Loop): boolean {
  const made = unwrap(constantValueOf(bindingOf(source!.collection)) ?? source!.collection);
  if (ts.isArrayLiteralExpression(made))
    return made.elements.some(ts.isSpreadElement) && !ts.isSpreadElement(made.elements.at(-1)!);
  const generator = ts.isCallExpression(made) ? calleeOf(made.expression, false)?.code : undefined;
  const isEndless = (node: ts.Node): boolean =>
    (ts.isWhileStatement(node) || ts.isForStatement(node)) &&
    testsOf(node).length === 0 &&
    !/\b(break|return)\b/.test(node.getText());
  return (
    (!!generator && someNode(generator, isEndless)) ||
    !!methodCall(made, "concat") ||
    ts.isBinaryExpression(made) ||
    ts.isTemplateExpression(made)
  );
}

/** The code around the loop adds an item to the source, or looks at the remainder of its length. */
function isPreparedFor(loop: Loop): boolean {
  const { list, at } = siblingsOf(loop.statement);
  const isLength = (node: ts.Expression): boolean => !!ownerOf(constantValueOf(bindingOf(node)) ?? node, "length");
  const prepares = (node: ts.Node): boolean => {
    const remainder = ts.isBinaryExpression(node) ? binaryOf(node, ts.SyntaxKind.PercentToken) : undefined;
    return remainder
      ? isLength(remainder.left)
      : ts.isCallExpression(node) && loop.isCollection(methodCall(node, "push")?.receiver);
  };
  return [...list.slice(Math.max(0, at - STATEMENTS_LOOKED_BACK), at), ...loop.following].some((statement) =>
    someNode(statement, prepares),
  );
}
