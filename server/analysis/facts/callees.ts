import { ts } from "ts-morph";
import { bindingOf, constantValueOf, isExported, isReassigned, referencesOf } from "../scope";
import { isFunction, unwrap } from "../syntax";
import { classAround } from "../types/written-type";

/** Code in this file that a call runs. */
export interface Callee {
  readonly code: ts.Node;
  readonly parameters: readonly ts.ParameterDeclaration[];
  /** A subclass or an assignment could put other code in its place. */
  readonly isReplaceable: boolean;
  /** What `this` is in the code: the call's receiver, or an object under construction. */
  readonly receiver?: ts.Expression | "new";
}

export function calleeOf(expression: ts.Expression, isNew: boolean): Callee | undefined {
  const node = unwrap(expression);
  if (isNew) return constructorOf(node);
  if (ts.isPropertyAccessExpression(node)) return methodOf(node);
  const code = definitionOf(node);
  return code && isFunction(code) && code.body ? { code, parameters: code.parameters, isReplaceable: false } : undefined;
}

function definitionOf(node: ts.Expression, depth = 0): ts.Node | undefined {
  const binding = bindingOf(node);
  if (!binding) return node;
  if (binding.kind === "function" || binding.kind === "class") return isReassigned(binding) ? undefined : binding.declaration;
  const value = depth < 4 ? constantValueOf(binding) : undefined;
  return value && definitionOf(unwrap(value), depth + 1);
}

function constructorOf(node: ts.Expression): Callee | undefined {
  const type = definitionOf(node);
  if (!type || !ts.isClassLike(type) || type.heritageClauses?.some(({ token }) => token === ts.SyntaxKind.ExtendsKeyword))
    return undefined;
  const constructor = type.members.find(
    (member): member is ts.ConstructorDeclaration => ts.isConstructorDeclaration(member) && !!member.body,
  );
  return { code: type, parameters: constructor?.parameters ?? [], isReplaceable: false, receiver: "new" };
}

function methodOf({ expression, name }: ts.PropertyAccessExpression): Callee | undefined {
  const receiver = unwrap(expression);
  const isThis = receiver.kind === ts.SyntaxKind.ThisKeyword;
  const value = isThis ? classAround(receiver) : definitionOf(receiver);
  const owner = value && ts.isNewExpression(value) ? definitionOf(value.expression) : value;
  const members: readonly ts.NamedDeclaration[] = !owner
    ? []
    : ts.isClassLike(owner)
      ? owner.members
      : ts.isObjectLiteralExpression(owner)
        ? owner.properties
        : [];
  const member = members.findLast((each) => (each.name as ts.Identifier | undefined)?.text === name.text);
  const code = member && (ts.isPropertyAssignment(member) || ts.isPropertyDeclaration(member) ? member.initializer : member);
  if (!code || !isFunction(code) || !code.body || ts.isAccessor(code)) return undefined;
  const isPrivate = ts.isPrivateIdentifier(name) || (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private) !== 0;
  const isReplaceable =
    !ts.isMethodDeclaration(code) || (isThis && !isPrivate && mayBeExtended(owner as ts.ClassLikeDeclaration));
  return { code, parameters: code.parameters, isReplaceable, receiver: isThis ? undefined : receiver };
}

/** A class that its file only ever instantiates or names as a type has no subclass. */
function mayBeExtended({ name }: ts.ClassLikeDeclaration): boolean {
  const binding = bindingOf(name);
  const isHarmless = ({ parent }: ts.Node): boolean => ts.isNewExpression(parent) || ts.isTypeReferenceNode(parent);
  const isGlobal = !!binding && ts.isSourceFile(binding.scope) && !ts.isExternalModule(binding.scope);
  return !binding || isGlobal || isExported(binding) || !referencesOf(binding).every(isHarmless);
}

/** What the calls in this file pass for a parameter, and its default. */
export function argumentsFor(parameter: ts.ParameterDeclaration): ts.Expression[] {
  const owner = parameter.parent;
  const binding = bindingOf(
    ts.isVariableDeclaration(owner.parent) ? owner.parent.name : ts.isFunctionDeclaration(owner) ? owner.name : undefined,
  );
  const calls = binding
    ? referencesOf(binding)
        .map(({ parent }) => parent)
        .filter(ts.isCallExpression)
    : [];
  return [parameter.initializer, ...calls.map((call) => call.arguments[owner.parameters.indexOf(parameter)])].filter(
    (value) => value !== undefined,
  );
}
