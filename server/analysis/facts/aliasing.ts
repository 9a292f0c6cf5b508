import { ts } from "ts-morph";
import { CALLBACK_METHODS } from "../effects/built-in-methods";
import { functionIn } from "../effects/members";
import { oncePer } from "../once-per";
import { type Binding, bindingOf, constantValueOf, isExported, isGlobal, referencesOf, writesOf } from "../scope";
import { isRepeated } from "../seeds";
import type { SourceUnit } from "../source-unit";
import {
  binaryOf,
  enclosingFunction,
  isAccess,
  isCalled,
  isPath,
  type MethodCall,
  methodCall,
  unwrap,
  withWrappers,
} from "../syntax";
import { kindOf } from "../types/type-of";

/** Whether the expression makes a new object. */
function isFresh(unit: SourceUnit, expression: ts.Expression): boolean {
  const node = unwrap(expression);
  if (ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node) || ts.isNewExpression(node)) return true;
  const call = methodCall(node);
  if (!call) return false;
  if (isGlobal(call.receiver, "Array") || isGlobal(call.receiver, "Object"))
    return /^(from|of|keys|values|entries|create)$/.test(call.name);
  if (/^(sort|reverse|fill)$/.test(call.name)) return isFresh(unit, call.receiver);
  return (
    /^(concat|filter|flat(Map)?|map|slice|spli(ce|t)|to(Reversed|Sorted|Spliced))$/.test(call.name) &&
    kindOf(unit, call.receiver) !== "object"
  );
}

/** The path that `const alias = path` stands for. */
export function withoutAliases(expression: ts.Expression, depth = 0): ts.Expression {
  const value = depth < 8 ? constantValueOf(bindingOf(expression)) : undefined;
  const target = (methodCall(value, "sort") ?? methodCall(value, "reverse"))?.receiver ?? value;
  return target && isPath(target) ? withoutAliases(target, depth + 1) : unwrap(expression);
}

/** Which of a callback's parameters is the array that is being walked. */
function positionOfArray({ name }: MethodCall): number | undefined {
  if (name.startsWith("reduce")) return 3;
  return CALLBACK_METHODS.has(name) && !/^(from|replace|sort|toSorted)/.test(name) ? 2 : undefined;
}

/** Whether the method's callback could get hold of the array. One that we cannot see could. */
function handsOnReceiver(call: MethodCall): boolean {
  const [position, callback] = [positionOfArray(call), call.args[0]];
  if (position === undefined || !callback || (ts.isIdentifier(callback) && !bindingOf(callback))) return false;
  const parameters = functionIn({ value: unwrap(callback) })?.parameters;
  return !parameters || parameters.length > position || parameters.some(({ dotDotDotToken }) => dotDotDotToken);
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
