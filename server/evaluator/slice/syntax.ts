import { ts } from "ts-morph";
import { isAccess, isAssignment, isWrapper } from "../../analysis/syntax";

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

export function hasModifier(node: ts.Node, kind: ts.SyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (ts.getModifiers(node)?.some((modifier) => modifier.kind === kind) ?? false);
}

export function contains(outer: ts.Node, inner: ts.Node): boolean {
  return ts.findAncestor(inner, (node) => node === outer) !== undefined;
}

/** Without the parentheses, `await`s and type syntax around it. */
export function unwrap(node: ts.Node): ts.Node {
  return isWrapper(node) || ts.isAwaitExpression(node) || ts.isExpressionWithTypeArguments(node) ? unwrap(node.expression) : node;
}

/** Whether compiling erases the node. */
export function isTypeOnly(node: ts.Node): boolean {
  if (ts.isHeritageClause(node)) return node.token === ts.SyntaxKind.ImplementsKeyword;
  if (ts.isTypeNode(node)) return !ts.isExpressionWithTypeArguments(node);
  if (ts.isFunctionDeclaration(node) && !node.body) return true;
  return ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || hasModifier(node, ts.SyntaxKind.DeclareKeyword);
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

/** The variables and properties that an assignment to `target` writes, through any destructuring. */
export function assignedPlaces(target: ts.Node): ts.Node[] {
  const node = unwrap(target);
  if (ts.isArrayLiteralExpression(node)) return node.elements.flatMap(assignedPlaces);
  if (ts.isObjectLiteralExpression(node)) return node.properties.flatMap(assignedPlaces);
  if (ts.isPropertyAssignment(node)) return assignedPlaces(node.initializer);
  if (ts.isShorthandPropertyAssignment(node)) return [node.name];
  if (ts.isSpreadElement(node) || ts.isSpreadAssignment(node)) return assignedPlaces(node.expression);
  if (isAssignment(node)) return assignedPlaces(node.left);
  return ts.isIdentifier(node) || isAccess(node) ? [node] : [];
}

/** The parameters that take an argument, which TypeScript's `this` parameter does not. */
export function parametersOf(node: ts.Node): ts.ParameterDeclaration[] {
  return ts.isFunctionLike(node) ? node.parameters.filter(({ name }) => lastName(name) !== "this") : [];
}

/** The specifier of `require("x")` or `import("x")`. */
export function loadedSpecifier(node: ts.Node): string | undefined {
  if (!ts.isCallExpression(node)) return undefined;
  const [specifier] = node.arguments;
  const loads =
    node.expression.kind === ts.SyntaxKind.ImportKeyword ||
    (ts.isIdentifier(node.expression) && node.expression.text === "require");
  return loads && specifier && ts.isStringLiteralLike(specifier) ? specifier.text : undefined;
}

/** 1-based. */
export function lineAt(file: ts.SourceFile, offset: number): number {
  return file.getLineAndCharacterOfPosition(offset).line + 1;
}
