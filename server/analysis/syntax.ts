import { ts } from "ts-morph";

type Wrapper = ts.ParenthesizedExpression | ts.NonNullExpression | ts.AsExpression | ts.SatisfiesExpression | ts.TypeAssertion;

export function isWrapper(node: ts.Node): node is Wrapper {
  switch (node.kind) {
    case ts.SyntaxKind.ParenthesizedExpression:
    case ts.SyntaxKind.NonNullExpression:
    case ts.SyntaxKind.AsExpression:
    case ts.SyntaxKind.SatisfiesExpression:
    case ts.SyntaxKind.TypeAssertionExpression:
      return true;
    default:
      return false;
  }
}

/** The expression inside any parentheses, casts and `!`. */
export function unwrap(node: ts.Expression): ts.Expression {
  while (isWrapper(node)) node = node.expression;
  return node;
}

/** The expression with the parentheses, casts and `!` around it. */
export function withWrappers(node: ts.Node): ts.Node {
  while (isWrapper(node.parent) && node.parent.expression === node) node = node.parent;
  return node;
}

export function isFunction(node: ts.Node): node is ts.FunctionLikeDeclaration {
  return ts.isFunctionLike(node) && "body" in node;
}

/** Code that runs in a call of its own: a function, a class field or a static block. */
export function isCode(node: ts.Node): boolean {
  return isFunction(node) || ts.isPropertyDeclaration(node) || ts.isClassStaticBlockDeclaration(node);
}

/** The function, class field or static block whose `this` is meant at the node. */
export function thisOwnerOf(node: ts.Node): ts.Node | undefined {
  return ts.findAncestor(node, (each) => isCode(each) && !ts.isArrowFunction(each));
}

/** The parameters that take an argument, which TypeScript's `this` parameter does not. */
export function parametersOf(node: ts.Node): ts.ParameterDeclaration[] {
  return ts.isFunctionLike(node) ? node.parameters.filter(({ name }) => (name as ts.Identifier).text !== "this") : [];
}

export function hasModifier(node: ts.Node, kind: ts.SyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (ts.getModifiers(node)?.some((modifier) => modifier.kind === kind) ?? false);
}

/** Whether compiling erases the node. */
export function isTypeOnly(node: ts.Node): boolean {
  if (ts.isHeritageClause(node)) return node.token === ts.SyntaxKind.ImplementsKeyword;
  if (ts.isTypeNode(node)) return !ts.isExpressionWithTypeArguments(node);
  if (ts.isFunctionDeclaration(node) && !node.body) return true;
  return ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || hasModifier(node, ts.SyntaxKind.DeclareKeyword);
}

export function enclosingFunction(node: ts.Node): ts.FunctionLikeDeclaration | ts.SourceFile {
  return ts.findAncestor(node.parent, isFunction) ?? node.getSourceFile();
}

export function contains(outer: ts.Node, inner: ts.Node): boolean {
  return outer.pos <= inner.pos && inner.end <= outer.end;
}

/** Visits `root` and what is below it in source order. Returning false skips a node's children. */
export function walk(root: ts.Node, visit: (node: ts.Node) => boolean | void): void {
  const descend = (node: ts.Node): void => {
    if (visit(node) !== false) ts.forEachChild(node, descend);
  };
  descend(root);
}

export function findAll<T extends ts.Node>(root: ts.Node, wanted: (node: ts.Node) => node is T): T[] {
  const found: T[] = [];
  walk(root, (node) => void (wanted(node) && found.push(node)));
  return found;
}

export function someNode(root: ts.Node, test: (node: ts.Node) => unknown): boolean {
  const search = (node: ts.Node): boolean => Boolean(test(node)) || Boolean(ts.forEachChild(node, search));
  return search(root);
}

export interface MethodCall {
  readonly node: ts.CallExpression;
  readonly receiver: ts.Expression;
  readonly name: string;
  readonly args: readonly ts.Expression[];
}

/** `receiver.name(args)`, with no optional chaining at the call itself. */
export function methodCall(expression: ts.Node | undefined, name?: string): MethodCall | undefined {
  const node = expression && unwrap(expression as ts.Expression);
  if (!node || !ts.isCallExpression(node) || node.questionDotToken) return undefined;
  const callee = unwrap(node.expression);
  if (!ts.isPropertyAccessExpression(callee) || (name !== undefined && callee.name.text !== name)) return undefined;
  return { node, receiver: callee.expression, name: callee.name.text, args: node.arguments };
}

