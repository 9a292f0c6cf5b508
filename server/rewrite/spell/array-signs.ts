// What suggests that a list with no type is an array, or is none. The gate still names the assumption.
import { ts } from "ts-morph";
import { documentedType } from "../../analysis/comments";
import { argumentsFor } from "../../analysis/effects/members";
import { likelyKind, usesOf } from "../../analysis/facts/collections";
import { occurrencesOf } from "../../analysis/file-index";
import { bindingOf } from "../../analysis/scope";
import type { SourceUnit } from "../../analysis/source-unit";
import { isEmptyList, methodCall, numberOf, unwrap, withWrappers } from "../../analysis/syntax";
import { kindOf } from "../../analysis/types/type-of";

const GIVES_ARRAY = /^(concat|flat|reverse|toSorted|toReversed|toArray|readdirSync)$/;
const PROMISES_ARRAY = /^(find|findAll|findMany|all|allSettled|toArray|readdir|lean)$/;
const ONLY_ARRAYS_HAVE = /^(push|unshift|splice|sort|map|filter|flatMap|reduce)$/;
const PARTS_OF_A_PAGE = /^(children|childNodes|files|attributes|classList|options|elements|rows|cells|touches|items)$/;

/** The first value of the variable, parameter or destructured field, or else the expression itself. */
function firstValueOf(list: ts.Expression): ts.Expression {
  const declaration = bindingOf(list)?.declaration as ts.HasExpressionInitializer | undefined;
  return unwrap(declaration?.initializer ?? list);
}

function isMadeAsArray(value: ts.Expression): boolean {
  if (ts.isAwaitExpression(value)) return PROMISES_ARRAY.test(methodCall(value.expression)?.name ?? "");
  if (ts.isConditionalExpression(value)) return [value.whenTrue, value.whenFalse].some(isEmptyList);
  if (ts.isBinaryExpression(value)) return /^(\?\?|\|\|)$/.test(value.operatorToken.getText()) && isEmptyList(value.right);
  return ts.isArrayLiteralExpression(value) || GIVES_ARRAY.test(methodCall(value)?.name ?? "");
}

function isReadByPosition(use: ts.Node): boolean {
  const { parent } = withWrappers(use as ts.Expression);
  if (ts.isPropertyAccessExpression(parent)) return parent.name.text === "length";
  const index = ts.isElementAccessExpression(parent) && parent.argumentExpression !== use ? parent.argumentExpression : undefined;
  return !!index && numberOf(ts.isBinaryExpression(index) ? index.right : index) !== undefined;
}

/** A property of this name has an array's method called on it somewhere in the file. */
function hasNamesakeArray(list: ts.Expression): boolean {
  return (
    ts.isPropertyAccessExpression(list) &&
    occurrencesOf(list.name.text, list.getSourceFile()).some(
      ({ parent }) =>
        ts.isPropertyAccessExpression(parent) && ONLY_ARRAYS_HAVE.test(methodCall(parent.parent.parent)?.name ?? ""),
    )
  );
}

function isAlwaysPassedArrays(unit: SourceUnit, list: ts.Expression): boolean {
  const declaration = bindingOf(list)?.declaration;
  const passed = declaration && ts.isParameter(declaration) ? argumentsFor(declaration) : [];
  return passed.length > 0 && passed.every((each) => kindOf(unit, each) === "array" || likelyKind(unit, each) === "array");
}

/** Its author has said that it need be no array. */
export function isDocumentedAsIterable(collection: ts.Expression): boolean {
  const declaration = bindingOf(collection)?.declaration;
  return !!declaration && !!documentedType(declaration)?.startsWith("Iterable<");
}

export function seemsArray(unit: SourceUnit, collection: ts.Expression): boolean {
  const list = unwrap(collection);
  const value = firstValueOf(list);
  if (ts.isPropertyAccessExpression(value) && PARTS_OF_A_PAGE.test(value.name.text)) return hasNamesakeArray(value);
  return (
    isMadeAsArray(value) || usesOf(list).some(isReadByPosition) || hasNamesakeArray(value) || isAlwaysPassedArrays(unit, list)
  );
}

/** Maps, Sets and database cursors have a `forEach` too, and a call that nothing is known of may give one. */
export function mayOnlyHaveForEach(unit: SourceUnit, collection: ts.Expression): boolean {
  const isOpen = kindOf(unit, collection) === "unknown" && !likelyKind(unit, collection) && !seemsArray(unit, collection);
  return isOpen && !!methodCall(firstValueOf(unwrap(collection)));
}

/**
 * Nodes of a page are read by index like an array's items. But a NodeList lacks an array's methods, and those of jQuery and
 * Cheerio hand their callbacks the index first.
 */
export function seemsNodes(collection: ts.Expression): boolean {
  let value = firstValueOf(unwrap(collection));
  if (ts.isBinaryExpression(value) && isEmptyList(value.right)) value = unwrap(value.left);
  if (ts.isPropertyAccessExpression(value)) return /^(added|removed|child)Nodes$/.test(value.name.text);
  if (!ts.isCallExpression(value)) return false;
  while (/^(find|children|siblings|parents|not|filter)$/.test(methodCall(value)?.name ?? ""))
    value = unwrap(methodCall(value)!.receiver);
  return ts.isCallExpression(value) && /^(\$|jQuery)$/.test(value.expression.getText());
}
