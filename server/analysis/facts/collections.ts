import { ts } from "ts-morph";
import { words } from "../effects/built-in-methods";
import { argumentsFor, functionIn } from "../effects/members";
import { occurrencesOf } from "../file-index";
import { bindingOf, constantValueOf, isGlobal, isWritten } from "../scope";
import type { SourceUnit } from "../source-unit";
import {
  binaryOf,
  contains,
  enclosingFunction,
  findAll,
  firstIndexWhere,
  isEmptyList,
  isIncrement,
  isPath,
  methodCall,
  numberOf,
  ownerOf,
  stringOf,
  unwrap,
  withWrappers,
} from "../syntax";
import { comparisonOf, keyOf } from "../terms";
import { kindOf, typeOf } from "../types/type-of";
import { type Certainty, type Kind, mayBe, soleKind } from "../types/value-type";
import { memberOf, writtenType } from "../types/written-type";
import { withoutAliases } from "./aliasing";

const NEARBY_USES = 40;
const STRING_ONLY_METHODS = words(
  "charAt charCodeAt codePointAt substring substr toLowerCase toUpperCase trim startsWith endsWith split replace match",
);
const ARRAY_ONLY_METHODS = words(
  "push pop shift unshift splice sort map filter some every reduce join concat find findIndex flatMap",
);

/** The places nearby, in the same function or the variable's own scope, that name the same variable or path. */
export function usesOf(expression: ts.Expression): ts.Expression[] {
  const node = unwrap(expression);
  const name = ts.isIdentifier(node) ? node : ts.isPropertyAccessExpression(node) ? node.name : undefined;
  if (!name || !isPath(node)) return [];
  const key = keyOf(node);
  const all = occurrencesOf(name.text, bindingOf(node)?.scope ?? enclosingFunction(node));
  const at = firstIndexWhere(all, (id) => id.pos >= node.pos);
  return all
    .slice(Math.max(0, at - NEARBY_USES), at + NEARBY_USES)
    .map((id) => (ts.isPropertyAccessExpression(id.parent) && id.parent.name === id ? id.parent : id))
    .filter((use) => keyOf(use) === key);
}

/** For a collection with no type: what the way it is made and used suggests. */
export function likelyKind(unit: SourceUnit, collection: ts.Expression): Kind | undefined {
  const hints = usesOf(collection).map((use) => hintFrom(withWrappers(use)));
  const node = unwrap(collection);
  const member =
    ts.isPropertyAccessExpression(node) && node.expression.kind === ts.SyntaxKind.ThisKeyword
      ? memberOf(node, node.name.text)
      : undefined;
  const stored =
    member &&
    (ts.isExpressionStatement(member)
      ? binaryOf(member.expression, ts.SyntaxKind.EqualsToken)?.right
      : (member as ts.PropertyDeclaration).initializer);
  const made = stored ?? constantValueOf(bindingOf(node)) ?? node;
  const kind = soleKind(writtenType(unwrap(made), unit.isTypeScript));
  if (kind !== "unknown" && kind !== "mixed") return kind;
  const declaration = bindingOf(node)?.declaration;
  const passed =
    declaration && ts.isParameter(declaration) ? argumentsFor(declaration).map((argument) => kindOf(unit, argument)) : [];
  const otherKind = passed.find((each) => !/^(array|unknown|mixed)$/.test(each));
  if (otherKind) return otherKind as Kind;
  const maker = methodCall(made)?.name ?? "";
  if (/^(split|map|filter|sort|flatMap)$/.test(maker)) return "array";
  if (STRING_ONLY_METHODS.has(maker) && maker !== "match") return "string";
  return (["array", "string", "typed-array", "map", "set"] as const).find((each) => hints.includes(each)) ?? kindByName(node);
}

/** The last resort, and only ever a reason to decline: an index walks text and bytes as often as arrays. */
function kindByName(node: ts.Expression): Kind | undefined {
  const name = ts.isIdentifier(node) ? node.text : ts.isPropertyAccessExpression(node) ? node.name.text : "";
  return /(^s|[sS]tr(ing)?|[tT]ext|[wW]ord|[nN]ame)\d?$/.test(name)
    ? "string"
    : /(^buf|[bB]ytes)\d?$/.test(name)
      ? "typed-array"
      : undefined;
}

function hintFrom(use: ts.Node): Kind | undefined {
  const { parent } = use;
  if (isGlobal(methodCall(parent, "isArray")?.receiver ?? (use as ts.Expression), "Array")) return "array";
  if (ts.isElementAccessExpression(parent) && parent.expression === use) {
    const comparison = ts.isBinaryExpression(parent.parent) ? comparisonOf(parent.parent) : undefined;
    return stringOf(comparison?.right)?.length === 1 || stringOf(methodCall(parent.parent)?.receiver) ? "string" : undefined;
  }
  if (!ts.isPropertyAccessExpression(parent)) return undefined;
  const { text } = parent.name;
  if (/^(subarray|byteLength|byteOffset)$/.test(text)) return "typed-array";
  if (!ts.isCallExpression(parent.parent) || parent.parent.expression !== parent) return undefined;
  if (text === "get" || text === "set") return "map";
  return text === "add"
    ? "set"
    : STRING_ONLY_METHODS.has(text)
      ? "string"
      : ARRAY_ONLY_METHODS.has(text) && text !== "concat"
        ? "array"
        : undefined;
}

