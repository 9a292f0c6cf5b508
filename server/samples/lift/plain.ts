import { ts } from "ts-morph";
import {
  booleanOf,
  isAssignment,
  isEmptyList,
  isEmptyNew,
  isFunction,
  isIncrement,
  nothingOf,
  numberOf,
  someNode,
  stringOf,
} from "../../analysis/syntax";

/** A literal or an empty collection. */
export function isBlank(value: ts.Expression): boolean {
  const isLiteral = (numberOf(value) ?? stringOf(value) ?? booleanOf(value) ?? nothingOf(value)) !== undefined;
  return isLiteral || isEmptyList(value) || isEmptyNew(value, "Set") || isEmptyNew(value, "Map");
}

/** Whether the expression only reads and calculates. */
export function isPlain(expression: ts.Expression): boolean {
  return !someNode(expression, (node) => {
    if (ts.isCallExpression(node))
      return !/^(Math\.(?!random)\w+|Number(\.\w+)?|Array\.isArray|(["'`]).*\3\.\w+)$/.test(node.expression.getText());
    const makesObject =
      ts.isCallLikeExpression(node) ||
      ts.isArrayLiteralExpression(node) ||
      ts.isObjectLiteralExpression(node) ||
      isFunction(node) ||
      ts.isClassLike(node);
    return (
      makesObject ||
      isAssignment(node) ||
      isIncrement(node) ||
      ts.isAwaitExpression(node) ||
      ts.isYieldExpression(node) ||
      ts.isDeleteExpression(node)
    );
  });
}
