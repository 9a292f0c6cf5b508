// What one function may read, change, keep and call, in the order of its code. A summary depends on its own file alone, so it
// is kept on the syntax tree and goes with it. Summaries are linked to each other only when a question is asked.
import { ts } from "ts-morph";
import { oncePer } from "../once-per";
import { bindingOf, constantValueOf, declaredNames, isReference } from "../scope";
import {
  hasModifier,
  isAccess,
  isAssignment,
  isFunction,
  isIncrement,
  isTypeOnly,
  isWrapper,
  parametersOf,
  stringOf,
  unwrap,
} from "../syntax";

/** Any index or computed key, and the entries of a collection. */
export const ITEM = "[]";
/** What an object inherits from. Keys that the program cannot see start with a space. */
export const INHERITED = " inherited";

type Unary = "items" | "spread" | "await" | "coerce" | "convert" | "return" | "yield" | "throw" | "repeat" | "drop";
export type Field = readonly [key: string, value: Step];

/** A step gives the objects that its code may yield. Numbers and strings are no objects, so they give none. */
export type Step = { readonly node: ts.Node } & (
  | { readonly op: "variable" | "this" | "caught" }
  | { readonly op: "argument"; readonly index: number; readonly isRest: boolean }
  | { readonly op: "module"; readonly specifier: string }
  | { readonly op: "assign"; readonly value: Step }
  | { readonly op: "get"; readonly owner: Step; readonly key: string }
  | { readonly op: "set"; readonly owner: Step; readonly key: string; readonly value: Step }
  | { readonly op: "make"; readonly kind: "array" | "object" | "function" | "regexp"; readonly fields: readonly Field[] }
  | { readonly op: "class"; readonly base?: Step; readonly statics: readonly Field[]; readonly methods: readonly Field[] }
  /** With a `key`, `callee` is the object whose method is called. */
  | { readonly op: "call"; readonly callee: Step; readonly key?: string; readonly args: readonly Step[]; readonly self?: Step }
  | { readonly op: "new"; readonly callee: Step; readonly args: readonly Step[]; readonly self?: Step }
  | { readonly op: "instanceof"; readonly value: Step; readonly maker: Step }
  | { readonly op: Unary; readonly of: Step }
  | { readonly op: "all"; readonly parts: readonly Step[] }
);

const all = (node: ts.Node, ...parts: (Step | undefined)[]): Step => ({ op: "all", node, parts: parts.filter((part) => !!part) });
const unary = (op: Unary, node: ts.Node, of: Step): Step => ({ op, node, of });
const after = (first: Step, value: Step): Step => all(value.node, unary("drop", first.node, first), value);
const listOf = (node: ts.Node, items: Step): Step => ({ op: "make", node, kind: "array", fields: [[ITEM, items]] });

/** The steps of running a function, a class field or a static block. */
export const summaryOf = oncePer((code: ts.Node): Step => {
  if (ts.isPropertyDeclaration(code)) return setOwn(code.name, code.initializer ? stepsOf(code.initializer) : all(code));
  const { body } = code as ts.FunctionLikeDeclaration;
  const fields = parametersOf(code).filter((parameter) => ts.isParameterPropertyDeclaration(parameter, code));
  return all(
    code,
    ...parametersOf(code).map(stepsOf),
    ...fields.map(({ name }) => setOwn(name, { op: "variable", node: name })),
    body && (ts.isBlock(body) ? stepsOf(body) : unary("return", body, stepsOf(body))),
  );
});

function setOwn(name: ts.Node, value: Step): Step {
  return { op: "set", node: name, owner: { op: "this", node: name }, key: keyNamed(name), value };
}

/** The steps of any statement, declaration or expression. A function in it is made, not run. */
export function stepsOf(node: ts.Node): Step {
  if (isTypeOnly(node) || ts.isFunctionDeclaration(node)) return all(node);
  if (isWrapper(node) || ts.isExpressionWithTypeArguments(node)) return stepsOf(node.expression);
  if (ts.isIdentifier(node)) return isReference(node) ? variable(node) : all(node);
  if (isFunction(node)) return functionOf(node);
  if (isAccess(node)) return { op: "get", node, owner: ownerIn(node), key: keyIn(node) };
  if (ts.isCallExpression(node) || ts.isNewExpression(node))
    return callOf(node, node.expression, (node.arguments ?? []).map(stepsOf));
  if (ts.isBinaryExpression(node)) return operationOf(node);
  if (isIncrement(node)) return unary("drop", node, all(node, stepsOf(node.operand), assign(node.operand, all(node))));
  return expressionOf(node) ?? statementOf(node) ?? unary("drop", node, childrenOf(node));
}

