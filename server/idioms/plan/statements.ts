import { ts } from "ts-morph";
import { occurrencesOf } from "../../analysis/file-index";
import { jumpsOutOf } from "../../analysis/jumps";
import { bindingOf, isReference, namesDeclaredBy, referencesOf } from "../../analysis/scope";
import { contains, isFunction, lineOf, negatedOperand, quoted, someNode, statementsOf } from "../../analysis/syntax";
import { block, type Code, code, ifThen, not, statement } from "./code";
import { quoteTest } from "./conditions";
import { refuse } from "./draft";
import type { Quoter } from "./quoter";

/** The user's statements, less those that the rewrite makes needless and the branches that can no longer be taken. */
export function quoteStatements(quoter: Quoter, nodes: readonly ts.Node[]): Code[] {
  return nodes.flatMap((node) => quoteStatement(quoter, node));
}

function quoteStatement(quoter: Quoter, node: ts.Node): Code[] {
  if (quoter.view.omitted?.includes(node)) return [];
  if (ts.isExpression(node)) return [statement(quoter.quote(node))];
  if (ts.isVariableDeclaration(node)) return quoteDeclarations(quoter, node.parent.parent as ts.VariableStatement, [node]);
  if (ts.isVariableStatement(node)) return quoteDeclarations(quoter, node, node.declarationList.declarations);
  if (ts.isIfStatement(node)) return quoteIf(quoter, node);
  if (ts.isReturnStatement(node) && endsForEachRound(quoter, node))
    return [...(node.expression ? [statement(quoter.quote(node.expression))] : []), statement(code`continue`)];
  if (jumpsOutOf(node).some((jump) => ts.isReturnStatement(jump) && endsForEachRound(quoter, jump)))
    refuse(`the statement on line ${lineOf(node)} has a \`return\` inside it, with no \`continue\` to match it`);
  if (ts.isForOfStatement(node) && quoter.view.omitted?.some(({ parent }) => parent === node.statement)) {
    const body = branch(node.statement, quoteStatements(quoter, statementsOf(node.statement)), false);
    return [quoter.quote(node, (part) => (part === node.statement ? body : undefined))];
  }
  return [
    quoter.quote(node, (part) =>
      quoter.view.omitted?.includes(part) ? refuse(`${quoted(part)} is too deep in the body to take out`) : undefined,
    ),
  ];
}

function endsForEachRound({ view: { loop } }: Quoter, node: ts.Node): boolean {
  return (
    loop.source?.kind === "forEach" && contains(loop.bodyNode, node) && ts.findAncestor(node, isFunction) === loop.bodyNode.parent
  );
}

function quoteDeclarations(quoter: Quoter, whole: ts.VariableStatement, declarations: readonly ts.VariableDeclaration[]): Code[] {
  const kept = declarations.filter((declaration) => !quoter.aliasFor(declaration) && !onlyNamesKnownTest(quoter, declaration));
  if (kept.length === whole.declarationList.declarations.length) return [quoter.quote(whole)];
  const keyword = whole.declarationList.getFirstToken()!.getText();
  return kept.map((declaration) => statement(code`${keyword} ${quoter.quote(declaration)}`));
}

function onlyNamesKnownTest(quoter: Quoter, { name, initializer }: ts.VariableDeclaration): boolean {
  const binding = bindingOf(name);
  if (!binding || !initializer || !quoter.view.decide || !quoter.view.loop.isConstant(binding)) return false;
  const isTest = ({ parent }: ts.Node): boolean =>
    ts.isIfStatement(parent) || ts.isPrefixUnaryExpression(parent) || ts.isConditionalExpression(parent);
  return referencesOf(binding).every(isTest) && typeof quoteTest(quoter, initializer) === "boolean";
}

function quoteIf(quoter: Quoter, node: ts.IfStatement): Code[] {
  const test = quoteTest(quoter, node.expression);
  if (typeof test === "boolean") return unwrapped(quoter, test ? node.thenStatement : node.elseStatement);
  const yes = quoteStatements(quoter, statementsOf(node.thenStatement));
  const no = node.elseStatement ? quoteStatements(quoter, statementsOf(node.elseStatement)) : [];
  if (yes.length === 0 && statementsOf(node.thenStatement).length > 0)
    return no.length > 0 ? [ifThen(opposite(quoter, node.expression, test), no)] : [];
  const holes = [
    { node: node.expression, code: test },
    { node: node.thenStatement, code: branch(node.thenStatement, yes, !!node.elseStatement) },
  ];
  if (!node.elseStatement) return [{ kind: "quote", node, holes }];
  if (no.length === 0 && statementsOf(node.elseStatement).length > 0) return [ifThen(test, yes)];
  return [{ kind: "quote", node, holes: [...holes, { node: node.elseStatement, code: branch(node.elseStatement, no, false) }] }];
}

function opposite(quoter: Quoter, test: ts.Expression, written: Code): Code {
  if (written.kind !== "quote" || written.node !== test) return not(written);
  const negated = negatedOperand(test);
  return quoter.condition({ kind: "test", test: negated ?? test, isNegated: !negated });
}

/** A branch keeps its own braces, line breaks and comments unless statements came or went. */
function branch(original: ts.Statement, statements: readonly Code[], isBeforeElse: boolean): Code {
  const before = statementsOf(original);
  const isSameShape =
    statements.length === before.length && statements.every((each, at) => each.kind === "quote" && each.node === before[at]);
  if (ts.isBlock(original))
    return isSameShape
      ? { kind: "quote", node: original, holes: before.map((node, at) => ({ node, code: statements[at]! })) }
      : block(statements);
  const [only] = statements;
  return statements.length === 1 && (isSameShape || (only!.kind === "statement" && !isBeforeElse)) ? only! : block(statements);
}

/** The statements of the one branch that is left, now beside those around the `if`. */
function unwrapped(quoter: Quoter, taken: ts.Statement | undefined): Code[] {
  if (!taken) return [];
  const declared = statementsOf(taken)
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations.flatMap(({ name }) => namesDeclaredBy(name)));
  const isVariable = (id: ts.Identifier): boolean =>
    isReference(id) || ts.isVariableDeclaration(id.parent) || ts.isBindingElement(id.parent);
  const clash = declared.find(({ text }) =>
    occurrencesOf(text, quoter.view.loop.bodyNode).some((id) => !contains(taken, id) && isVariable(id)),
  );
  if (
    clash ||
    someNode(taken, (node) => node.parent === taken && (ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node)))
  ) {
    refuse(`${clash ? quoted(clash) : "a declaration"} would clash with a name outside its branch`);
  }
  return quoteStatements(quoter, statementsOf(taken));
}
