import { createHash } from "node:crypto";
import { ts } from "ts-morph";

/** What formatters and lint fixes add or take away without changing what the code does. */
function isWrapper(node: ts.Node): boolean {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isNonNullExpression(node) ||
    (ts.isBlock(node) && node.statements.length === 1)
  );
}

function stepOf(node: ts.Node): { operand: ts.Node; isUp: boolean } | undefined {
  const { SyntaxKind: kinds } = ts;
  if (ts.isPostfixUnaryExpression(node) || ts.isPrefixUnaryExpression(node)) {
    const isUp = node.operator === kinds.PlusPlusToken;
    return isUp || node.operator === kinds.MinusMinusToken ? { operand: node.operand, isUp } : undefined;
  }
  if (!ts.isBinaryExpression(node) || !ts.isNumericLiteral(node.right) || node.right.text !== "1") return undefined;
  const isUp = node.operatorToken.kind === kinds.PlusEqualsToken;
  return isUp || node.operatorToken.kind === kinds.MinusEqualsToken ? { operand: node.left, isUp } : undefined;
}

/** Brackets for the tree's shape, and its words and operators. The numbers of `SyntaxKind` would change with the compiler. */
function shapeOf(node: ts.Node, file: ts.SourceFile): string {
  if (ts.isTypeNode(node) || ts.isTypeParameterDeclaration(node) || node.kind === ts.SyntaxKind.ExportKeyword) return "";
  if (ts.isIdentifier(node) || ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node)) return `${node.text},`;
  if (ts.isParameter(node))
    return [node.dotDotDotToken, node.name, node.initializer].map((part) => (part ? shapeOf(part, file) : "")).join("");
  if (ts.isToken(node)) return `${node.getText(file)},`;
  const step = stepOf(node);
  if (step) return `(${step.isUp ? "++" : "--"}${shapeOf(step.operand, file)})`;
  let parts = "";
  node.forEachChild((child) => void (parts += shapeOf(child, file)));
  if (isWrapper(node)) return parts;
  const hasKeyword =
    ts.isStatement(node) && !ts.isExpressionStatement(node) && !ts.isVariableStatement(node) && !ts.isFunctionDeclaration(node);
  const mark = hasKeyword
    ? /^\w*/.exec(node.getText(file))?.[0]
    : ts.isPrefixUnaryExpression(node)
      ? ts.tokenToString(node.operator)
      : "";
  return `(${mark}${parts})`;
}

/**
 * A checksum of what the function `name` does, blind to layout, comments, types and the way it is exported. Copies store it, so
 * it must never change for the same code. Nothing if the text declares no such function.
 */
export function codeChecksum(text: string, name: string): string | undefined {
  const file = ts.createSourceFile("copy.ts", text, ts.ScriptTarget.Latest);
  const declaration = file.statements.findLast((each) => ts.isFunctionDeclaration(each) && each.name?.text === name);
  return declaration && createHash("sha256").update(shapeOf(declaration, file)).digest("hex").slice(0, 8);
}
