// What suggests that a list with no type is an array, or is none. The gate still names the assumption.
import { ts } from "ts-morph";
import { documentedType } from "../../analysis/comments";
import { argumentsFor } from "../../analysis/effects/members";
import { likelyKind, usesOf } from "../../analysis/facts/collections";
import { occurrencesOf } from "../../analysis/file-index";
import { runsInBrowser } from "../../analysis/project/language-level";
import { bindingOf } from "../../analysis/scope";
import type { SourceUnit } from "../../analysis/source-unit";
import {
  binaryOf,
  isCalled,
  isEmptyList,
  isFunction,
  methodCall,
  nameOf,
  numberOf,
  unwrap,
  withWrappers,
} from "../../analysis/syntax";
import { kindOf } from "../../analysis/types/type-of";

const GIVES_ARRAY = /^(concat|flat|reverse|toSorted|toReversed|toArray|readdirSync)$/;
const PROMISES_ARRAY = /^(find|findAll|findMany|all|allSettled|toArray|readdir|lean)$/;
const ONLY_ARRAYS_HAVE = /^(push|unshift|splice|sort|map|filter|flatMap|reduce)$/;
const PARTS_OF_A_PAGE = /^(children|childNodes|files|attributes|classList|options|elements|rows|cells|touches|items)$/;
const WORKS_ON_NODES =
  /\.(getAttribute|tagName|nodeType|querySelector|getElementsBy|classList|parentElement|\w+Element(Child|Sibling))/;
const WORD_FOR_MANY = /[^su]s$|^(list|array|arr|data|children|result|history|batch|chunk|group|all)$/;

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

/** The properties of this name all over the file. */
function namesakesOf(list: ts.Expression): ts.Expression[] {
  const names = ts.isPropertyAccessExpression(list) ? occurrencesOf(list.name.text, list.getSourceFile()) : [];
  return names.flatMap((name) => (ts.isPropertyAccessExpression(name.parent) && name.parent.name === name ? [name.parent] : []));
}

function hasNamesakeArray(list: ts.Expression): boolean {
  const namesakes = namesakesOf(list);
  const isGivenOtherClass = (each: ts.Expression): boolean => {
    const value = binaryOf(each.parent, ts.SyntaxKind.EqualsToken)?.right;
    return !!value && ts.isNewExpression(value) && value.expression.getText() !== "Array";
  };
  return (
    namesakes.some(({ parent }) => ONLY_ARRAYS_HAVE.test(methodCall(parent.parent)?.name ?? "")) &&
    !namesakes.some(isGivenOtherClass)
  );
}

/** What the code nearby uses on the list, and no array has: `clear`, `size`, `child`. */
export function foreignMemberOf(collection: ts.Expression): string | undefined {
  const list = unwrap(collection);
  const members = [...new Set([list, firstValueOf(list)])].flatMap(usesOf).flatMap((use) => {
    const { parent } = withWrappers(use);
    return ts.isPropertyAccessExpression(parent) ? [parent] : [];
  });
  return members.find((each) => each.name.text === "size" || (isCalled(each) && !(each.name.text in Array.prototype)))?.name.text;
}

/** The `rows` of `getRows()` and `rows.value` too. */
function listNameOf(list: ts.Expression): string {
  const isHolder = ts.isCallExpression(list) || (ts.isPropertyAccessExpression(list) && /^(value|current)$/.test(list.name.text));
  return isHolder ? listNameOf(list.expression) : (nameOf(list) ?? "");
}

/** `rows` and `idsToDrop`, but not `content`, `rowsById` or `idSet`. A name is only ever a reason to keep quiet. */
function isNamedAsList(list: ts.Expression): boolean {
  const words = listNameOf(list)
    .split(/[_\d]+|(?<=[a-z])(?=[A-Z])/)
    .map((word) => word.toLowerCase());
  return words.some((word) => WORD_FOR_MANY.test(word)) && !words.some((word) => /^(by|map|set|headers|params)$/.test(word));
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

/** Maps, Sets, database cursors and the nodes of many trees have a `forEach` too. */
export function mayOnlyHaveForEach(unit: SourceUnit, collection: ts.Expression): boolean {
  const isOpen = kindOf(unit, collection) === "unknown" && !likelyKind(unit, collection) && !seemsArray(unit, collection);
  return isOpen && (!isNamedAsList(unwrap(collection)) || !!methodCall(firstValueOf(unwrap(collection))));
}

/** A FileList or an HTMLCollection has a length and indexes, and none of an array's methods. */
export function mayOnlyHaveIndexes(unit: SourceUnit, collection: ts.Expression): boolean {
  const [list, value] = [unwrap(collection), firstValueOf(unwrap(collection))];
  const isPart = ts.isPropertyAccessExpression(value)
    ? PARTS_OF_A_PAGE.test(value.name.text)
    : /^file(s|List)$/.test(listNameOf(list));
  const isOpen = (): boolean => kindOf(unit, list) === "unknown" && !likelyKind(unit, list);
  return (
    isPart &&
    (runsInBrowser(unit) || WORKS_ON_NODES.test(unit.file.text)) &&
    isOpen() &&
    !isMadeAsArray(value) &&
    !hasNamesakeArray(value)
  );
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
  if (isFoundByQuery(collection) || /^(querySelectorAll|getElementsBy\w+)$/.test(methodCall(value)?.name ?? "")) return true;
  while (/^(find|children|siblings|parents|not|filter)$/.test(methodCall(value)?.name ?? ""))
    value = unwrap(methodCall(value)!.receiver);
  return ts.isCallExpression(value) && /^(\$|jQuery)$/.test(value.expression.getText());
}

/** An array's `find` takes a function. Any other gives a selection or a cursor, whose `filter` and `map` are its own. */
export function isFoundByQuery(collection: ts.Expression): boolean {
  let call = methodCall(firstValueOf(unwrap(collection)));
  while (call && /^(filter|map|sort|slice)$/.test(call.name)) call = methodCall(call.receiver);
  return call?.name === "find" && !call.args.some(isFunction);
}
