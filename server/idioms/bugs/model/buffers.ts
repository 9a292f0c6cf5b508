import { ts } from "ts-morph";
import { jumpsOutOf } from "../../../analysis/jumps";
import type { Loop } from "../../../analysis/loop";
import { oncePer } from "../../../analysis/once-per";
import { bindingOf, isReference, isWritten } from "../../../analysis/scope";
import {
  binaryOf,
  contains,
  findAll,
  isAccess,
  isAssignment,
  isFunction,
  isPath,
  itemsOfLiteral,
  methodCall,
  nothingOf,
  numberOf,
  ownerOf,
  rootOf,
  siblingsOf,
  someNode,
  stringOf,
  unwrap,
} from "../../../analysis/syntax";
import { keyOf } from "../../../analysis/terms";
import { shows } from "../../marks";
import { type Guard, guardsOf, runsIn, statementOf } from "./guards";
import { resolved } from "./values";

/** A list or text that a loop fills, hands on at some point, and starts anew. */
export interface Buffer {
  readonly name: ts.Expression;
  readonly fills: readonly ts.Node[];
  /** What starts it anew: in the body, or in `helper`. */
  readonly reset: ts.Node;
  readonly isClearedInPlace: boolean;
  /** It is an object that starts as nothing, and whose properties are filled. */
  readonly isRecord: boolean;
  /** The body's statements that hand it on. */
  readonly flush: readonly ts.Statement[];
  /** When that happens. */
  readonly guards: readonly Guard[];
  /** The local function that hands it on, if the body leaves that to one. */
  readonly helper?: ts.Node;
  /** The item that sets off the flush goes into the group before it, the group after it, or neither. */
  readonly trigger: "ends" | "starts" | "parts";
  isIn(code: ts.Node): boolean;
}

