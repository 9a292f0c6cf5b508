import { ts } from "ts-morph";
import { oncePer } from "../once-per";
import { type Binding, bindingOf, constantValueOf, isExported, isGlobal, isReassigned, referencesOf, writesOf } from "../scope";
import { isRepeated } from "../seeds";
import type { SourceUnit } from "../source-unit";
import {
  binaryOf,
  contains,
  enclosingFunction,
  isAccess,
  isCalled,
  isFunction,
  isPath,
  type MethodCall,
  methodCall,
  unwrap,
  withWrappers,
} from "../syntax";
import { keyOf } from "../terms";
import { kindOf } from "../types/type-of";
import type { Certainty } from "../types/value-type";
import { CALLBACK_METHODS, COPYING_METHODS } from "./built-ins";
import { calleeOf } from "./callees";

/** Whether the expression makes a new object. */
export function isFresh(unit: SourceUnit, expression: ts.Expression): boolean {
  const node = unwrap(expression);
  if (ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node) || ts.isNewExpression(node)) return true;
  const call = methodCall(node);
  if (!call) return false;
  if (isGlobal(call.receiver, "Array") || isGlobal(call.receiver, "Object"))
    return /^(from|of|keys|values|entries|create)$/.test(call.name);
  if (/^(sort|reverse|fill)$/.test(call.name)) return isFresh(unit, call.receiver);
  return COPYING_METHODS.has(call.name) && kindOf(unit, call.receiver) !== "object";
}

/** The path that `const alias = path` stands for. */
export function withoutAliases(expression: ts.Expression, depth = 0): ts.Expression {
  const value =
    depth < 8 ? (constantValueOf(bindingOf(expression)) ?? fieldValueOf(expression) ?? arrayPassedAs(expression)) : undefined;
  const inPlace = methodCall(value, "sort") ?? methodCall(value, "reverse");
  const target = inPlace?.receiver ?? value;
  return target && isPath(target) ? withoutAliases(target, depth + 1) : unwrap(expression);
}

/** The `xs` in `const owner = { list: xs }`, for `owner.list`. */
function fieldValueOf(expression: ts.Expression): ts.Expression | undefined {
  const node = unwrap(expression);
  const owner = ts.isPropertyAccessExpression(node) ? constantValueOf(bindingOf(rootAliasOf(node.expression))) : undefined;
  const field =
    owner && ts.isObjectLiteralExpression(owner)
      ? owner.properties.find(({ name }) => name?.getText() === (node as ts.PropertyAccessExpression).name.text)
      : undefined;
  return (
    field &&
    (ts.isPropertyAssignment(field) ? field.initializer : ts.isShorthandPropertyAssignment(field) ? field.name : undefined)
  );
}

/** Which of a callback's parameters is the array that is being walked. */
function positionOfArray({ name }: MethodCall): number | undefined {
  if (name.startsWith("reduce")) return 3;
  return CALLBACK_METHODS.has(name) && !/^(from|replace|sort|toSorted)/.test(name) ? 2 : undefined;
}

/** The `xs` of `xs.forEach((x, i, all) => …)`, for `all`. */
function arrayPassedAs(expression: ts.Expression): ts.Expression | undefined {
  const binding = bindingOf(expression);
  if (binding?.kind !== "parameter" || !isFunction(binding.scope)) return undefined;
  const call = methodCall(binding.scope.parent);
  if (!call || call.args[0] !== (binding.scope as ts.Node)) return undefined;
  const parameter = binding.scope.parameters[positionOfArray(call) ?? -1];
  const isTheArray = !!parameter && parameter === binding.declaration && !parameter.dotDotDotToken;
  return isTheArray && !isReassigned(binding) ? call.receiver : undefined;
}

/** Whether the method's callback could get hold of the array. One that we cannot see could. */
function handsOnReceiver(call: MethodCall): boolean {
  const [position, callback] = [positionOfArray(call), call.args[0]];
  if (position === undefined || !callback || (ts.isIdentifier(callback) && !bindingOf(callback))) return false;
  const parameters = calleeOf(callback, false)?.parameters;
  return !parameters || parameters.length > position || parameters.some(({ dotDotDotToken }) => dotDotDotToken);
}

function rootAliasOf(node: ts.Expression): ts.Expression {
  return bindingOf(node) ? withoutAliases(node, 6) : node;
}

/** Equal for two paths that name one object, whichever aliases they go through. */
export function identityOf(path: ts.Expression): string {
  return keyOf(withoutAliases(path), (part) =>
    bindingOf(part) && withoutAliases(part) !== part ? keyOf(withoutAliases(part)) : undefined,
  );
}

