import { ts } from "ts-morph";
import { contains, isFunction, walk } from "./syntax";

export type Jump = ts.BreakOrContinueStatement | ts.ReturnStatement;

/** The loop, `switch` or labelled statement that a `break` or `continue` leaves or repeats. */
export function targetOfJump(jump: ts.BreakOrContinueStatement): ts.Node | undefined {
  const { label } = jump;
  if (label) {
    const labelled = ts.findAncestor(
      jump,
      (node): node is ts.LabeledStatement => ts.isLabeledStatement(node) && node.label.text === label.text,
    );
    return labelled?.statement;
  }
  return ts.findAncestor(
    jump,
    (node) => ts.isIterationStatement(node, false) || (ts.isBreakStatement(jump) && ts.isSwitchStatement(node)),
  );
}

/** The jumps inside `root` that go somewhere outside it. */
export function jumpsOutOf(root: ts.Node): Jump[] {
  const jumps: Jump[] = [];
  walk(root, (node) => {
    if (ts.isReturnStatement(node)) jumps.push(node);
    else if (ts.isBreakOrContinueStatement(node)) {
      const target = targetOfJump(node);
      if (!target || !contains(root, target)) jumps.push(node);
    }
    return !isFunction(node) && !ts.isExpression(node);
  });
  return jumps;
}

/** Whether the statement never falls through to the next. */
export function alwaysLeaves(statement: ts.Statement | undefined): boolean {
  if (!statement) return false;
  if (ts.isBlock(statement)) return alwaysLeaves(statement.statements.at(-1));
  if (ts.isIfStatement(statement)) return alwaysLeaves(statement.thenStatement) && alwaysLeaves(statement.elseStatement);
  return ts.isReturnStatement(statement) || ts.isThrowStatement(statement) || ts.isBreakOrContinueStatement(statement);
}
