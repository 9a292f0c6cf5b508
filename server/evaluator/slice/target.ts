import { ts } from "ts-morph";
import { declaredNames } from "../../analysis/scope";
import { isAssignment, isTypeOnly } from "../../analysis/syntax";
import type { Span } from "../../analysis/source-unit";
import { Refusal } from "../refusal";
import type { Place } from "../types";
import { ITEM_BY_ITEM } from "./known-calls";
import { declarationOf, type FunctionWithBody, isFunction, isMethodCall, lineAt, ownNodes, unwrap } from "./syntax";

/** The code whose value is wanted. */
export interface Target {
  /** Sibling statements that run in full before the answer. */
  readonly before: readonly ts.Node[];
  /** Where the answer is. For `names` a declaration, for `changes` any statement. */
  readonly node: ts.Node;
  readonly shows: "value" | "names" | "changes";
  readonly names: readonly string[];
  readonly span: Span;
}

export function findTarget(file: ts.SourceFile, place: Place, hasArguments: boolean): Target {
  if (place === "everything") return ofStatements(file.statements, true);
  if ("line" in place) return ofLine(file, place.line, hasArguments);
  const selected = file.text.slice(place.start, place.end);
  if (selected.trim() === "") return ofCursor(file, place.start);
  return ofSelection(file, { start: place.end - selected.trimStart().length, end: place.start + selected.trimEnd().length });
}

export function valueOf(node: ts.Node, before: readonly ts.Node[] = []): Target {
  return { before, node, shows: "value", names: [], span: { start: (before[0] ?? node).getStart(), end: node.end } };
}

/** Whether the function is called once for each item of a collection that stands right there, as in `list.map(…)`. */
export function isItemCallback(
  node: ts.Node,
): node is FunctionWithBody & { parent: ts.CallExpression & { expression: ts.PropertyAccessExpression } } {
  const call = node.parent;
  return (
    isFunction(node) &&
    isMethodCall(call) &&
    call.arguments[0] === node &&
    ITEM_BY_ITEM.has(call.expression.name.text) &&
    !/^(Object|Map|_|R)$/.test(call.expression.expression.getText())
  );
}

function ofLine(file: ts.SourceFile, line: number, hasArguments: boolean): Target {
  const start = file.getLineStarts()[line - 1];
  if (start === undefined) throw new Refusal(`The file has no line ${line}: it ends at line ${file.getLineStarts().length}.`);
  const code = codeOnLine(file, start);
  const statement = statementAt(file, code.start);
  const last = siblingsOf(statement).findLast((each) => each.getStart() >= code.start && each.getStart() < code.end);
  if (last && last !== statement) return ofCursor(file, last.getStart());
  // Arguments for a line that defines a function can only mean that function.
  const defined = hasArguments ? functionDefinedAt(file, code.start) : undefined;
  return defined ? ofBody(defined) : ofCursor(file, code.start);
}

function functionDefinedAt(file: ts.SourceFile, offset: number): FunctionWithBody | undefined {
  const holder = ts.findAncestor(
    nodeAt(file, offset),
    (node) => ts.isStatement(node) || ts.isClassElement(node) || isFunction(node),
  );
  const defined = holder && holder.getStart() === offset ? ownNodes(holder, isFunction)[0] : undefined;
  if (!defined || lineAt(file, defined.getStart()) !== lineAt(file, offset)) return undefined;
  return ts.isCallOrNewExpression(defined.parent) && ts.findAncestor(defined.parent, isFunction) ? undefined : defined;
}

function ofBody({ body }: FunctionWithBody): Target {
  if (!ts.isBlock(body)) return valueOf(body);
  const last = body.statements.at(-1);
  const isOnlyReturn = last && ts.isReturnStatement(last) && ownNodes(body, ts.isReturnStatement).length === 1;
  return isOnlyReturn ? ofStatements([last]) : { ...valueOf(body), shows: "changes" };
}

function ofCursor(file: ts.SourceFile, cursor: number): Target {
  const code = codeOnLine(file, cursor);
  const offset = Math.min(Math.max(cursor, code.start), code.end - 1);
  const startsHere = (node: ts.Node): boolean => node.getStart() >= code.start;
  let chosen: ts.Node | undefined;
  // Outwards from the cursor, to the largest statement that starts on its line. Only a callback over items is left behind.
  for (let node: ts.Node = nodeAt(file, offset); !ts.isSourceFile(node); node = node.parent) {
    const isInsideCall = isFunction(node.parent) && ts.isCallOrNewExpression(node.parent.parent) && startsHere(node.parent);
    if (isFunction(node.parent) && node.parent.body === node && !isInsideCall && startsHere(node)) {
      if (!ts.isBlock(node)) return valueOf(node);
      if (chosen) break;
    }
    if (ts.isClassElement(node) && !chosen) return ofMember(node);
    // On a line that continues a chain: the chain up to this step.
    const isStep =
      isMethodCall(node) && !startsHere(node) && startsHere(node.expression.name) && node.expression.name.end <= code.end;
    if (isStep && !(chosen && ts.isIfStatement(chosen))) return valueOf(lastStepOnLine(node, code));
    if (!ts.isStatement(node) || (ts.isBlock(node) && !ts.isSourceFile(node.parent) && !ts.isBlock(node.parent))) continue;
    if (chosen && !startsHere(node)) break;
    chosen = node;
  }
  if (!chosen) throw new Refusal(`There is no code to evaluate on line ${lineAt(file, cursor)}.`);
  return ofStatements([chosen]);
}

function lastStepOnLine(step: ts.Node, code: Span): ts.Node {
  const next = step.parent.parent as ts.Node | undefined;
  return next && isMethodCall(next) && next.expression === step.parent && next.expression.end <= code.end
    ? lastStepOnLine(next, code)
    : step;
}