function childrenOf(node: ts.Node): Step {
  const parts: Step[] = [];
  ts.forEachChild(node, (child) => void parts.push(stepsOf(child)));
  return { op: "all", node, parts };
}

export function functionOf(node: ts.Node): Step {
  return { op: "make", node, kind: "function", fields: [] };
}

export function variable(node: ts.Identifier): Step {
  const declaration = bindingOf(node)?.declaration;
  const from = declaration && ts.findAncestor(declaration, (each) => ts.isImportDeclaration(each) || ts.isStatement(each));
  if (!declaration || !from || !ts.isImportDeclaration(from)) return { op: "variable", node };
  const owner: Step = { op: "module", node, specifier: stringOf(from.moduleSpecifier) ?? "" };
  if (ts.isNamespaceImport(declaration)) return owner;
  return {
    op: "get",
    node,
    owner,
    key: ts.isImportSpecifier(declaration) ? (declaration.propertyName ?? declaration.name).text : "default",
  };
}

function expressionOf(node: ts.Node): Step | undefined {
  if (node.kind === ts.SyntaxKind.ThisKeyword) return { op: "this", node };
  if (node.kind === ts.SyntaxKind.SuperKeyword) return inheritedAt(node);
  if (ts.isArrayLiteralExpression(node)) return listOf(node, childrenOf(node));
  if (ts.isObjectLiteralExpression(node)) return { op: "make", node, kind: "object", fields: node.properties.map(fieldOf) };
  if (ts.isRegularExpressionLiteral(node)) return { op: "make", node, kind: "regexp", fields: [] };
  if (ts.isClassLike(node)) return classOf(node);
  if (ts.isSpreadElement(node)) return unary("items", node.expression, stepsOf(node.expression));
  if (ts.isConditionalExpression(node))
    return after(stepsOf(node.condition), all(node, stepsOf(node.whenTrue), stepsOf(node.whenFalse)));
  if (ts.isDeleteExpression(node)) return assign(node.expression, all(node));
  if (ts.isAwaitExpression(node)) return unary("await", node, stepsOf(node.expression));
  if (ts.isTemplateSpan(node)) return unary("coerce", node.expression, stepsOf(node.expression));
  if (ts.isPrefixUnaryExpression(node) && node.operator !== ts.SyntaxKind.ExclamationToken)
    return unary("coerce", node.operand, stepsOf(node.operand));
  if (ts.isTaggedTemplateExpression(node)) {
    const spans = ts.isTemplateExpression(node.template) ? node.template.templateSpans : [];
    return callOf(node, node.tag, [listOf(node.template, all(node)), ...spans.map(({ expression }) => stepsOf(expression))]);
  }
  if (ts.isYieldExpression(node)) {
    const value = node.expression ? stepsOf(node.expression) : all(node);
    return unary("yield", node, node.asteriskToken ? unary("items", value.node, value) : value);
  }
  if (ts.isMetaProperty(node)) return { op: "module", node, specifier: "node:module" };
  if (ts.isJsxElement(node) || ts.isJsxSelfClosingElement(node) || ts.isJsxFragment(node)) return listOf(node, childrenOf(node));
  const isJsxPart =
    ts.isJsxOpeningElement(node) || ts.isJsxAttributes(node) || ts.isJsxAttributeLike(node) || ts.isJsxExpression(node);
  return isJsxPart ? childrenOf(node) : undefined;
}

function statementOf(node: ts.Node): Step | undefined {
  if (ts.isParameter(node)) {
    const argument: Step = {
      op: "argument",
      node,
      index: parametersOf(node.parent).indexOf(node),
      isRest: !!node.dotDotDotToken,
    };
    return assign(node.name, all(node, argument, node.initializer && stepsOf(node.initializer)));
  }
  if (ts.isVariableDeclaration(node)) {
    const around = node.parent.parent;
    if (ts.isCatchClause(node.parent)) return assign(node.name, { op: "caught", node });
    if (ts.isForOfStatement(around) || ts.isForInStatement(around)) return assign(node.name, nextOf(around));
    return assign(node.name, node.initializer ? stepsOf(node.initializer) : all(node));
  }
  if (ts.isForOfStatement(node) || ts.isForInStatement(node))
    return unary("repeat", node, all(node, headerOf(node), stepsOf(node.statement)));
  if (ts.isIterationStatement(node, false)) return unary("repeat", node, childrenOf(node));
  if (ts.isReturnStatement(node)) return unary("return", node, childrenOf(node));
  if (ts.isThrowStatement(node)) return unary("throw", node, stepsOf(node.expression));
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) {
    const specifier = stringOf(node.moduleSpecifier);
    return specifier === undefined ? all(node) : { op: "module", node, specifier };
  }
  if (ts.isImportEqualsDeclaration(node) && ts.isExternalModuleReference(node.moduleReference))
    return assign(node.name, { op: "module", node, specifier: stringOf(node.moduleReference.expression) ?? "" });
  if (!(ts.isEnumDeclaration(node) || ts.isModuleDeclaration(node)) || !ts.isIdentifier(node.name)) return undefined;
  const statements = ts.isModuleDeclaration(node) && node.body && ts.isModuleBlock(node.body) ? node.body.statements : [];
  const fields = [...statements].flatMap(declaredNames).map((name): Field => [name.text, variable(name)]);
  return all(node, childrenOf(node), assign(node.name, { op: "make", node, kind: "object", fields }));
}

