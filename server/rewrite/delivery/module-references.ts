import { ts } from "ts-morph";

/** A top-level `import … from "x"`, `import x = require("x")` or `const … = require("x")`. */
export interface ModuleReference {
  readonly statement: ts.Statement;
  readonly specifier: ts.StringLiteralLike;
  /** The braces, if they bind values. */
  readonly bindings?: ts.NamedImports | ts.ObjectBindingPattern;
}

function requiredModule(expression: ts.Expression | undefined): ts.StringLiteralLike | undefined {
  if (!expression || !ts.isCallExpression(expression)) return undefined;
  const [argument] = expression.arguments;
  const isRequire = ts.isIdentifier(expression.expression) && expression.expression.text === "require";
  return isRequire && argument && ts.isStringLiteralLike(argument) ? argument : undefined;
}

function referencesIn(statement: ts.Statement): ModuleReference[] {
  if (ts.isImportDeclaration(statement) && ts.isStringLiteral(statement.moduleSpecifier)) {
    const named = statement.importClause?.phaseModifier ? undefined : statement.importClause?.namedBindings;
    return [{ statement, specifier: statement.moduleSpecifier, bindings: named && ts.isNamedImports(named) ? named : undefined }];
  }
  if (ts.isImportEqualsDeclaration(statement) && ts.isExternalModuleReference(statement.moduleReference)) {
    const { expression } = statement.moduleReference;
    return ts.isStringLiteral(expression) ? [{ statement, specifier: expression }] : [];
  }
  if (!ts.isVariableStatement(statement)) return [];
  return statement.declarationList.declarations.flatMap(({ name, initializer }) => {
    const isMember = initializer !== undefined && ts.isPropertyAccessExpression(initializer);
    const specifier = requiredModule(isMember ? initializer.expression : initializer);
    return specifier ? [{ statement, specifier, bindings: !isMember && ts.isObjectBindingPattern(name) ? name : undefined }] : [];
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

export function importedNames({ bindings }: ModuleReference): ImportedName[] {
  const elements: readonly (ts.ImportSpecifier | ts.BindingElement)[] = bindings?.elements ?? [];
  return elements.flatMap((element) => {
    const exported = element.propertyName ?? element.name;
    const isValue = ts.isImportSpecifier(element) ? !element.isTypeOnly : !element.dotDotDotToken;
    return isValue && ts.isIdentifier(exported) && ts.isIdentifier(element.name)
      ? [{ exported: exported.text, local: element.name }]
      : [];
  });
}
