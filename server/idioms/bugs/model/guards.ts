import { ts } from "ts-morph";
import { alwaysLeaves, jumpsOutOf, targetOfJump } from "../../../analysis/jumps";
import { bindingOf } from "../../../analysis/scope";
import {
  binaryOf,
  booleanOf,
  contains,
  isFunction,
  negatedOperand,
  siblingsOf,
  someNode,
  unwrap,
} from "../../../analysis/syntax";
import { comparisonOf, OPPOSITE, type Comparison } from "../../../analysis/terms";
import { resolved, uses } from "./values";

/** A test, and the answer that it must give for some code to run. */
export interface Guard {
  readonly test: ts.Expression;
  readonly holds: boolean;
}

/** The tests that each must give their answer for `test` to give this one. */
export function guardsIn(test: ts.Expression, holds: boolean): Guard[] {
  const named = bindingOf(test) && resolved(test);
  const node = named && (ts.isBinaryExpression(named) || negatedOperand(named)) ? named : unwrap(test);
  const negated = negatedOperand(node);
  if (negated) return guardsIn(negated, !holds);
  const both = binaryOf(node, holds ? ts.SyntaxKind.AmpersandAmpersandToken : ts.SyntaxKind.BarBarToken);
  return both ? [...guardsIn(both.left, holds), ...guardsIn(both.right, holds)] : [{ test: node, holds }];
}

/** What decides whether `node` runs once `within` has started: the branches around it, and the early exits before it. */
export function guardsOf(node: ts.Node, within: ts.Node): Guard[] {
  const guards: Guard[] = [];
  for (let child = node; child !== within && child.parent; child = child.parent) guards.unshift(...guardsAt(child));
  return guards;
}

function guardsAt(child: ts.Node): Guard[] {
  const { parent } = child;
  if (ts.isIfStatement(parent) && child !== parent.expression) return guardsIn(parent.expression, child === parent.thenStatement);
  if (ts.isConditionalExpression(parent) && child !== parent.condition)
    return guardsIn(parent.condition, child === parent.whenTrue);
  if (ts.isBinaryExpression(parent) && child === parent.right && /^(&&|\|\||\?\?)$/.test(parent.operatorToken.getText()))
    return guardsIn(parent.left, parent.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken);
  if (ts.isCaseBlock(parent)) return [{ test: parent.parent.expression, holds: true }];
  if (!ts.isStatement(child)) return [];
  const { list, at } = siblingsOf(child);
  return list.slice(0, at).flatMap((earlier) => {
    if (!ts.isIfStatement(earlier) || jumpsOutOf(earlier).length + Number(alwaysLeaves(earlier.thenStatement)) === 0) return [];
    const isPlain = alwaysLeaves(earlier.thenStatement) || alwaysLeaves(earlier.elseStatement);
    return isPlain
      ? guardsIn(earlier.expression, !alwaysLeaves(earlier.thenStatement))
      : [{ test: earlier.expression, holds: false }];
  });
}

/** The comparison that is true when the guard is met. */
export function comparisonIn({ test, holds }: Guard): Comparison | undefined {
  const comparison = comparisonOf(test);
  return comparison && (holds ? comparison : { ...comparison, relation: OPPOSITE[comparison.relation] });
}

/** Whether the node runs as part of `body` itself, and not in a function that the body only makes. */
export function runsIn(node: ts.Node, body: ts.Node): boolean {
  return node === body || ts.findAncestor(node.parent, (outer) => outer === body || isFunction(outer)) === body;
}

export function innerLoopAround(node: ts.Node, body: ts.Node): ts.Node | undefined {
  const found = ts.findAncestor(node, (outer) => outer === body.parent || ts.isIterationStatement(outer, false));
  return found === body.parent ? undefined : found;
}

export function statementOf(node: ts.Node): ts.Statement {
  return ts.findAncestor(node, ts.isStatement)!;
}

/** Whether the loop whose body this is may take another item after `node` has run. */
export function goesOnAfter(node: ts.Node, body: ts.Node): boolean {
  const isCallback = isFunction(body.parent);
  for (let child = node; contains(body, child); child = child.parent) {
    if (!ts.isStatement(child)) continue;
    const { list, at } = siblingsOf(child);
    const last = list
      .slice(at)
      .find((each) => (each === child ? !ts.isIfStatement(each) && !ts.isBlock(each) : true) && alwaysLeaves(each));
    if (list.slice(Math.max(0, at - 2)).some((each) => raisesStopFlag(each, node, body))) return false;
    if (!last) continue;
    const jumps = jumpsOutOf(last);
    const targets = jumps.map((jump) => (ts.isReturnStatement(jump) ? undefined : targetOfJump(jump)));
    const inner = targets.find((target) => target && contains(body, target));
    if (inner) return goesOnAfter(inner, body);
    return jumps.some((jump, index) => isCallback || (ts.isContinueStatement(jump) && targets[index] === body.parent));
  }
  return true;
}

/** `found = true`, where the header, an exit or a guard of `node` tests `found`. */
function raisesStopFlag(statement: ts.Statement, node: ts.Node, body: ts.Node): boolean {
  const assignment = ts.isExpressionStatement(statement) ? binaryOf(statement.expression, ts.SyntaxKind.EqualsToken) : undefined;
  const flag = assignment && bindingOf(assignment.left);
  if (!flag || contains(body, flag.declaration)) return false;
  const loop = body.parent;
  const header = ts.isForStatement(loop) ? loop.condition : ts.isWhileStatement(loop) ? loop.expression : undefined;
  const isExit = (each: ts.Node): boolean =>
    ts.isIfStatement(each) && uses(each.expression, flag) && jumpsOutOf(each).some((jump) => !ts.isContinueStatement(jump));
  const isGuard = booleanOf(assignment.right) !== undefined && guardsOf(node, body).some(({ test }) => uses(test, flag));
  // `while (changed)` around the loop comes back for whatever was skipped.
  const isRepeatedBy = (outer: ts.Node): boolean =>
    (ts.isWhileStatement(outer) || ts.isDoStatement(outer)) &&
    uses(outer.expression, flag) &&
    booleanOf(assignment.right) !== undefined;
  return uses(header, flag) || isGuard || !!ts.findAncestor(loop, isRepeatedBy) || someNode(body, isExit);
}

/** The jumps by which the loop can end before its items do. */
export function exitsOf(body: ts.Node): ts.Statement[] {
  if (isFunction(body.parent)) return [];
  return jumpsOutOf(body).filter((jump) => !ts.isContinueStatement(jump) || targetOfJump(jump) !== body.parent);
}