/** One turn of the header of a `for…of` or `for…in`. */
export function headerOf(loop: ts.ForInOrOfStatement): Step {
  return ts.isVariableDeclarationList(loop.initializer) ? stepsOf(loop.initializer) : assign(loop.initializer, nextOf(loop));
}

function nextOf(loop: ts.ForInOrOfStatement): Step {
  const { expression } = loop;
  if (ts.isForInStatement(loop)) return unary("drop", loop, unary("spread", expression, stepsOf(expression)));
  const item = unary("items", expression, stepsOf(expression));
  return loop.awaitModifier ? unary("await", loop.awaitModifier, item) : item;
}

function operationOf(node: ts.BinaryExpression): Step {
  const operator = ts.tokenToString(node.operatorToken.kind)!;
  if (operator === "=") return assign(node.left, stepsOf(node.right));
  const [left, right] = [stepsOf(node.left), stepsOf(node.right)];
  if (operator === ",") return after(left, right);
  if (/^(&&|\|\||\?\?)=?$/.test(operator)) return all(node, left, isAssignment(node) ? assign(node.left, right) : right);
  if (operator === "in")
    return unary("drop", node, all(node, left, { op: "get", node, owner: right, key: stringOf(node.left) ?? ITEM }));
  if (/^[=!]=$/.test(operator)) return all(node, unary("convert", node.left, left), unary("convert", node.right, right));
  if (operator === "instanceof") return { op: "instanceof", node: node.right, value: left, maker: right };
  if (/^[=!]==$/.test(operator)) return unary("drop", node, all(node, left, right));
  const result = all(node, unary("coerce", node.left, left), unary("coerce", node.right, right));
  return isAssignment(node) ? assign(node.left, result) : result;
}

/** Gives `value` to a name, a property or a pattern. */
function assign(given: ts.Node, value: Step): Step {
  const node = unwrap(given as ts.Expression) as ts.Node;
  if (ts.isIdentifier(node)) return { op: "assign", node, value };
  if (isAccess(node)) return { op: "set", node, owner: ownerIn(node), key: keyIn(node), value };
  if (isAssignment(node)) return assign(node.left, all(node, value, stepsOf(node.right)));
  const isList = ts.isArrayBindingPattern(node) || ts.isArrayLiteralExpression(node);
  if (!isList && !ts.isObjectBindingPattern(node) && !ts.isObjectLiteralExpression(node)) return stepsOf(node);
  const parts: readonly ts.Node[] = ts.isObjectLiteralExpression(node) ? node.properties : node.elements;
  const takePart = (part: ts.Node): Step => {
    const { name, propertyName, initializer, dotDotDotToken } = part as ts.BindingElement;
    const isSpread = ts.isSpreadElement(part) || ts.isSpreadAssignment(part);
    const isNamed = ts.isBindingElement(part) || ts.isShorthandPropertyAssignment(part);
    const target = isSpread ? part.expression : isNamed ? name : ts.isPropertyAssignment(part) ? part.initializer : part;
    const fallback = ts.isBindingElement(part)
      ? initializer
      : (part as ts.ShorthandPropertyAssignment).objectAssignmentInitializer;
    const items = unary(isList ? "items" : "spread", value.node, value);
    if (isSpread || dotDotDotToken)
      return assign(target, { op: "make", node: part, kind: isList ? "array" : "object", fields: [[ITEM, items]] });
    const key = propertyName ?? name;
    const taken: Step = isList ? items : { op: "get", node: target, owner: after(stepsOf(key), value), key: keyNamed(key) };
    return assign(target, all(part, taken, fallback && stepsOf(fallback)));
  };
  return after(all(node, ...parts.map(takePart)), value);
}