/** In place, or in a helper that takes no arguments. */
export const mayEmptyBuffer = shows(/\.length ?= ?0|splice\(0|(?<![.\w])\w+\(\)/);

export const buffersOf = oncePer((loop: Loop): Buffer[] => {
  const body = loop.bodyNode;
  const work = findAll(body, ts.isExpression).filter(
    (node) => (ts.isCallExpression(node) || isAssignment(node)) && runsIn(node, body),
  );
  const filled = new Map<string, { name: ts.Expression; fills: ts.Node[] }>();
  for (const node of work) {
    const name = recordFilledBy(node) ?? filledBy(node);
    if (name && isPath(name))
      filled.set(keyOf(name), { name: unwrap(name), fills: [...(filled.get(keyOf(name))?.fills ?? []), node] });
  }
  return [...filled.values()].flatMap(({ name, fills }) => bufferFor(loop, name, fills, work) ?? []);
});

function bufferFor(
  loop: Loop,
  name: ts.Expression,
  fills: readonly ts.Node[],
  work: readonly ts.Expression[],
): Buffer | undefined {
  const body = loop.bodyNode;
  const key = keyOf(name);
  const isIt = (node: ts.Node | undefined): boolean =>
    !!node && unwrap(node as ts.Expression).kind === name.kind && keyOf(node) === key;
  const isIn = (code: ts.Node): boolean => someNode(code, isIt);
  const resets = work.flatMap((site): { site: ts.Node; reset: ts.Node; helper?: ts.Node }[] => {
    if (isIt(emptiedBy(site)) && !fills.includes(site)) return [{ site, reset: site }];
    const helper = ts.isCallExpression(site) && site.arguments.length === 0 ? localFunction(site.expression) : undefined;
    const reset = helper && findAll(helper, ts.isExpression).find((node) => isIt(emptiedBy(node)));
    return reset ? [{ site, reset, helper }] : [];
  });
  const [only, ...others] = resets;
  const variable = bindingOf(name);
  if (!only || others.length > 0 || (variable && contains(body, variable.declaration)) || !contains(body, statementOf(only.site)))
    return undefined;
  const { site, reset, helper } = only;
  // What keeps a part of itself is a sliding window.
  if (isAssignment(reset) && isIn(reset.right)) return undefined;
  const isResultUsed = ts.isCallExpression(site) && !ts.isExpressionStatement(site.parent);
  const flush = helper || isResultUsed ? withDependents([statementOf(site)]) : flushBefore(statementOf(site), isIn, fills);
  if (flush.length === 0) return undefined;
  const guards = guardsOf(site, body);
  const isReachedWith = (fill: ts.Node): boolean =>
    !guardsOf(fill, body).some(
      (own) =>
        guards.some(
          ({ test, holds }) =>
            (contains(own.test, test) || contains(test, own.test)) && (own.test !== test || own.holds !== holds),
        ) && endsOrExcludes(site, fill),
    );
  const withFlush = fills.filter(isReachedWith);
  const restarts = isAssignment(reset) && !isEmpty(reset.right) && !nothingOf(reset.right) && isIt(reset.left);
  const trigger = withFlush.some(({ pos }) => pos < site.pos) ? "ends" : restarts || withFlush.length > 0 ? "starts" : "parts";
  return {
    name,
    fills,
    reset,
    isClearedInPlace: !(isAssignment(reset) && isIt(reset.left)),
    isRecord: startsAsNothing(name),
    flush,
    guards,
    helper,
    trigger,
    isIn,
  };
}

/** Whether a pass that comes to `site` cannot also come to `other`. */
function endsOrExcludes(site: ts.Node, other: ts.Node): boolean {
  const [first, second] = site.pos < other.pos ? [site, other] : [other, site];
  const branch = ts.findAncestor(first, (node) => contains(node.parent, second))!;
  if (ts.isIfStatement(branch.parent)) return true;
  return jumpsOutOf(branch).some((jump) => jump.pos >= first.pos && contains(jump.parent, first));
}

/** The `section` of `section.lines.push(line)` or `section.end = at`. */
function recordFilledBy(node: ts.Expression): ts.Expression | undefined {
  const target = isAssignment(node) ? node.left : methodCall(node, "push")?.receiver;
  return target && isAccess(unwrap(target)) && startsAsNothing(rootOf(target)) ? rootOf(target) : undefined;
}

function startsAsNothing(name: ts.Expression): boolean {
  const declaration = bindingOf(name)?.declaration;
  return (
    !!declaration &&
    ts.isVariableDeclaration(declaration) &&
    ts.isVariableStatement(declaration.parent.parent) &&
    !!nothingOf(declaration.initializer)
  );
}

function filledBy(node: ts.Expression): ts.Expression | undefined {
  const push = methodCall(node, "push");
  if (push || !isAssignment(node)) return push?.receiver;
  const { left, right, operatorToken } = node;
  const key = keyOf(left);
  const isText = (): boolean => {
    const declaration = bindingOf(left)?.declaration;
    return !!declaration && ts.isVariableDeclaration(declaration) && stringOf(declaration.initializer) === "";
  };
  if (operatorToken.kind === ts.SyntaxKind.PlusEqualsToken) return isText() ? left : undefined;
  const grows = isText() || ts.isArrayLiteralExpression(right) || !!methodCall(right, "concat");
  return grows && someNode(right, (part) => isReference(part) && keyOf(part) === key) ? left : undefined;
}

function emptiedBy(node: ts.Node): ts.Expression | undefined {
  const splice = ts.isCallExpression(node) ? methodCall(node, "splice") : undefined;
  if (splice) {
    const [from, count, ...added] = splice.args;
    return numberOf(from) === 0 && added.length === 0 && (!count || ownerOf(count, "length")) ? splice.receiver : undefined;
  }
  const assignment = ts.isBinaryExpression(node) ? binaryOf(node, ts.SyntaxKind.EqualsToken) : undefined;
  return assignment && ((numberOf(assignment.right) === 0 && ownerOf(assignment.left, "length")) || assignment.left);
}

export function isEmpty(value: ts.Expression | undefined): boolean {
  return itemsOfLiteral(value)?.length === 0 || stringOf(value) === "";
}

function localFunction(callee: ts.Expression): ts.Node | undefined {
  const variable = bindingOf(callee);
  const code = variable?.kind === "function" ? variable.declaration : variable && resolved(callee);
  return code && isFunction(code) ? code : undefined;
}

function flushBefore(reset: ts.Statement, isIn: (code: ts.Node) => boolean, fills: readonly ts.Node[]): ts.Statement[] {
  const { list, at } = siblingsOf(reset);
  const start = list.findLastIndex(
    (each, index) => index < at && (fills.some((fill) => contains(each, fill)) || jumpsOutOf(each).length > 0),
  );
  return withDependents(list.slice(start + 1, at).filter(isIn));
}

/** These statements, the declarations beside them that they need, and the later ones that use what they declare. */
function withDependents(chosen: readonly ts.Statement[]): ts.Statement[] {
  if (chosen.length === 0) return [];
  const needs = (user: ts.Node, maker: ts.Node): boolean =>
    ts.isVariableStatement(maker) &&
    someNode(user, (node) => isReference(node) && !!bindingOf(node)?.declarations.some((each) => contains(maker, each)));
  const taken = new Set(chosen);
  const { list } = siblingsOf(chosen[0]!);
  for (const statement of list)
    if (statement.pos > chosen[0]!.pos && [...taken].some((maker) => needs(statement, maker))) taken.add(statement);
  for (const statement of list.toReversed()) if ([...taken].some((user) => needs(user, statement))) taken.add(statement);
  return list.filter((statement) => taken.has(statement));
}

/** Whether the expression is a variable from outside the loop that its body assigns. */
export function isCarried({ bodyNode }: Loop, node: ts.Node): boolean {
  const variable = isReference(node) ? bindingOf(node) : undefined;
  return (
    !!variable &&
    !contains(bodyNode, variable.declaration) &&
    someNode(bodyNode, (id) => isReference(id) && id.text === variable.name && isWritten(id) && bindingOf(id) === variable)
  );
}
