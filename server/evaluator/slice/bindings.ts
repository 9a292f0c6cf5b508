// Which variable a name means, from syntax alone: a type checker would cost seconds on the first evaluation.
import { ts } from "ts-morph";
import { namesDeclaredBy } from "../../analysis/scope";
import { isFunction, isThis, isTypeOnly, parametersOf, walk } from "./syntax";

/** A variable, or the `this` of one function. */
export interface Binding {
  readonly name: string;
  /** Absent for something global. */
  readonly scope?: ts.Node;
  /** The identifiers that declare it. */
  readonly names: ts.Identifier[];
}

const tables = new WeakMap<ts.Node, Map<string, Binding>>();
const receivers = new WeakMap<ts.Node, Binding>();

export function lookUp(name: string, at: ts.Node): Binding | undefined {
  for (let scope: ts.Node | undefined = at; scope; scope = scope.parent) {
    const binding = tableOf(scope)?.get(name);
    if (binding) return binding;
  }
  return undefined;
}

/** The binding of an identifier, of `this` or of `super`. */
export function bindingOf(node: ts.Node): Binding | undefined {
  if (ts.isIdentifier(node)) {
    // A function's own name belongs to the scope around it, whatever its parameters are called.
    const isOwnName = ts.isFunctionDeclaration(node.parent) && node.parent.name === node;
    return lookUp(node.text, isOwnName ? node.parent.parent : node);
  }
  const owner = isThis(node) ? ts.findAncestor(node, bindsThis) : undefined;
  return owner && thisOf(owner);
}

export function thisOf(owner: ts.Node): Binding {
  let binding = receivers.get(owner);
  if (!binding) receivers.set(owner, (binding = { name: "this", scope: owner, names: [] }));
  return binding;
}

/** The whole declaration around a declared name: for `const { a } = b`, all of `{ a } = b`. */
export function declarationOf(name: ts.Identifier): ts.Node {
  return ts.isBindingElement(name.parent) ? ts.walkUpBindingElementsAndPatterns(name.parent) : name.parent;
}

/** Whether an identifier names a variable, as opposed to a property or a label. */
export function isVariableName(node: ts.Node): node is ts.Identifier {
  if (!ts.isIdentifier(node)) return false;
  const { parent } = node;
  const { name, propertyName, label, tagName } = parent as {
    name?: ts.Node;
    propertyName?: ts.Node;
    label?: ts.Node;
    tagName?: ts.Node;
  };
  if (ts.isExportSpecifier(parent)) return !parent.parent.parent.moduleSpecifier && node === (propertyName ?? name);
  if (node === tagName) return !/^[a-z]/.test(node.text);
  return ts.isShorthandPropertyAssignment(parent) || (node !== name && node !== propertyName && node !== label);
}

/** The names that a statement declares in the block that holds it, or for `var`, further out. */
export function declaredNames(statement: ts.Node): ts.Identifier[] {
  if (isTypeOnly(statement)) return [];
  if (ts.isVariableStatement(statement)) return declaredNames(statement.declarationList);
  if (ts.isVariableDeclarationList(statement)) return statement.declarations.flatMap(({ name }) => namesDeclaredBy(name));
  if (ts.isImportDeclaration(statement)) {
    const { name, namedBindings: named } = statement.importClause ?? {};
    const others = !named ? [] : ts.isNamespaceImport(named) ? [named.name] : named.elements.map((element) => element.name);
    return [...(name ? [name] : []), ...others].filter(({ parent }) => !ts.isTypeOnlyImportDeclaration(parent));
  }
  const isNamed =
    ts.isFunctionDeclaration(statement) ||
    ts.isClassDeclaration(statement) ||
    ts.isEnumDeclaration(statement) ||
    ts.isModuleDeclaration(statement) ||
    ts.isImportEqualsDeclaration(statement);
  return isNamed && statement.name && ts.isIdentifier(statement.name) ? [statement.name] : [];
}

function bindsThis(node: ts.Node): boolean {
  return (
    (isFunction(node) && !ts.isArrowFunction(node)) || ts.isPropertyDeclaration(node) || ts.isClassStaticBlockDeclaration(node)
  );
}

function tableOf(scope: ts.Node): Map<string, Binding> | undefined {
  let table = tables.get(scope);
  if (table) return table;
  const names = namesOfScope(scope);
  if (!names) return undefined;
  tables.set(scope, (table = new Map<string, Binding>()));
  for (const name of names) {
    if (!table.has(name.text)) table.set(name.text, { name: name.text, scope, names: [] });
    table.get(name.text)?.names.push(name);
  }
  return table;
}

function namesOfScope(scope: ts.Node): ts.Identifier[] | undefined {
  const lexical = (statements: readonly ts.Node[]): ts.Identifier[] =>
    statements
      .filter((statement) => !isVar(ts.isVariableStatement(statement) ? statement.declarationList : statement))
      .flatMap(declaredNames);

  if (ts.isSourceFile(scope) || ts.isModuleBlock(scope)) return [...lexical(scope.statements), ...hoistedVars(scope)];
  if (ts.isBlock(scope)) return lexical(scope.statements);
  if (ts.isCaseBlock(scope)) return lexical(scope.clauses.flatMap((clause) => clause.statements));
  if (ts.isForStatement(scope) || ts.isForOfStatement(scope) || ts.isForInStatement(scope))
    return lexical(scope.initializer ? [scope.initializer] : []);
  if (ts.isCatchClause(scope)) return scope.variableDeclaration ? namesDeclaredBy(scope.variableDeclaration.name) : [];
  if (ts.isClassExpression(scope)) return scope.name ? [scope.name] : [];
  if (!isFunction(scope)) return undefined;
  const ownName = ts.isFunctionExpression(scope) && scope.name ? [scope.name] : [];
  return [...parametersOf(scope).flatMap(({ name }) => namesDeclaredBy(name)), ...hoistedVars(scope.body), ...ownName];
}

function isVar(node: ts.Node): boolean {
  return ts.isVariableDeclarationList(node) && (node.flags & ts.NodeFlags.BlockScoped) === 0;
}

function hoistedVars(body: ts.Node): ts.Identifier[] {
  const names: ts.Identifier[] = [];
  walk(body, (node) => {
    if (isVar(node)) names.push(...declaredNames(node));
    return !ts.isExpression(node) && !isFunction(node) && (node === body || !ts.isModuleBlock(node));
  });
  return names;
}
