import { ts } from "ts-morph";
import { isTypeOnly } from "../../analysis/syntax";
import { isLoop } from "./syntax";

/** The smallest thing that is run or left out: a simple statement, one declarator, or the header of a compound statement. */
export interface Unit {
  readonly node: ts.Node;
  /** The code that runs if it is kept. */
  readonly code: readonly ts.Node[];
  readonly parent: Unit | undefined;
}

/** The statements and clauses directly inside a compound statement, or `undefined` for a simple one. */
export function childrenOf(node: ts.Node): readonly ts.Node[] | undefined {
  if (ts.isSourceFile(node) || ts.isBlock(node) || ts.isModuleBlock(node) || ts.isCaseOrDefaultClause(node))
    return node.statements;
  if (ts.isIfStatement(node)) return node.elseStatement ? [node.thenStatement, node.elseStatement] : [node.thenStatement];
  if (isLoop(node) || ts.isLabeledStatement(node)) return [node.statement];
  if (ts.isSwitchStatement(node)) return node.caseBlock.clauses;
  if (ts.isTryStatement(node)) return [node.tryBlock, node.catchClause, node.finallyBlock].filter((part) => part !== undefined);
  if (ts.isCatchClause(node)) return [node.block];
  return ts.isVariableStatement(node) ? node.declarationList.declarations : undefined;
}

export function unitsOf(node: ts.Node, parent?: Unit): Unit[] {
  if (isTypeOnly(node)) return [];
  const children = childrenOf(node);
  const unit: Unit = { node, parent, code: children ? headerOf(node) : simpleCode(node) };
  return [unit, ...(children ?? []).flatMap((child) => unitsOf(child, unit))];
}

export function isJump(node: ts.Node): boolean {
  return ts.isBreakOrContinueStatement(node) || ts.isReturnStatement(node) || ts.isThrowStatement(node);
}

/** A `return` is kept only to leave, so its value is not computed. */
function simpleCode(node: ts.Node): ts.Node[] {
  return ts.isReturnStatement(node) ? [] : [node];
}

function headerOf(node: ts.Node): ts.Node[] {
  if (ts.isForStatement(node)) return [node.initializer, node.condition, node.incrementor].filter((part) => part !== undefined);
  if (ts.isForOfStatement(node) || ts.isForInStatement(node)) return [node.initializer, node.expression];
  if (ts.isCatchClause(node)) return node.variableDeclaration ? [node.variableDeclaration] : [];
  if (ts.isSwitchStatement(node))
    return [node.expression, ...node.caseBlock.clauses.filter(ts.isCaseClause).map((clause) => clause.expression)];
  return ts.isIfStatement(node) || ts.isWhileStatement(node) || ts.isDoStatement(node) ? [node.expression] : [];
}
