import fs from "node:fs";
import path from "node:path";
import { ts } from "ts-morph";
import type { SourceUnit } from "../../analysis/source-unit";
import { isLibraryCopy } from "./copy-header";
import { importedNames, moduleReferences, type ModuleReference } from "./module-references";

export const PACKAGE_NAME = "unloop";

/** The file on disk that a relative specifier most likely names. */
export function resolveRelative(importer: string, specifier: string): string | undefined {
  const target = path.resolve(path.dirname(importer), specifier);
  const candidates = [target, target.replace(/js$/, "ts"), `${target}.ts`, `${target}.js`];
  return candidates.find((candidate) => fs.statSync(candidate, { throwIfNoEntry: false })?.isFile());
}

export function isLibraryReference(file: ts.SourceFile, { specifier: { text } }: ModuleReference): boolean {
  if (!text.startsWith(".")) return text === PACKAGE_NAME;
  try {
    const target = resolveRelative(file.fileName, text);
    // A copy that is not on disk yet is known by its folder.
    return target ? isLibraryCopy(fs.readFileSync(target, "utf8")) : /\/unloop\/[\w.-]+$/.test(text);
  } catch {
    return false;
  }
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

interface Occurrence {
  readonly node: ts.Identifier;
  readonly parent: ts.Node;
}

/** Where `name` stands as a variable or type. Descends only into nodes whose text holds it. */
function occurrences(file: ts.SourceFile, name: string): Occurrence[] {
  const found: Occurrence[] = [];
  let next = file.text.indexOf(name);
  const visit = (parent: ts.Node): void =>
    ts.forEachChild(parent, (node) => {
      if (next >= 0 && next < node.pos) next = file.text.indexOf(name, node.pos);
      if (next < 0 || next >= node.end) return;
      if (!ts.isIdentifier(node)) visit(node);
      else if (node.text === name && !isMemberName(node, parent)) found.push({ node, parent });
    });
  visit(file);
  return found;
}

function isDeclaration({ node, parent }: Occurrence): boolean {
  const onlyRefers = ts.isShorthandPropertyAssignment(parent) || ts.isExportSpecifier(parent);
  return !onlyRefers && (parent as ts.NamedDeclaration).name === node;
}

/** A `require` below other code has not run yet when that code does. */
export function isReadyAtStart(file: ts.SourceFile, { statement }: ModuleReference): boolean {
  if (ts.isImportDeclaration(statement)) return true;
  const references = new Set(moduleReferences(file).map((reference) => reference.statement));
  const isInert = (other: ts.Statement): boolean =>
    references.has(other) || (ts.isExpressionStatement(other) && ts.isStringLiteral(other.expression));
  return file.statements.slice(0, file.statements.indexOf(statement)).every(isInert);
}

function chooseName(file: ts.SourceFile, exportName: string): string {
  for (const reference of moduleReferences(file)) {
    for (const { exported, local } of importedNames(reference)) {
      if (exported !== exportName || !isLibraryReference(file, reference) || !isReadyAtStart(file, reference)) continue;
      const isShadowed = occurrences(file, local.text).some((use) => use.node !== local && isDeclaration(use));
      if (!isShadowed) return local.text;
    }
  }
  const alias = `unloop${exportName.charAt(0).toUpperCase()}${exportName.slice(1)}`;
  let name = exportName;
  for (let attempt = 1; occurrences(file, name).length > 0; attempt++) name = attempt === 1 ? alias : `${alias}${attempt}`;
  return name;
}

const chosenNames = new WeakMap<ts.SourceFile, Map<string, string>>();

/** The name by which rewritten code reaches a library export: an existing import's, the export's own, or a free alias. */
export function libraryName(unit: SourceUnit, exportName: string): string {
  const names = chosenNames.get(unit.file) ?? new Map<string, string>();
  chosenNames.set(unit.file, names);
  const name = names.get(exportName) ?? chooseName(unit.file, exportName);
  names.set(exportName, name);
  return name;
}
