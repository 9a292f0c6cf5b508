import { ts } from "ts-morph";
import { type Binding, bindingOf, isReference } from "../../analysis/scope";
import { contains, isFunction, stringOf, walk } from "../../analysis/syntax";

/** The globals that compute and do nothing else. Any other, from `console` to `require`, gets a stand-in. */
const REAL_GLOBALS = new RegExp(
  "^(undefined|NaN|Infinity|Object|Array|String|Number|Boolean|BigInt|Symbol|Math|Date|JSON|RegExp|Promise|Reflect|Intl|Iterator" +
    "|(Weak)?(Map|Set)|(Type|Range|Syntax|Reference|Aggregate)?Error|(Big)?(Uint|Int|Float)\\d+(Clamped)?Array|ArrayBuffer|DataView" +
    "|parse(Int|Float)|is(NaN|Finite)|(en|de)codeURI(Component)?|structuredClone)$",
);

export function isRealGlobal(name: string): boolean {
  return REAL_GLOBALS.test(name);
}

/** The uses of variables that run: none in types, and no names of JSX's own elements. */
export function referencesIn(roots: readonly ts.Node[]): ts.Identifier[] {
  const found: ts.Identifier[] = [];
  const visit = (node: ts.Node): boolean => {
    if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isJsxClosingElement(node)) return false;
    if (isReference(node) && !(ts.isJsxOpeningLikeElement(node.parent) && /^[a-z]/.test(node.text))) found.push(node);
    return !ts.isTypeNode(node) || ts.isExpressionWithTypeArguments(node);
  };
  for (const root of roots) walk(root, visit);
  return found;
}

export function outerReferencesOf(code: ts.Node): ts.Identifier[] {
  return referencesIn([code]).filter((id) => {
    const binding = bindingOf(id);
    return !binding || !contains(code, binding.scope);
  });
}

/** For telling whether two pieces of code are spelled alike. */
export function squeezed(code: string): string {
  return code.replace(/\s+/g, "");
}

/** The function or class member that gives `this` and `arguments` their meaning at a node. */
export function receiverScopeOf(node: ts.Node): ts.Node {
  return (
    ts.findAncestor(node.parent, (each) => (isFunction(each) && !ts.isArrowFunction(each)) || ts.isClassElement(each)) ??
    node.getSourceFile()
  );
}

/** For a name that is imported or required: the module, and what it is called there. */
export function importOf({ declaration, name }: Binding): { from: string; name: string } | undefined {
  const exported = (declaration as ts.ImportSpecifier | ts.BindingElement).propertyName?.getText() ?? name;
  if (ts.isImportClause(declaration)) return { from: stringOf(declaration.parent.moduleSpecifier) ?? "", name: "default" };
  if (ts.isImportSpecifier(declaration))
    return { from: stringOf(declaration.parent.parent.parent.moduleSpecifier) ?? "", name: exported };
  const value = ts.isBindingElement(declaration) ? declaration.parent.parent.initializer : undefined;
  const from =
    value && ts.isCallExpression(value) && value.expression.getText() === "require" ? stringOf(value.arguments[0]) : undefined;
  return from === undefined ? undefined : { from, name: exported };
}
