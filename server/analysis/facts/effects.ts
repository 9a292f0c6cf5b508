import { ts } from "ts-morph";
import { bindingOf, constantValueOf, isReference, isWritten } from "../scope";
import type { SourceUnit } from "../source-unit";
import { contains, isAccess, isFunction, isPath, rootOf, stringOf, unwrap, walk } from "../syntax";
import { kindOf } from "../types/type-of";
import { isFresh } from "./aliasing";
import { behaviourOfGlobal, CALLBACK_METHODS, CHANGING_METHODS, READING_METHODS, UNMISTAKABLE_METHODS } from "./built-ins";
import { type Callee, calleeOf } from "./callees";

export interface Write {
  /** A variable is assigned; a named property of `target` is; its items change; or something outside the program does. */
  readonly kind: "variable" | "property" | "contents" | "world";
  readonly target: ts.Expression;
  readonly property?: string;
  /** The `key` of `target[key] = …`. */
  readonly subscript?: ts.Expression;
  /** The expression, in the code that was asked about, that leads to the write. */
  readonly at: ts.Node;
}

/** What running some code can do, the helpers of its own file included. */
export interface Effects {
  readonly writes: Write[];
  /** Variables and property paths, each as long as it is written. */
  readonly reads: ts.Expression[];
  /** What helpers read through their own parameters and variables. */
  readonly innerReads: ts.Expression[];
  /** Callees whose code we cannot see. */
  readonly unknownCalls: ts.Expression[];
  readonly throws: ts.Node[];
}

const DEEPEST_CALL = 4;

export function noEffects(): Effects {
  return { writes: [], reads: [], innerReads: [], unknownCalls: [], throws: [] };
}

export function effectsOf(
  unit: SourceUnit,
  roots: readonly ts.Node[],
  skip?: (node: ts.Node) => boolean,
  callers: readonly ts.Node[] = [],
): Effects {
  const effects = noEffects();
  for (const root of roots) {
    walk(root, (node) => {
      if (skip?.(node) || ts.isTypeNode(node)) return false;
      addOwnEffects(unit, node, effects, callers);
    });
  }
  const isInternal = ({ target, kind }: Write): boolean => {
    const binding = bindingOf(kind === "world" ? undefined : rootOf(target));
    const owner = binding && ts.findAncestor(binding.declaration, isFunction);
    if (!owner || !roots.some((root) => contains(root, owner))) return false;
    const value = constantValueOf(binding);
    return kind === "variable" || (!!value && bindingOf(target) === binding && isFresh(unit, value));
  };
  return { ...effects, writes: effects.writes.filter((write) => !isInternal(write)) };
}

/** Adds what this one node does, its children aside. */
export function addOwnEffects(unit: SourceUnit, node: ts.Node, effects: Effects, callers: readonly ts.Node[] = []): void {
  if (ts.isThrowStatement(node)) effects.throws.push(node);
  else if (ts.isCallExpression(node) || ts.isNewExpression(node)) addCall(unit, node, effects, callers);
  else if (ts.isTaggedTemplateExpression(node)) effects.unknownCalls.push(node.tag);
  else if (ts.isAwaitExpression(node) || ts.isYieldExpression(node)) effects.unknownCalls.push(node);
  else if (isReference(node) || isAccess(node)) {
    if (isWritten(node)) effects.writes.push(writeTo(node));
    if (!(isAccess(node.parent) && node.parent.expression === node)) effects.reads.push(node);
  }
}

function writeTo(node: ts.Expression): Write {
  if (!isAccess(node)) return { kind: "variable", target: node, at: node };
  const property = ts.isPropertyAccessExpression(node) ? node.name.text : undefined;
  const subscript = ts.isElementAccessExpression(node) ? node.argumentExpression : undefined;
  return {
    kind: property && property !== "length" ? "property" : "contents",
    target: node.expression,
    property,
    subscript,
    at: node,
  };
}

function addCall(
  unit: SourceUnit,
  call: ts.CallExpression | ts.NewExpression,
  effects: Effects,
  callers: readonly ts.Node[],
): void {
  const callee = unwrap(call.expression);
  const args = call.arguments ?? [];
  const isNew = ts.isNewExpression(call);
  if (isFunction(callee)) return;
  const local = calleeOf(callee, isNew);
  if (local) return addLocalCall(unit, callee, args, local, effects, callers);
  const root = rootOf(callee);
  const behaviour =
    ts.isIdentifier(root) && !bindingOf(root)
      ? behaviourOfGlobal(callee.getText(), { isNew, argumentCount: args.length })
      : undefined;
  if (behaviour === "worldly") effects.writes.push({ kind: "world", target: callee, at: call });
  else if (behaviour === "throws") effects.throws.push(call);
  else if (behaviour === "changes its argument" && args[0]) effects.writes.push({ kind: "contents", target: args[0], at: call });
  else if (!behaviour && (isNew || !addMethodCall(unit, call, callee, effects))) effects.unknownCalls.push(callee);
  if (!ts.isPropertyAccessExpression(callee) || !CALLBACK_METHODS.has(callee.name.text)) return;
  const callback = args[/^(from|replace)/.test(callee.name.text) ? 1 : 0];
  if (callback) addCallback(unit, unwrap(callback), effects, callers);
}

