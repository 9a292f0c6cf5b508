import { ts } from "ts-morph";
import { oncePer } from "../../analysis/once-per";
import { isReference } from "../../analysis/scope";
import { isAccess, isTypeOnly, isWrapper } from "../../analysis/syntax";

export type FunctionWithBody = ts.FunctionLikeDeclaration & { readonly body: ts.ConciseBody };
export type MethodCall = ts.CallExpression & { readonly expression: ts.PropertyAccessExpression };

export function isFunction(node: ts.Node | undefined): node is FunctionWithBody {
  return ts.isFunctionLike(node) && (node as ts.FunctionLikeDeclaration).body !== undefined;
}

export function isLoop(node: ts.Node): node is ts.IterationStatement {
  return ts.isIterationStatement(node, false);
}

export function isMethodCall(node: ts.Node): node is MethodCall {
  return ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression);
}

export function isThis(node: ts.Node): boolean {
  return node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword;
}

export function isSuperCall(node: ts.Node): node is ts.SuperCall {
  return ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.SuperKeyword;
}

/** Without the parentheses, `await`s and type syntax around it. */
export function unwrap(node: ts.Node): ts.Node {
  return isWrapper(node) || ts.isAwaitExpression(node) || ts.isExpressionWithTypeArguments(node) ? unwrap(node.expression) : node;
}

/** Visits the code that exists at run time. `visit` returns false to leave out a node's children. */
export function walk(node: ts.Node, visit: (node: ts.Node) => boolean | void): void {
  if (!isTypeOnly(node) && visit(node) !== false) ts.forEachChild(node, (child) => walk(child, visit));
}

/** The nodes that pass `test`, leaving out those in nested functions. */
export function ownNodes<T extends ts.Node>(root: ts.Node, test: (node: ts.Node) => node is T): T[] {
  const found: T[] = [];
  walk(root, (node) => {
    if (test(node)) found.push(node);
    return !isFunction(node);
  });
  return found;
}

/** The variables that the code names, and each `this`, in its functions too. */
export const mentionsIn = oncePer((code: ts.Node): ts.Node[] => {
  const found: ts.Node[] = [];
  walk(code, (node) => {
    if (ts.isExportDeclaration(node) && node.moduleSpecifier) return false;
    if (isThis(node) || isReference(node)) found.push(node);
  });
  return found;
});

/** The whole declaration around a declared name: for `const { a } = b`, all of `{ a } = b`. */
export function declarationOf(name: ts.Identifier): ts.Node {
  return ts.isBindingElement(name.parent) ? ts.walkUpBindingElementsAndPatterns(name.parent) : name.parent;
}

/** The last name of `a`, `a.b` or `a["b"]`, or the text of a property's name. */
export function lastName(node: ts.Node | undefined): string | undefined {
  if (!node) return undefined;
  if (ts.isPropertyAccessExpression(node)) return node.name.text;
  if (ts.isElementAccessExpression(node))
    return ts.isStringLiteralLike(node.argumentExpression) ? node.argumentExpression.text : undefined;
  return ts.isMemberName(node) || ts.isStringLiteralLike(node) ? node.text : undefined;
}

/** The `a` of `a.b[c]`. */
export function rootOf(node: ts.Node): ts.Node {
  const inner = unwrap(node);
  return isAccess(inner) ? rootOf(inner.expression) : inner;
}

/** 1-based. */
export function lineAt(file: ts.SourceFile, offset: number): number {
  return file.getLineAndCharacterOfPosition(offset).line + 1;
}
