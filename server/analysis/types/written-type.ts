import { ts } from "ts-morph";
import { castComment, typeInTag } from "../comments";
import { type Binding, bindingOf, isGlobal, isReassigned, writesOf } from "../scope";
import { binaryOf, methodCall, type MethodCall, nothingOf } from "../syntax";
import { comparisonOf } from "../terms";
import { annotatedType, typeOfAnnotation, typeOfBuiltIn, typeOfLiteral, typeOfText } from "./annotations";
import { BOOLEAN, NUMBER, OBJECT, soleKind, STRING, unionOf, UNKNOWN, type ValueType, valueType } from "./value-type";

const DEEPEST = 12;
const SAME_ITEMS = new Set(["slice", "filter", "sort", "toSorted", "reverse", "toReversed", "splice"]);
const NEW_ITEMS = new Set(["map", "flatMap", "flat", "concat", "fill"]);
const STRING_TO_STRING =
  /^(slice|substring|substr|trim(Start|End)?|to(Lower|Upper)Case|replace(All)?|pad(Start|End)|repeat|charAt|normalize)$/;
const DOM_LISTS = /^(childNodes|getElementsBy\w+|querySelectorAll)$/;

/** The type that the text of the file gives an expression. It costs no type checker, and is all that untyped code has. */
export function writtenType(node: ts.Expression, isTypeScript: boolean, depth = 0): ValueType {
  if (depth > DEEPEST) return UNKNOWN;
  const of = (part: ts.Expression): ValueType => writtenType(part, isTypeScript, depth + 1);
  if (ts.isParenthesizedExpression(node)) {
    const cast = isTypeScript ? undefined : castComment(node);
    const text = cast && typeInTag([cast], /@type\s*\{/g);
    return text ? typeOfText(text, node) : of(node.expression);
  }
  if (ts.isAsExpression(node) || ts.isTypeAssertionExpression(node))
    return ts.isConstTypeReference(node.type) ? of(node.expression) : typeOfAnnotation(node.type, node);
  const nothing = nothingOf(node);
  if (nothing) return valueType(nothing);
  if (ts.isIdentifier(node)) {
    const binding = bindingOf(node);
    return binding ? typeOfVariable(binding, isTypeScript, of) : node.text === "arguments" ? valueType("array-like") : UNKNOWN;
  }
  if (ts.isArrayLiteralExpression(node))
    return valueType("array", () =>
      unionOf(node.elements.map((item) => (ts.isSpreadElement(item) ? of(item.expression).item() : of(item)))),
    );
  if (
    ts.isObjectLiteralExpression(node) ||
    ts.isArrowFunction(node) ||
    ts.isFunctionExpression(node) ||
    ts.isRegularExpressionLiteral(node)
  )
    return OBJECT;
  if (ts.isNewExpression(node)) return typeOfNew(node);
  if (ts.isConditionalExpression(node)) return unionOf([of(node.whenTrue), of(node.whenFalse)]);
  if (ts.isPropertyAccessExpression(node)) return typeOfProperty(node, isTypeScript, of);
  if (ts.isElementAccessExpression(node))
    return /^(array|string|typed-array)$/.test(soleKind(of(node.expression))) ? of(node.expression).item() : UNKNOWN;
  if (ts.isCallExpression(node)) return typeOfCall(node, of);
  return typeOfLiteral(node) ?? typeOfOperation(node, of);
}

type Of = (part: ts.Expression) => ValueType;

function typeOfVariable(binding: Binding, isTypeScript: boolean, of: Of): ValueType {
  const { declaration } = binding;
  if (!ts.isVariableDeclaration(declaration) && !ts.isParameter(declaration)) return UNKNOWN;
  const annotated = annotatedType(declaration, isTypeScript);
  if (ts.isParameter(declaration) && declaration.dotDotDotToken)
    return annotated && soleKind(annotated) === "array" ? annotated : valueType("array");
  if (annotated && (isTypeScript || !annotated.kinds.has("unknown"))) return annotated;
  if (ts.isParameter(declaration)) return UNKNOWN;
  const owner = declaration.parent.parent;
  if (ts.isForOfStatement(owner)) return isReassigned(binding) || owner.awaitModifier ? UNKNOWN : of(owner.expression).item();
  if (!declaration.initializer || binding.declarations.length > 1) return UNKNOWN;
  const initial = of(declaration.initializer);
  const isSameKind = (id: ts.Identifier): boolean => {
    const value = binaryOf(id.parent, ts.SyntaxKind.EqualsToken)?.right;
    return (
      !!value && (ts.isArrayLiteralExpression(value) || ts.isNewExpression(value)) && soleKind(of(value)) === soleKind(initial)
    );
  };
  const kind = soleKind(initial);
  if (!writesOf(binding).every(isSameKind)) return UNKNOWN;
  // Nothing holds an untyped collection to the items that it started with.
  return kind === "array" &&
    !isTypeScript &&
    ts.isArrayLiteralExpression(declaration.initializer) &&
    !declaration.initializer.elements.some(ts.isSpreadElement)
    ? valueType(kind)
    : initial;
}

function typeOfNew({ expression, typeArguments }: ts.NewExpression): ValueType {
  if (!ts.isIdentifier(expression) || bindingOf(expression)) return unionOf([OBJECT, UNKNOWN]);
  const [argument] = typeArguments ?? [];
  return typeOfBuiltIn(expression.text, () => (argument ? typeOfAnnotation(argument, expression) : UNKNOWN)) ?? OBJECT;
}

function typeOfProperty(node: ts.PropertyAccessExpression, isTypeScript: boolean, of: Of): ValueType {
  const name = node.name.text;
  if (node.questionDotToken) return UNKNOWN;
  if (name === "length") return soleKind(of(node.expression)) === "object" ? UNKNOWN : NUMBER;
  if (DOM_LISTS.test(name) && !isTypeScript) return valueType("array-like");
  const member = node.expression.kind === ts.SyntaxKind.ThisKeyword ? memberOf(node, name) : undefined;
  if (!member) return UNKNOWN;
  const { initializer } = member as ts.PropertyDeclaration;
  return annotatedType(member, isTypeScript) ?? (isTypeScript && initializer ? of(initializer) : UNKNOWN);
}

/** The class whose instance `this` is at `node`. */
export function classAround(node: ts.Node): ts.ClassLikeDeclaration | undefined {
  const member = ts.findAncestor(
    node,
    (each) => (ts.isFunctionLike(each) && !ts.isArrowFunction(each)) || ts.isClassElement(each),
  );
  const isStatic =
    member &&
    (ts.isClassStaticBlockDeclaration(member) || ts.getCombinedModifierFlags(member as ts.Declaration) & ts.ModifierFlags.Static);
  return member && !isStatic && ts.isClassLike(member.parent) ? member.parent : undefined;
}

/** Where the class around `node` declares a property: as a member, a constructor parameter, or an assignment in its constructor. */
export function memberOf(node: ts.Node, name: string): ts.Node | undefined {
  const members = classAround(node)?.members;
  const named = (declaration: ts.NamedDeclaration): boolean => (declaration.name as ts.Identifier | undefined)?.text === name;
  const constructor = members?.find(
    (member): member is ts.ConstructorDeclaration => ts.isConstructorDeclaration(member) && !!member.body,
  );
  const assigns = (statement: ts.Statement): boolean => {
    const target = ts.isExpressionStatement(statement)
      ? binaryOf(statement.expression, ts.SyntaxKind.EqualsToken)?.left
      : undefined;
    return (
      !!target &&
      ts.isPropertyAccessExpression(target) &&
      target.expression.kind === ts.SyntaxKind.ThisKeyword &&
      target.name.text === name
    );
  };
  return (
    members?.find((member) => ts.isPropertyDeclaration(member) && named(member)) ??
    constructor?.parameters.find((parameter) => parameter.modifiers && named(parameter)) ??
    constructor?.body?.statements.find(assigns)
  );
}

function typeOfCall(node: ts.CallExpression, of: Of): ValueType {
  if (isGlobal(node.expression, "String")) return STRING;
  if (isGlobal(node.expression, "Number")) return NUMBER;
  if (isGlobal(node.expression, "Array")) return valueType("array");
  const call = methodCall(node);
  return (call && !ts.isOptionalChain(node) && typeOfMethodCall(call, of)) || UNKNOWN;
}

function typeOfMethodCall({ receiver, name, args }: MethodCall, of: Of): ValueType | undefined {
  if (isGlobal(receiver, "Math")) return NUMBER;
  if (isGlobal(receiver, "Array") && name === "from")
    return valueType("array", () => (args.length === 1 ? of(args[0]!).item() : UNKNOWN));
  if (isGlobal(receiver, "Object")) {
    const item = { keys: STRING, getOwnPropertyNames: STRING, values: UNKNOWN, entries: valueType("array") }[name];
    return item && Object.hasOwn(item, "kinds") ? valueType("array", () => item) : undefined;
  }
  if (isGlobal(receiver, "Reflect") && name === "ownKeys") return valueType("array");
  if (DOM_LISTS.test(name)) return valueType("array-like");
  const owner = of(receiver);
  const kind = soleKind(owner);
  if (kind === "string")
    return name === "split" ? valueType("array", () => STRING) : STRING_TO_STRING.test(name) ? STRING : undefined;
  if (kind !== "array") return undefined;
  // A filter may narrow its items, which only the checker can tell.
  if (SAME_ITEMS.has(name)) return valueType("array", () => (owner.item().kinds.size > 1 ? UNKNOWN : owner.item()));
  return NEW_ITEMS.has(name) ? valueType("array") : name === "join" ? STRING : undefined;
}

function typeOfOperation(node: ts.Expression, of: Of): ValueType {
  if (comparisonOf(node) || (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken))
    return BOOLEAN;
  if (ts.isTypeOfExpression(node)) return STRING;
  if (ts.isPrefixUnaryExpression(node)) return soleKind(of(node.operand)) === "number" ? NUMBER : UNKNOWN;
  if (!ts.isBinaryExpression(node)) return UNKNOWN;
  const operator = node.operatorToken.getText();
  if (!/^(\+|-|\*\*?|\/|%)$/.test(operator)) return UNKNOWN;
  const kinds = [soleKind(of(node.left)), soleKind(of(node.right))];
  if (operator !== "+") return kinds.includes("number") ? NUMBER : UNKNOWN;
  return kinds.includes("string") ? STRING : kinds.every((kind) => kind === "number") ? NUMBER : UNKNOWN;
}
