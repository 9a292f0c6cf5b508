import { ts } from "ts-morph";
import { occurrencesOf } from "./file-index";
import { oncePer } from "./once-per";
import { isAssignment, isFunction, isIncrement, isTypeOnly, unwrap, walk, withWrappers } from "./syntax";

/** A variable. Resolved from syntax alone, so that most loops never need the type checker. */
export interface Binding {
  readonly name: string;
  readonly kind: "const" | "let" | "var" | "parameter" | "function" | "class" | "import" | "other";
  readonly scope: ts.Node;
  /** The node whose name this is. A `var` may have several; this is the first. */
  readonly declaration: ts.NamedDeclaration;
  readonly declarations: ts.NamedDeclaration[];
  references?: readonly ts.Identifier[];
  writes?: readonly ts.Identifier[];
}

/** The hottest question that the rules ask, so it has a key of its own, which V8 can inline. */
const RESOLVED = Symbol("binding");

export function lookUp(name: string, from: ts.Node): Binding | undefined {
  for (let node: ts.Node | undefined = from; node; node = node.parent) {
    const binding = isScope(node) ? tableOf(node).get(name) : undefined;
    if (binding) return binding;
  }
  return undefined;
}

/** The variable that an expression names, through parentheses and casts. */
export function bindingOf(expression: ts.Node | undefined): Binding | undefined {
  const node = expression && unwrap(expression as ts.Expression);
  if (!node || !ts.isIdentifier(node)) return undefined;
  const id: ts.Identifier & { [RESOLVED]?: Binding | null } = node;
  if (id[RESOLVED] === undefined) id[RESOLVED] = lookUp(node.text, node) ?? null;
  return id[RESOLVED] ?? undefined;
}

export function isGlobal(expression: ts.Expression, name: string): boolean {
  const node = unwrap(expression);
  return ts.isIdentifier(node) && node.text === name && !bindingOf(node);
}

/** Every use of the variable, its declarations aside, in source order. */
export function referencesOf(binding: Binding): readonly ts.Identifier[] {
  return (binding.references ??= occurrencesOf(binding.name, binding.scope).filter(
    (id) => isReference(id) && bindingOf(id) === binding,
  ));
}

export function writesOf(binding: Binding): readonly ts.Identifier[] {
  return (binding.writes ??= referencesOf(binding).filter(isWritten));
}

export function isReassigned(binding: Binding): boolean {
  return binding.kind !== "const" && (binding.declarations.length > 1 || writesOf(binding).length > 0);
}

/** What a variable that is never assigned again was declared with. */
export function constantValueOf(binding: Binding | undefined): ts.Expression | undefined {
  if (!binding || !ts.isVariableDeclaration(binding.declaration) || isReassigned(binding)) return undefined;
  return binding.declaration.initializer;
}

export function isExported(binding: Binding): boolean {
  return (ts.getCombinedModifierFlags(binding.declaration) & ts.ModifierFlags.Export) !== 0;
}

/** The brand keeps an identifier that is no reference from narrowing to `never`. */
type Reference = ts.Identifier & { readonly isReference: true };

/** Whether the identifier uses a variable, and is not a property name, a label or a declaration. */
export function isReference(id: ts.Node): id is Reference {
  if (!ts.isIdentifier(id)) return false;
  const parent = id.parent as ts.Node & { name?: ts.Node; propertyName?: ts.Node; label?: ts.Node };
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  if (ts.isExportSpecifier(parent)) return (parent.propertyName ?? parent.name) === id;
  // `<li>` names an element, whatever variables there are.
  if ((parent as Partial<ts.JsxOpeningElement>).tagName === id) return !/^[a-z]/.test(id.text);
  if (ts.isQualifiedName(parent)) return parent.left === id;
  return parent.name !== id && parent.propertyName !== id && parent.label !== id;
}

/** Whether the expression is assigned, incremented or deleted, also inside a destructuring pattern. */
export function isWritten(expression: ts.Node): boolean {
  const node = withWrappers(expression);
  const { parent } = node;
  if (isAssignment(parent)) return parent.left === node;
  if (isIncrement(parent) || ts.isDeleteExpression(parent)) return true;
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === node;
  if (ts.isArrayLiteralExpression(parent) || ts.isSpreadElement(parent)) return isWritten(parent);
  if (ts.isShorthandPropertyAssignment(parent)) return parent.name === node && isWritten(parent.parent);
  if (ts.isPropertyAssignment(parent)) return parent.initializer === node && isWritten(parent.parent);
  return ts.isSpreadAssignment(parent) && isWritten(parent.parent);
}