function callOf(node: ts.Node, called: ts.Expression, args: readonly Step[]): Step {
  const callee = unwrap(called);
  const self: Step = { op: "this", node: callee };
  const specifier = loadedSpecifier(node);
  if (specifier !== undefined) return { op: "module", node, specifier };
  if (ts.isNewExpression(node)) return { op: "new", node, callee: stepsOf(callee), args };
  if (callee.kind === ts.SyntaxKind.SuperKeyword)
    return { op: "new", node, callee: baseOf(ts.findAncestor(node, ts.isClassLike)) ?? all(node), args, self };
  if (!isAccess(callee)) return { op: "call", node, callee: stepsOf(callee), args };
  const isInherited = callee.expression.kind === ts.SyntaxKind.SuperKeyword;
  return { op: "call", node, callee: ownerIn(callee), key: keyIn(callee), args, self: isInherited ? self : undefined };
}

/** The specifier of `require("x")` or `import("x")`. */
export function loadedSpecifier(node: ts.Node): string | undefined {
  if (!ts.isCallExpression(node)) return undefined;
  const { expression } = node;
  const loads = expression.kind === ts.SyntaxKind.ImportKeyword || (ts.isIdentifier(expression) && expression.text === "require");
  return loads ? stringOf(node.arguments[0]) : undefined;
}

export function baseOf(node: ts.ClassLikeDeclaration | undefined): Step | undefined {
  const base = node?.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0];
  return base && stepsOf(base);
}

function inheritedAt(node: ts.Node): Step {
  const member = ts.findAncestor(node, ts.isClassElement);
  const owner = baseOf(ts.findAncestor(node, ts.isClassLike)) ?? all(node);
  return member && hasModifier(member, ts.SyntaxKind.StaticKeyword) ? owner : { op: "get", node, owner, key: "prototype" };
}

function classOf(node: ts.ClassLikeDeclaration): Step {
  const functions = node.members.filter((member) => isFunction(member) && member.body && !ts.isConstructorDeclaration(member));
  const isStatic = (member: ts.Node): boolean => hasModifier(member, ts.SyntaxKind.StaticKeyword);
  const [statics, methods] = [true, false].map((wanted) => functions.filter((each) => isStatic(each) === wanted).map(fieldOf));
  const made: Step = { op: "class", node, base: baseOf(node), statics: statics!, methods: methods! };
  const decorators = [node, ...node.members].flatMap((each) => (ts.canHaveDecorators(each) && ts.getDecorators(each)) || []);
  const decorated = decorators.map((each): Step => ({ op: "call", node: each, callee: stepsOf(each.expression), args: [made] }));
  const value = after(all(node, ...decorated), made);
  return node.name ? assign(node.name, value) : value;
}

function fieldOf(member: ts.ObjectLiteralElementLike | ts.ClassElement): Field {
  if (ts.isSpreadAssignment(member)) return [ITEM, unary("spread", member.expression, stepsOf(member.expression))];
  const name = member.name!;
  const value = ts.isShorthandPropertyAssignment(member)
    ? variable(member.name)
    : stepsOf(ts.isPropertyAssignment(member) ? member.initializer : member);
  return [keyOfMember(member), ts.isComputedPropertyName(name) ? after(stepsOf(name), value) : value];
}

/** Accessors have the keys "get x" and "set x". */
export function keyOfMember(member: ts.NamedDeclaration): string {
  const key = keyNamed(member.name!);
  return ts.isGetAccessor(member)
    ? `get ${key}`
    : ts.isSetAccessor(member)
      ? `set ${key}`
      : key === "__proto__"
        ? INHERITED
        : key;
}

function keyNamed(name: ts.Node): string {
  return ts.isMemberName(name)
    ? name.text
    : computedKey(ts.isComputedPropertyName(name) ? name.expression : (name as ts.Expression));
}

export function keyIn(access: ts.AccessExpression): string {
  const key = ts.isPropertyAccessExpression(access) ? access.name.text : computedKey(access.argumentExpression);
  return key === "__proto__" ? INHERITED : key;
}

export function computedKey(given: ts.Expression | undefined): string {
  const node = constantValueOf(bindingOf(given)) ?? given;
  if (node && ts.isPropertyAccessExpression(node) && (node.expression as ts.Identifier).text === "Symbol")
    return `Symbol.${node.name.text}`;
  const text = stringOf(node);
  return text === undefined || /^(\d+$| )/.test(text) ? ITEM : text;
}

function ownerIn(access: ts.AccessExpression): Step {
  const owner = stepsOf(access.expression);
  return ts.isElementAccessExpression(access)
    ? all(access.expression, unary("convert", access.argumentExpression, stepsOf(access.argumentExpression)), owner)
    : owner;
}
