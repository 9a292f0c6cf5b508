import { ts } from "ts-morph";

export interface Occurrence {
  readonly node: ts.Identifier;
  readonly parent: ts.Node;
}

function isMemberName(node: ts.Node, parent: ts.Node): boolean {
  if (ts.isQualifiedName(parent)) return parent.right === node;
  if (ts.isBindingElement(parent) || ts.isImportSpecifier(parent)) return parent.propertyName === node;
  const hasMemberName =
    ts.isPropertyAccessExpression(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isClassElement(parent) ||
    ts.isTypeElement(parent) ||
    ts.isJsxAttribute(parent);
  return hasMemberName && parent.name === node;
}

/** Where `name` stands as a variable or type. Descends only into nodes whose text holds it, and needs no parent links. */
export function occurrences(file: ts.SourceFile, name: string): Occurrence[] {
  const found: Occurrence[] = [];
  let next = file.text.indexOf(name);
  const visit = (parent: ts.Node): void =>
    ts.forEachChild(parent, (node) => {
      if (next >= 0 && next < node.pos) next = file.text.indexOf(name, node.pos);
      if (next < 0 || next >= node.end) return;
      if (!ts.isIdentifier(node)) visit(node);
      else if (node.text === name && !isMemberName(node, parent)) found.push({ node, parent });
    });
  if (next >= 0) visit(file);
  return found;
}

export function isDeclaration({ node, parent }: Occurrence): boolean {
  const onlyRefers = ts.isShorthandPropertyAssignment(parent) || ts.isExportSpecifier(parent);
  return !onlyRefers && (parent as ts.NamedDeclaration).name === node;
}

/** Whether the file uses `name` and nowhere declares it. */
export function usesGlobal(file: ts.SourceFile, name: string): boolean {
  const found = occurrences(file, name);
  return found.length > 0 && !found.some(isDeclaration);
}

function boundNames(name: ts.Node | undefined): string[] {
  if (!name) return [];
  if (ts.isIdentifier(name)) return [name.text];
  const elements: readonly ts.Node[] = ts.isObjectBindingPattern(name) || ts.isArrayBindingPattern(name) ? name.elements : [];
  return elements.flatMap((element) => (ts.isBindingElement(element) ? boundNames(element.name) : []));
}

export function topLevelNames({ statements }: { readonly statements: readonly ts.Statement[] }): string[] {
  return statements.flatMap((statement) =>
    ts.isVariableStatement(statement)
      ? statement.declarationList.declarations.flatMap(({ name }) => boundNames(name))
      : boundNames((statement as ts.DeclarationStatement).name),
  );
}