export function namesDeclaredBy(name: ts.BindingName): ts.Identifier[] {
  if (ts.isIdentifier(name)) return [name];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? namesDeclaredBy(element.name) : []));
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

function isScope(node: ts.Node): boolean {
  switch (node.kind) {
    case ts.SyntaxKind.SourceFile:
    case ts.SyntaxKind.Block:
    case ts.SyntaxKind.ModuleBlock:
    case ts.SyntaxKind.CaseBlock:
    case ts.SyntaxKind.CatchClause:
    case ts.SyntaxKind.ForStatement:
    case ts.SyntaxKind.ForInStatement:
    case ts.SyntaxKind.ForOfStatement:
    case ts.SyntaxKind.ClassExpression:
    case ts.SyntaxKind.ClassStaticBlockDeclaration:
      return true;
    default:
      return isFunction(node);
  }
}

const tableOf = oncePer((scope: ts.Node): Map<string, Binding> => {
  const table = new Map<string, Binding>();
  forEachDeclaration(scope, (name, kind) => {
    for (const id of namesDeclaredBy(name)) {
      const declaration = id.parent as ts.NamedDeclaration;
      const earlier = table.get(id.text);
      if (earlier) earlier.declarations.push(declaration);
      else table.set(id.text, { name: id.text, kind, scope, declaration, declarations: [declaration] });
    }
  });
  return table;
});

type Declare = (name: ts.BindingName, kind: Binding["kind"]) => void;

function forEachDeclaration(scope: ts.Node, declare: Declare): void {
  if (isFunction(scope)) for (const { name } of scope.parameters) declare(name, "parameter");
  if (ts.isFunctionExpression(scope) && scope.name) declare(scope.name, "function");
  if (ts.isClassExpression(scope) && scope.name) declare(scope.name, "class");
  if (ts.isCatchClause(scope) && scope.variableDeclaration) declare(scope.variableDeclaration.name, "other");
  if (ts.isIterationStatement(scope, false)) declareLexical((scope as ts.ForStatement).initializer, declare);
  const statements = ts.isCaseBlock(scope)
    ? scope.clauses.flatMap((clause) => clause.statements)
    : (scope as Partial<ts.Block>).statements;
  for (const statement of statements ?? []) declareStatement(statement, declare);
  if (isFunction(scope) || ts.isSourceFile(scope) || ts.isModuleBlock(scope) || ts.isClassStaticBlockDeclaration(scope))
    declareVars(scope, declare);
}

function declareLexical(list: ts.Node | undefined, declare: Declare): void {
  if (!list || !ts.isVariableDeclarationList(list) || !(list.flags & ts.NodeFlags.BlockScoped)) return;
  const flags = list.flags & ts.NodeFlags.BlockScoped;
  const kind = flags === ts.NodeFlags.Const ? "const" : flags === ts.NodeFlags.Let ? "let" : "other";
  for (const { name } of list.declarations) declare(name, kind);
}

function declareStatement(statement: ts.Statement, declare: Declare): void {
  if (ts.isVariableStatement(statement)) declareLexical(statement.declarationList, declare);
  else if (ts.isFunctionDeclaration(statement) && statement.name && statement.body) declare(statement.name, "function");
  else if (ts.isClassDeclaration(statement) && statement.name) declare(statement.name, "class");
  else if (ts.isEnumDeclaration(statement) || ts.isImportEqualsDeclaration(statement)) declare(statement.name, "other");
  else if (ts.isModuleDeclaration(statement) && ts.isIdentifier(statement.name)) declare(statement.name, "other");
  else if (ts.isImportDeclaration(statement) && statement.importClause) {
    walk(statement.importClause, (node) => {
      if (ts.isIdentifier(node) && (node.parent as ts.NamedDeclaration).name === node) declare(node, "import");
    });
  }
}

function declareVars(scope: ts.Node, declare: Declare): void {
  if (!scope.getSourceFile().text.slice(scope.pos, scope.end).includes("var")) return;
  walk(scope, (node) => {
    if (node === scope) return true;
    if (ts.isVariableDeclarationList(node)) {
      if (!(node.flags & ts.NodeFlags.BlockScoped)) for (const { name } of node.declarations) declare(name, "var");
      return false;
    }
    return !ts.isExpression(node) && !isFunction(node) && !ts.isClassLike(node) && !ts.isModuleDeclaration(node);
  });
}