/** The property names under which the code nearby stores this collection. */
export function namesItIsStoredAs(uses: readonly ts.Expression[]): string[] {
  return uses.map(withWrappers).flatMap((use) => {
    const { parent } = use;
    const target = binaryOf(parent, ts.SyntaxKind.EqualsToken)?.right === use ? (parent as ts.BinaryExpression).left : parent;
    const isField =
      ts.isPropertyAssignment(target) ||
      ts.isShorthandPropertyAssignment(target) ||
      (target !== parent && ts.isPropertyAccessExpression(target));
    return isField ? [(target as ts.PropertyAssignment).name.getText()] : [];
  });
}

/** Whether the variable only ever holds objects made for it. */
function ownsItsValue(unit: SourceUnit, binding: Binding | undefined): boolean {
  if (!binding || binding.declarations.length > 1 || !ts.isVariableDeclaration(binding.declaration)) return false;
  const values = [
    binding.declaration.initializer,
    ...writesOf(binding).map((id) => binaryOf(id.parent, ts.SyntaxKind.EqualsToken)?.right),
  ];
  return values.every((value) => value && isFresh(unit, value));
}

const firstEscapeOf = oncePer((binding: Binding): number => {
  const home = enclosingFunction(binding.declaration);
  const places = referencesOf(binding).map((id) => (isInClosure(id, home) ? -1 : escapes(id) ? id.pos : Infinity));
  return places.reduce((a, b) => Math.min(a, b), Infinity);
});

/** Whether, while `during` runs, no code can reach the collection except by this name. */
export function isPrivate(unit: SourceUnit, expression: ts.Expression, during: ts.Node): boolean {
  if (!isPath(expression)) return isFresh(unit, expression);
  const binding = bindingOf(expression);
  if (
    !binding ||
    !ownsItsValue(unit, binding) ||
    isExported(binding) ||
    (unit.moduleKind() === "script" && ts.isSourceFile(binding.scope))
  )
    return false;
  const firstEscape = firstEscapeOf(binding);
  return firstEscape === Infinity || (firstEscape >= during.end && !isRepeated(during, binding.scope));
}

function isInClosure(id: ts.Node, home: ts.Node): boolean {
  const owner = enclosingFunction(id);
  return owner !== home && !(methodCall(owner.parent, "forEach") && !isInClosure(owner, home));
}

function escapes(id: ts.Identifier): boolean {
  const node = withWrappers(id);
  const { parent } = node;
  if (ts.isElementAccessExpression(parent)) return parent.expression === node && isCalled(parent);
  if (isAccess(parent)) {
    const call = isCalled(parent) ? methodCall(withWrappers(parent).parent) : undefined;
    const givesItAway = !!call && /^(sort|reverse|fill|copyWithin|values|keys|entries)$/.test(call.name);
    return givesItAway ? !isDiscardedOrLooped(call.node) : !!call && handsOnReceiver(call);
  }
  return !ts.isSpreadElement(parent) && !ts.isForOfStatement(parent) && !ts.isForInStatement(parent);
}

function isDiscardedOrLooped({ parent }: ts.Node): boolean {
  return ts.isExpressionStatement(parent) || ts.isForOfStatement(parent) || ts.isSpreadElement(parent);
}

/** An object that is pushed to is no Map or Set. */
function kindByUse(node: ts.Expression): "array" | "unknown" {
  return methodCall(withWrappers(node).parent.parent, "push")?.receiver === withWrappers(node) ? "array" : "unknown";
}

/** Whether two expressions are one and the same object while `during` runs. */
export function areSame(unit: SourceUnit, a: ts.Expression, b: ts.Expression, during: ts.Node): Certainty {
  const [first, second] = [withoutAliases(a), withoutAliases(b)];
  if (isPath(first) && identityOf(first) === identityOf(second)) return "yes";
  if (isPrivate(unit, first, during) || isPrivate(unit, second, during)) return "no";
  const [one, other] = [bindingOf(first), bindingOf(second)];
  const isYounger = (young: Binding | undefined, old: Binding | undefined): boolean =>
    !!young &&
    ownsItsValue(unit, young) &&
    !!old &&
    (ownsItsValue(unit, old) || (old.kind === "parameter" && writesOf(old).length === 0 && contains(old.scope, young.scope)));
  if (isYounger(one, other) || isYounger(other, one)) return "no";
  const kinds = [first, second].map((node) => (kindOf(unit, node) === "unknown" ? kindByUse(node) : kindOf(unit, node)));
  if (kinds.some((kind) => /^(string|number|boolean|bigint)$/.test(kind))) return "no";
  return kinds[0] !== kinds[1] && !kinds.some((kind) => kind === "unknown" || kind === "mixed") ? "no" : "unknown";
}