/** The object of `object.name`. */
export function ownerOf(expression: ts.Expression, name: string): ts.Expression | undefined {
  const node = unwrap(expression);
  return ts.isPropertyAccessExpression(node) && node.name.text === name ? node.expression : undefined;
}

export function isAccess(node: ts.Node): node is ts.PropertyAccessExpression | ts.ElementAccessExpression {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

/** The `a` of `a.b[c].d`. */
export function rootOf(expression: ts.Expression): ts.Expression {
  let node = unwrap(expression);
  while (isAccess(node)) node = unwrap(node.expression);
  return node;
}

/** A variable, `this`, or properties of one: reading it twice gives the same value. */
export function isPath(expression: ts.Expression): boolean {
  const node = unwrap(expression);
  if (ts.isPropertyAccessExpression(node)) return isPath(node.expression);
  if (ts.isElementAccessExpression(node)) {
    return isPath(node.expression) && (ts.isLiteralExpression(node.argumentExpression) || isPath(node.argumentExpression));
  }
  return ts.isIdentifier(node) || node.kind === ts.SyntaxKind.ThisKeyword;
}

export function numberOf(expression: ts.Expression | undefined): number | undefined {
  const node = expression && unwrap(expression);
  if (!node) return undefined;
  if (ts.isNumericLiteral(node)) return Number(node.text);
  const isNegated = ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken;
  return isNegated && ts.isNumericLiteral(node.operand) ? -Number(node.operand.text) : undefined;
}

export function booleanOf(expression: ts.Expression | undefined): boolean | undefined {
  const kind = expression && unwrap(expression).kind;
  if (kind === ts.SyntaxKind.TrueKeyword) return true;
  return kind === ts.SyntaxKind.FalseKeyword ? false : undefined;
}

export type Nothing = "undefined" | "null";

/** Which empty value this is. A missing initializer is `undefined`. */
export function nothingOf(expression: ts.Expression | undefined): Nothing | undefined {
  if (!expression) return "undefined";
  const node = unwrap(expression);
  if (node.kind === ts.SyntaxKind.NullKeyword) return "null";
  const isVoid = ts.isVoidExpression(node) && ts.isNumericLiteral(node.expression);
  return isVoid || (ts.isIdentifier(node) && node.text === "undefined") ? "undefined" : undefined;
}

export function stringOf(expression: ts.Expression | undefined): string | undefined {
  const node = expression && unwrap(expression);
  return node && ts.isStringLiteralLike(node) ? node.text : undefined;
}

/** The items of an array literal with no spread and no hole. `new Array()` is an empty one. */
export function itemsOfLiteral(expression: ts.Expression | undefined): readonly ts.Expression[] | undefined {
  const node = expression && unwrap(expression);
  if (node && isEmptyNew(node, "Array")) return [];
  if (!node || !ts.isArrayLiteralExpression(node)) return undefined;
  return node.elements.some((item) => ts.isSpreadElement(item) || ts.isOmittedExpression(item)) ? undefined : node.elements;
}

/** The plainly named fields of an object literal that has no others, or the items of an array literal by position. */
export function fieldsOfLiteral(literal: ts.Expression): (readonly [string | number, ts.Expression])[] | undefined {
  const node = unwrap(literal);
  if (!ts.isObjectLiteralExpression(node)) return itemsOfLiteral(node)?.map((item, position) => [position, item]);
  const fields = node.properties.map((field) => {
    const value = ts.isPropertyAssignment(field) ? field.initializer : ts.isShorthandPropertyAssignment(field) && field.name;
    return value && ts.isIdentifier(field.name!) ? ([field.name.text, value] as const) : undefined;
  });
  return fields.every((field) => field !== undefined) ? fields : undefined;
}

/** A variable's name, or the `b` of `a.b`. */
export function nameOf(expression: ts.Expression): string | undefined {
  const node = unwrap(expression);
  return ts.isIdentifier(node) ? node.text : ts.isPropertyAccessExpression(node) ? node.name.text : undefined;
}

export function isEmptyList(expression: ts.Expression | undefined): boolean {
  return itemsOfLiteral(expression)?.length === 0;
}

export function isEmptyNew(expression: ts.Expression | undefined, name: string): boolean {
  const node = expression && unwrap(expression);
  return (
    !!node &&
    ts.isNewExpression(node) &&
    ts.isIdentifier(node.expression) &&
    node.expression.text === name &&
    !node.arguments?.length
  );
}

export function binaryOf(expression: ts.Node | undefined, operator: ts.SyntaxKind): ts.BinaryExpression | undefined {
  const node = expression && unwrap(expression as ts.Expression);
  return node && ts.isBinaryExpression(node) && node.operatorToken.kind === operator ? node : undefined;
}

/** The operands of `a && b && c`, or of another operator's chain. */
export function operandsOf(expression: ts.Expression, operator: ts.SyntaxKind): ts.Expression[] {
  const binary = binaryOf(expression, operator);
  return binary ? [...operandsOf(binary.left, operator), ...operandsOf(binary.right, operator)] : [expression];
}

export function negatedOperand(expression: ts.Expression): ts.Expression | undefined {
  const node = unwrap(expression);
  return ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken ? node.operand : undefined;
}

/** Whether only the truth of the expression matters where it stands. */
export function isUsedAsTest(expression: ts.Node): boolean {
  const node = withWrappers(expression);
  const { parent } = node;
  if (ts.isBinaryExpression(parent)) return /^(&&|\|\|)$/.test(parent.operatorToken.getText()) && isUsedAsTest(parent);
  if (ts.isConditionalExpression(parent)) return parent.condition === node;
  return ts.isIfStatement(parent) || (ts.isPrefixUnaryExpression(parent) && parent.operator === ts.SyntaxKind.ExclamationToken);
}

export function isJsxTag(id: ts.Identifier): boolean {
  return ts.isJsxOpeningLikeElement(id.parent) && id.parent.tagName === id;
}

export function isAssignment(node: ts.Node): node is ts.BinaryExpression {
  if (!ts.isBinaryExpression(node)) return false;
  const { kind } = node.operatorToken;
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}

export function isIncrement(node: ts.Node): node is ts.PrefixUnaryExpression | ts.PostfixUnaryExpression {
  if (!ts.isPrefixUnaryExpression(node) && !ts.isPostfixUnaryExpression(node)) return false;
  return node.operator === ts.SyntaxKind.PlusPlusToken || node.operator === ts.SyntaxKind.MinusMinusToken;
}

export function statementsOf(statement: ts.Statement): readonly ts.Statement[] {
  return ts.isBlock(statement) ? statement.statements : [statement];
}

/** The statements around `statement` and its place among them; alone, if it is a body without braces. */
export function siblingsOf(statement: ts.Statement): { list: readonly ts.Statement[]; at: number } {
  const list = (statement.parent as Partial<ts.Block>).statements;
  if (!list) return { list: [statement], at: 0 };
  return { list, at: firstIndexWhere(list, (sibling) => sibling.pos >= statement.pos) };
}

/** Binary search: `test` must be false for a prefix of `list` and true for the rest. */
export function firstIndexWhere<T>(list: readonly T[], test: (item: T) => boolean): number {
  let low = 0;
  for (let high = list.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (test(list[middle]!)) high = middle;
    else low = middle + 1;
  }
  return low;
}

const LONGEST_QUOTE = 60;

/** Code for a sentence: on one line, shortened, in backticks. */
export function quoted(code: ts.Node | string): string {
  const text = (typeof code === "string" ? code : code.getText())
    .replace(/\/\*[^]*?\*\//g, "")
    .replace(/\s+/g, " ")
    .replaceAll("`", "'")
    .trim()
    .replace(/;$/, "");
  return `\`${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE - 1)}…` : text}\``;
}

/** Whether the expression is called or tags a template, so that its spelling decides the callee's `this`. */
export function isCalled(expression: ts.Node): boolean {
  const node = withWrappers(expression);
  const { parent } = node;
  return ts.isCallExpression(parent) ? parent.expression === node : ts.isTaggedTemplateExpression(parent) && parent.tag === node;
}

/** What a function's own `return`s, or its bare expression, give. */
export function returnedBy({ body }: ts.FunctionLikeDeclaration): ts.Expression[] {
  if (!body || !ts.isBlock(body)) return body ? [body] : [];
  return findAll(body, ts.isReturnStatement).flatMap(
    (each) => (enclosingFunction(each) === body.parent && each.expression) || [],
  );
}

/** Counted from 1, as the user sees it. */
export function lineOf(node: ts.Node): number {
  return node.getSourceFile().getLineAndCharacterOfPosition(node.getStart()).line + 1;
}
