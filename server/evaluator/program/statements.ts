import { ts } from "ts-morph";
import { hasModifier } from "../../analysis/syntax";
import { isLoop } from "../slice/syntax";
import { propOverride } from "./component";
import type { Writer } from "./writer";

/** What the printer of statements asks about a slice. */
export interface Selection {
  isKept(node: ts.Node): boolean;
  /** Whether the target is somewhere inside. */
  isAround(node: ts.Node): boolean;
  /** Writes sibling statements, each through `writeStatement`, with the slice's own code between them. */
  writeAll(statements: readonly ts.Node[]): void;
  caughtValue(variable: ts.VariableDeclaration): string | undefined;
}

/** Writes what is kept of one statement. */
export function writeStatement(node: ts.Node, selection: Selection, out: Writer): void {
  if (!selection.isKept(node) && !selection.isAround(node)) return;
  const block = (statements: readonly ts.Node[]): void => {
    out.write("{");
    selection.writeAll(statements);
    out.write("}");
  };

  if (ts.isBlock(node) || ts.isModuleBlock(node)) {
    block(node.statements);
  } else if (ts.isVariableStatement(node)) {
    const keyword = out.slice(startOf(node), node.declarationList.declarations.pos);
    for (const declaration of node.declarationList.declarations)
      if (selection.isKept(declaration)) out.copy(declaration, `${keyword} `, `;${propOverride(declaration)}`);
  } else if (ts.isIfStatement(node) && !selection.isKept(node)) {
    // The test has no bearing on the value, so the branch with the target is simply taken.
    for (const branch of [node.thenStatement, node.elseStatement]) if (branch) block([branch]);
  } else if (ts.isIfStatement(node)) {
    out.copy(node.expression, "if (", ")");
    block([node.thenStatement]);
    out.write("else");
    block(node.elseStatement ? [node.elseStatement] : []);
  } else if (isLoop(node)) {
    out.copy({ start: node.getStart(), end: node.statement.pos });
    block([node.statement]);
    if (ts.isDoStatement(node)) out.copy(node.expression, "while (", ");");
  } else if (ts.isLabeledStatement(node)) {
    out.write(`${node.label.text}:`);
    if (selection.isKept(node.statement) || selection.isAround(node.statement)) writeStatement(node.statement, selection, out);
    else out.write(";");
  } else if (ts.isSwitchStatement(node)) {
    out.copy(node.expression, "switch (", ") {");
    for (const clause of node.caseBlock.clauses) {
      if (ts.isCaseClause(clause)) out.copy(clause.expression, "case ", ":");
      else out.write("default:");
      selection.writeAll(clause.statements);
    }
    out.write("}");
  } else if (ts.isTryStatement(node)) {
    writeTry(node, selection, out, block);
  } else if (ts.isReturnStatement(node)) {
    out.copy({ start: node.getStart(), end: node.getStart() + "return".length }, "", ";");
  } else {
    out.copy({ start: startOf(node), end: node.end }, "", ";");
  }
}

/** A namespace's body runs as a plain block, where `export` is not allowed. */
export function startOf(statement: ts.Node): number {
  const isInNamespace = ts.isModuleBlock(statement.parent) && hasModifier(statement, ts.SyntaxKind.ExportKeyword);
  return statement.getStart() + (isInNamespace ? "export ".length : 0);
}

function writeTry(
  node: ts.TryStatement,
  selection: Selection,
  out: Writer,
  block: (statements: readonly ts.Node[]) => void,
): void {
  const { tryBlock, catchClause, finallyBlock } = node;
  const variable = catchClause?.variableDeclaration;
  const isAround = selection.isAround(node);
  // Around the target no `catch` is set up: it would hide the error that the user wants to see.
  if (!isAround) out.write("try");
  block([tryBlock]);
  if (catchClause && selection.isAround(catchClause)) {
    const value = variable && selection.caughtValue(variable);
    out.write(variable && value !== undefined ? `{ let ${variable.name.getText()} = (${value}\n);` : "{");
    selection.writeAll([catchClause.block]);
    out.write("}");
  } else if (catchClause && !isAround) {
    out.write(variable ? `catch (${variable.name.getText()})` : "catch");
    block([catchClause.block]);
  }
  if (!isAround) out.write("finally");
  block(finallyBlock ? [finallyBlock] : []);
}