/** A function passed by name to `map` or the like is called too. */
function addCallback(unit: SourceUnit, callback: ts.Expression, effects: Effects, callers: readonly ts.Node[]): void {
  if (!ts.isIdentifier(callback) && !isAccess(callback)) return;
  const local = calleeOf(callback, false);
  if (local) return addLocalCall(unit, callback, [], local, effects, callers);
  const isPure =
    !bindingOf(rootOf(callback)) && behaviourOfGlobal(callback.getText(), { isNew: false, argumentCount: 1 }) === "pure";
  if (!isPure && kindOf(unit, callback) !== "string") effects.unknownCalls.push(callback);
}

/** Whether the call is fully understood as a method of a built-in. */
function addMethodCall(unit: SourceUnit, call: ts.Node, callee: ts.Expression, effects: Effects): boolean {
  if (!isAccess(callee)) return false;
  const receiver = callee.expression;
  const name = ts.isPropertyAccessExpression(callee) ? callee.name.text : stringOf(callee.argumentExpression);
  if (name === undefined) return false;
  if (name === "test" || name === "exec") {
    const pattern = unwrap(constantValueOf(bindingOf(receiver)) ?? receiver);
    if (!ts.isRegularExpressionLiteral(pattern)) return false;
    if (/[gy][a-z]*$/.test(pattern.text.slice(pattern.text.lastIndexOf("/"))))
      effects.writes.push({ kind: "property", target: receiver, property: "lastIndex", at: call });
    return true;
  }
  if (name === "next") effects.writes.push({ kind: "property", target: receiver, property: "next", at: call });
  const isChanging = CHANGING_METHODS.has(name);
  if (!isChanging && !READING_METHODS.has(name) && !UNMISTAKABLE_METHODS.has(name)) return false;
  const kind = kindOf(unit, receiver);
  const isBuiltIn = kind !== "unknown" && kind !== "object" && kind !== "mixed";
  if (!isChanging) return isBuiltIn || (kind !== "object" && UNMISTAKABLE_METHODS.has(name));
  // `position.add(offset)` on an object of unknown kind often gives a new value; only a call whose result is unused surely changes it.
  const isForEffect = isBuiltIn || !/^(add|set|reverse|fill)$/.test(name) || ts.isExpressionStatement(call.parent);
  if (isForEffect && !isFresh(unit, receiver)) effects.writes.push({ kind: "contents", target: receiver, at: call });
  return isBuiltIn || name === "push";
}

function addLocalCall(
  unit: SourceUnit,
  callee: ts.Expression,
  args: readonly ts.Expression[],
  local: Callee,
  effects: Effects,
  callers: readonly ts.Node[],
): void {
  if (callers.includes(local.code)) return;
  if (callers.length >= DEEPEST_CALL) return void effects.unknownCalls.push(callee);
  const isIdle = (node: ts.Node): boolean =>
    local.receiver === "new" && node.parent === local.code && (ts.isMethodDeclaration(node) || ts.isAccessor(node));
  const inner = effectsOf(unit, [local.code], isIdle, [...callers, local.code]);
  const argumentFor = (node: ts.Expression): ts.Expression | undefined =>
    args[local.parameters.indexOf(bindingOf(node)?.declaration as ts.ParameterDeclaration)];
  for (const write of inner.writes) {
    const root = rootOf(write.target);
    const isOnThis = root.kind === ts.SyntaxKind.ThisKeyword;
    if (isOnThis && local.receiver === "new" && unwrap(write.target) === root) continue;
    const standIn = isOnThis && local.receiver !== "new" ? local.receiver : argumentFor(write.target);
    effects.writes.push({ ...write, target: write.kind === "variable" ? write.target : (standIn ?? write.target), at: callee });
  }
  const isOuter = (read: ts.Expression): boolean =>
    isPath(rootOf(read)) && !contains(local.code, bindingOf(rootOf(read))?.declaration ?? unit.file);
  for (const read of inner.reads) (isOuter(read) ? effects.reads : effects.innerReads).push(read);
  for (const read of inner.innerReads) effects.innerReads.push(read);
  if (inner.throws.length > 0) effects.throws.push(callee);
  const isUnknown = (call: ts.Expression): boolean => {
    const passed = argumentFor(call);
    if (passed && !isFunction(unwrap(passed))) addCallback(unit, unwrap(passed), effects, [...callers, local.code]);
    return !passed && !ts.isAwaitExpression(call) && !ts.isYieldExpression(call);
  };
  if (inner.unknownCalls.filter(isUnknown).length > 0 || local.isReplaceable) effects.unknownCalls.push(callee);
}

export function hasVisibleEffects({ writes, throws }: Effects): boolean {
  return writes.length > 0 || throws.length > 0;
}