function ofMember(member: ts.ClassElement): Target {
  if (ts.isPropertyDeclaration(member) && member.initializer) return valueOf(member.initializer);
  throw new Refusal("Put the cursor on a statement inside this member to evaluate it.");
}

function ofSelection(file: ts.SourceFile, span: Span): Target {
  const innermost =
    ts.findAncestor(nodeAt(file, span.start), (node) => node.end >= span.end && node.getStart() <= span.start) ?? file;
  const statements = (innermost as { statements?: readonly ts.Node[] }).statements?.filter(
    (each) => each.end > span.start && each.getStart() < span.end,
  );
  if (statements) return ofStatements(statements, true);
  if (ts.isIdentifier(innermost)) {
    const declaration = declarationOf(innermost);
    const statement = ts.isVariableDeclaration(declaration)
      ? declaration.parent.parent
      : (ts.findAncestor(innermost, ts.isImportDeclaration) ?? declaration);
    const isDeclared = ts.isStatement(statement) && declaredNames(statement).includes(innermost);
    if (isDeclared) return { ...valueOf(statement), shows: "names", names: [innermost.text], span };
    const isBound =
      (ts.isParameter(declaration) || ts.isVariableDeclaration(declaration)) && innermost.end <= declaration.name.end;
    if (isBound) return valueOf(innermost);
  }
  const node = ts.findAncestor(innermost, (each) => ts.isStatement(each) || ts.isClassElement(each) || standsAlone(each)) ?? file;
  if (ts.isClassElement(node)) return ofMember(node);
  return ts.isStatement(node) ? ofStatements([node], true) : valueOf(node);
}

/** Whether the node is an expression that means the same when lifted out. */
function standsAlone(node: ts.Node): boolean {
  if (!ts.isExpression(node) || ts.isSpreadElement(node) || ts.findAncestor(node, isTypeOnly)) return false;
  const { parent } = node;
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  const isMethod = ts.isPropertyAccessExpression(node) && ts.isCallExpression(parent) && parent.expression === node;
  return !isMethod && (parent as ts.NamedDeclaration).name !== node && node.kind !== ts.SyntaxKind.SuperKeyword;
}

function ofStatements(statements: readonly ts.Node[], isSelected = false): Target {
  const running = statements.filter((statement) => !isTypeOnly(statement) && !ts.isEmptyStatement(statement));
  const last = running.at(-1);
  if (!last)
    throw new Refusal(
      statements.length > 0 ? "This declares only a type, so it has no value." : "There is no code to evaluate here.",
    );
  const before = running.slice(0, -1);
  const span = { start: (before[0] ?? last).getStart(), end: last.end };
  const names = ts.isExportDeclaration(last) ? exportedLocals(last) : declaredNames(last).map((name) => name.text);
  if (names.length > 0) return { before, node: last, shows: "names", names, span };
  if (ts.isExportDeclaration(last) || (ts.isImportDeclaration(last) && last.importClause)) {
    throw new Refusal("This line only passes names on, so it has no value.");
  }
  const value = valueInside(last, isSelected);
  return value ? { ...valueOf(value, before), span } : { before, node: last, shows: "changes", names: [], span };
}

function exportedLocals({ exportClause: clause, moduleSpecifier }: ts.ExportDeclaration): string[] {
  return clause && ts.isNamedExports(clause) && !moduleSpecifier
    ? clause.elements.map((each) => (each.propertyName ?? each.name).text)
    : [];
}

/** The cursor on an `if` or `switch` shows its test: running the branch is a separate wish, made by selecting it. */
function valueInside(statement: ts.Node, isSelected: boolean): ts.Node | undefined {
  if (ts.isIfStatement(statement) || ts.isSwitchStatement(statement)) return isSelected ? undefined : statement.expression;
  if (ts.isReturnStatement(statement) || ts.isExportAssignment(statement)) return statement.expression;
  if (!ts.isExpressionStatement(statement)) return undefined;
  const expression = unwrap(statement.expression);
  if (ts.isYieldExpression(expression)) return expression.expression;
  const isUpdate = isAssignment(expression) || ts.isPostfixUnaryExpression(expression);
  return isUpdate && !/^(module\.)?exports\b/.test(expression.getText()) ? undefined : statement.expression;
}

function codeOnLine(file: ts.SourceFile, offset: number): Span {
  const lineStart = file.getLineStarts()[lineAt(file, offset) - 1] ?? 0;
  const lineEnd = file.getLineEndOfPosition(offset);
  let span: Span | undefined;
  const visit = (node: ts.Node): void => {
    if (node.end <= lineStart || node.getStart() >= lineEnd || ts.isJSDoc(node)) return;
    const children = node.getChildren();
    if (children.length === 0 && node.getWidth() > 0)
      span = { start: span?.start ?? Math.max(lineStart, node.getStart()), end: Math.min(lineEnd, node.end) };
    children.forEach(visit);
  };
  visit(file);
  if (!span) throw new Refusal(`There is no code to evaluate on line ${lineAt(file, offset)}.`);
  return span;
}

export function nodeAt(root: ts.Node, offset: number): ts.Node {
  const child = ts.forEachChild(root, (each) => (offset < each.end && each.getStart() <= offset ? each : undefined));
  return child ? nodeAt(child, offset) : root;
}

function statementAt(file: ts.SourceFile, offset: number): ts.Node {
  return ts.findAncestor(nodeAt(file, offset), ts.isStatement) ?? file;
}

function siblingsOf(statement: ts.Node): readonly ts.Node[] {
  return (statement.parent as { statements?: readonly ts.Node[] } | undefined)?.statements ?? [];
}
