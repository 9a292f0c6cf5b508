import { ts } from "ts-morph";

/** A top-level `import … from "x"`, `import x = require("x")` or `const … = require("x")`. */
export interface ModuleReference {
  readonly statement: ts.Statement;
  readonly specifier: ts.StringLiteralLike;
  /** The braces, if they bind values. */
  readonly bindings?: ts.NamedImports | ts.ObjectBindingPattern;
  /** The name for the module as a whole, or for its default export. */
  readonly whole?: ts.Identifier;
  /** The `a` and `b` of `const a = require("x").b`. */
  readonly member?: ImportedName;
}

function requiredModule(expression: ts.Expression | undefined): ts.StringLiteralLike | undefined {
  if (!expression || !ts.isCallExpression(expression)) return undefined;
  const [argument] = expression.arguments;
  const isRequire = ts.isIdentifier(expression.expression) && expression.expression.text === "require";
  return isRequire && argument && ts.isStringLiteralLike(argument) ? argument : undefined;
}

function referencesIn(statement: ts.Statement): ModuleReference[] {
  if (ts.isImportDeclaration(statement) && ts.isStringLiteral(statement.moduleSpecifier)) {
    const clause = statement.importClause?.phaseModifier ? undefined : statement.importClause;
    const named = clause?.namedBindings;
    const bindings = named && ts.isNamedImports(named) ? named : undefined;
    const whole = named && ts.isNamespaceImport(named) ? named.name : clause?.name;
    return [{ statement, specifier: statement.moduleSpecifier, bindings, whole }];
  }
  if (ts.isImportEqualsDeclaration(statement) && ts.isExternalModuleReference(statement.moduleReference)) {
    const { expression } = statement.moduleReference;
    return ts.isStringLiteral(expression)
      ? [{ statement, specifier: expression, whole: statement.isTypeOnly ? undefined : statement.name }]
      : [];
  }
  if (!ts.isVariableStatement(statement)) return [];
  return statement.declarationList.declarations.flatMap(({ name, initializer }): ModuleReference[] => {
    const isMember = initializer !== undefined && ts.isPropertyAccessExpression(initializer);
    const specifier = requiredModule(isMember ? initializer.expression : initializer);
    if (!specifier) return [];
    if (ts.isIdentifier(name))
      return [
        { statement, specifier, ...(isMember ? { member: { exported: initializer.name.text, local: name } } : { whole: name }) },
      ];
    return [{ statement, specifier, bindings: !isMember && ts.isObjectBindingPattern(name) ? name : undefined }];
  });
}

export function moduleReferences(file: ts.SourceFile): ModuleReference[] {
  return file.statements.flatMap(referencesIn);
}

export function isDirective(statement: ts.Statement): boolean {
  return ts.isExpressionStatement(statement) && ts.isStringLiteral(statement.expression);
}

/** The directives and imports that open a file, before any other code. */
export function preamble(file: ts.SourceFile): readonly ts.Statement[] {
  const isImport = (statement: ts.Statement): boolean =>
    ts.isExpressionStatement(statement)
      ? requiredModule(statement.expression) !== undefined
      : referencesIn(statement).length ===
        (ts.isVariableStatement(statement) ? statement.declarationList.declarations.length : 1);
  const end = file.statements.findIndex((statement) => !isDirective(statement) && !isImport(statement));
  return end < 0 ? file.statements : file.statements.slice(0, end);
}

export interface ImportedName {
  readonly exported: string;
  readonly local: ts.Identifier;
}

/** The imports that all of the file's code can rely on: a `require` further down may not have run yet. */
export function reliableReferences(file: ts.SourceFile): ModuleReference[] {
  const leading = new Set(preamble(file));
  return moduleReferences(file).filter(({ statement }) => ts.isImportDeclaration(statement) || leading.has(statement));
}

export function importedNames({ bindings, member }: ModuleReference): ImportedName[] {
  if (member) return [member];
  const elements: readonly (ts.ImportSpecifier | ts.BindingElement)[] = bindings?.elements ?? [];
  return elements.flatMap((element) => {
    const exported = element.propertyName ?? element.name;
    const isValue = ts.isImportSpecifier(element) ? !element.isTypeOnly : !element.dotDotDotToken;
    return isValue && ts.isIdentifier(exported) && ts.isIdentifier(element.name)
      ? [{ exported: exported.text, local: element.name }]
      : [];
  });
}