/** Array methods skip holes, and `for` loops visit them. */
export function hasHoles(unit: SourceUnit, collection: ts.Expression, depth = 0): Certainty {
  const array = withoutAliases(collection);
  const binding = bindingOf(array);
  const made = unwrap((binding && (binding.declaration as ts.VariableDeclaration).initializer) ?? array);
  const isLiteral = ts.isArrayLiteralExpression(made);
  if (usesOf(array).some((use) => punchesHole(use, made))) return "yes";
  const isOnlyValue = made === array || !!constantValueOf(binding);
  if (isLiteral && (isOnlyValue || made.elements.some(ts.isOmittedExpression)))
    return made.elements.some(ts.isOmittedExpression) ? "yes" : "no";
  if (
    (ts.isNewExpression(made) || ts.isCallExpression(made)) &&
    isGlobal(made.expression, "Array") &&
    made.arguments?.length === 1
  )
    return "yes";
  if (depth < 4 && makersOf(array, made).some((maker) => hasHoles(unit, maker, depth + 1) === "yes")) return "yes";
  const call = methodCall(made);
  if (call && isOnlyValue && /^(filter|split|from|keys|values|entries|fill|flat|flatMap|toSorted)$/.test(call.name)) return "no";
  const inherited =
    call && depth < 4 && /^(map|slice|concat|sort|reverse)$/.test(call.name)
      ? hasHoles(unit, call.receiver, depth + 1)
      : "unknown";
  if (inherited === "yes" || (inherited === "no" && isOnlyValue && call?.name !== "concat")) return inherited;
  // A declared array type says that each index holds an item, unless it names `undefined`.
  const admitsGaps = mayBe(typeOf(unit, collection).item(), ["undefined"]);
  const isDeclared = unit.isTypeScript && kindOf(unit, collection) === "array";
  return admitsGaps === "no" || (admitsGaps === "unknown" && isDeclared) ? "no" : "unknown";
}

/** The expressions that a helper of this file returns for the array, or a `map` callback for the list that it is an item of. */
function makersOf(array: ts.Expression, made: ts.Expression): ts.Expression[] {
  const owner = bindingOf(array)?.declaration.parent.parent;
  const list = owner && ts.isForOfStatement(owner) ? owner.expression : undefined;
  const producer = list
    ? methodCall(constantValueOf(bindingOf(list)) ?? list, "map")?.args[0]
    : ts.isCallExpression(made)
      ? made.expression
      : undefined;
  const body = producer && functionIn({ value: unwrap(producer) })?.body;
  return !body
    ? []
    : ts.isBlock(body)
      ? findAll(body, ts.isReturnStatement).flatMap(({ expression }) => expression ?? [])
      : [body];
}

function punchesHole(use: ts.Node, made: ts.Expression): boolean {
  const { parent } = withWrappers(use);
  if (ts.isPropertyAccessExpression(parent) && parent.name.text === "length") return isWritten(parent) && isRaised(parent);
  if (!ts.isElementAccessExpression(parent) || parent.argumentExpression === use || !isWritten(parent)) return false;
  if (ts.isDeleteExpression(parent.parent)) return true;
  const position = parent.argumentExpression;
  const mayBePastEnd = isEmptyList(made) || !!ownerOf(position, "length") || isPastLiteral(position, made);
  return mayBePastEnd && !isNextSlot(position);
}

function isRaised({ parent }: ts.Node): boolean {
  if (isIncrement(parent)) return parent.operator === ts.SyntaxKind.PlusPlusToken;
  const value = binaryOf(parent, ts.SyntaxKind.EqualsToken)?.right;
  const base = binaryOf(value, ts.SyntaxKind.PlusToken)?.left;
  return !!numberOf(value) || (!!base && !!ownerOf(base, "length")) || !!binaryOf(parent, ts.SyntaxKind.PlusEqualsToken);
}

function isPastLiteral(position: ts.Expression, made: ts.Expression): boolean {
  return (
    ts.isArrayLiteralExpression(made) &&
    !made.elements.some(ts.isSpreadElement) &&
    (numberOf(position) ?? 0) > made.elements.length
  );
}

/** A counter, a length, or the index of a loop that starts at zero. */
function isNextSlot(position: ts.Expression): boolean {
  const declaration = bindingOf(position)?.declaration;
  const countsFromZero = !!declaration && ts.isVariableDeclaration(declaration) && numberOf(declaration.initializer) === 0;
  const owner = countsFromZero ? declaration.parent.parent : undefined;
  const isEveryRound =
    !!owner &&
    ts.isForStatement(owner) &&
    !ts.findAncestor(position, (node) => ts.isIfStatement(node) && contains(owner, node)) &&
    !/continue/.test(owner.getText());
  return (
    isEveryRound ||
    isIncrement(position) ||
    ownerOf(position, "length")?.getText() === (position.parent as ts.ElementAccessExpression).expression.getText()
  );
}

/** Whether reading an item early, or stopping early, goes unnoticed: true of built-in collections and not of generators. */
export function isInert(unit: SourceUnit, collection: ts.Expression): Certainty {
  const view = methodCall(collection);
  const kind = kindOf(
    unit,
    view && /^(keys|values|entries)$/.test(view.name) && view.args.length === 0 ? view.receiver : collection,
  );
  return kind === "unknown" ? "unknown" : kind === "object" || kind === "mixed" ? "no" : "yes";
}

/** Whether the collection changes by itself as nodes leave the document. */
export function isLiveDomList(unit: SourceUnit, collection: ts.Expression): boolean {
  const node = unwrap(constantValueOf(bindingOf(collection)) ?? collection);
  if (/^getElementsBy/.test(methodCall(node)?.name ?? "")) return true;
  if (!ts.isPropertyAccessExpression(node) || !/^(childNodes|children)$/.test(node.name.text)) return false;
  const kind = kindOf(unit, node);
  return kind === "array-like" || (kind === "unknown" && node.name.text === "childNodes");
}
