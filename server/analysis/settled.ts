import { ts } from "ts-morph";
import { jumpsOutOf } from "./jumps";
import { type Binding, bindingOf, referencesOf, writesOf } from "./scope";
import { soleDeclaration } from "./sources/cursor";
import { binaryOf, contains, isAssignment, isIncrement, someNode, statementsOf } from "./syntax";

/** `let label; if (…) label = a; else label = b;`: a constant that takes statements to work out. */
export interface Settled {
  readonly binding: Binding;
  /** Its declaration, and then those that choose its value. */
  readonly statements: readonly ts.Statement[];
}

export function settledIn(body: ts.Node): Settled[] {
  const all = ts.isBlock(body) ? body.statements : [];
  return all.flatMap((statement, at) => {
    const list = ts.isVariableStatement(statement) ? statement.declarationList : undefined;
    const binding =
      list?.declarations.length === 1 && list.flags & ts.NodeFlags.Let ? bindingOf(list.declarations[0]!.name) : undefined;
    const lastWrite = binding && writesOf(binding).at(-1);
    const choosing = lastWrite ? all.slice(at + 1, all.findIndex((each) => contains(each, lastWrite)) + 1) : [];
    const isSettled =
      choosing.length > 0 &&
      choosing.every(
        (each) =>
          (onlySets(each, binding!) || servesOnly(each, choosing)) && jumpsOutOf(each).length === 0 && !doesMore(each, binding!),
      );
    return isSettled ? { binding: binding!, statements: [statement, ...choosing] } : [];
  });
}

/** A constant that only these statements read. */
function servesOnly(statement: ts.Statement, readers: readonly ts.Statement[]): boolean {
  const variable = bindingOf(soleDeclaration(statement)?.name);
  return variable?.kind === "const" && referencesOf(variable).every((id) => id.end <= readers.at(-1)!.end);
}

function doesMore(statement: ts.Statement, binding: Binding): boolean {
  return someNode(statement, (node) =>
    isAssignment(node)
      ? bindingOf(node.left) !== binding
      : isIncrement(node) || ts.isAwaitExpression(node) || ts.isYieldExpression(node),
  );
}

function onlySets(statement: ts.Statement, binding: Binding): boolean {
  const inner = (each: ts.Statement): boolean =>
    ts.isBreakStatement(each) || ts.isVariableStatement(each) || onlySets(each, binding);
  if (ts.isIfStatement(statement))
    return [statement.thenStatement, statement.elseStatement].every((branch) => !branch || statementsOf(branch).every(inner));
  if (ts.isSwitchStatement(statement)) return statement.caseBlock.clauses.every((clause) => clause.statements.every(inner));
  if (ts.isBlock(statement)) return statement.statements.every(inner);
  return (
    ts.isExpressionStatement(statement) && bindingOf(binaryOf(statement.expression, ts.SyntaxKind.EqualsToken)?.left) === binding
  );
}
