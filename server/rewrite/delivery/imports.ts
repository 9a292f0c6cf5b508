import path from "node:path";
import { ts } from "ts-morph";
import { ENTRY_POINTS } from "../../../generated/library";
import { oncePer } from "../../analysis/once-per";
import { isDeclaration, occurrences } from "../../analysis/project/names";
import { isTypeScriptFile } from "../../analysis/project/parse";
import { isSourceFileName } from "../../analysis/project/paths";
import type { SourceUnit } from "../../analysis/source-unit";
import { isLibraryCopy } from "./copy-header";
import { importedNames, moduleReferences, preamble, type ModuleReference } from "./module-references";

export const PACKAGE_NAME = "unloop";

/** The files that a relative specifier may name, likeliest first. */
export function targetsOf(importer: string, specifier: string): string[] {
  const target = path.resolve(path.dirname(importer), specifier);
  const own = isTypeScriptFile(importer) ? [target.replace(/js$/, "ts"), `${target}.ts`] : [];
  return [...own, target, `${target}.js`].filter(isSourceFileName);
}

function isLibraryReference({ file, readFile }: SourceUnit, { specifier: { text } }: ModuleReference): boolean {
  if (!text.startsWith(".")) return text === PACKAGE_NAME;
  if (!Object.hasOwn(ENTRY_POINTS, path.parse(text).name)) return false;
  const target = targetsOf(file.fileName, text).flatMap((name) => readFile?.(name) ?? [])[0];
  // A copy that has gone missing is known by its folder.
  return target !== undefined ? isLibraryCopy(target) : path.basename(path.dirname(text)) === PACKAGE_NAME;
}

/** The file's imports of the library that all of its code can rely on: a `require` further down may not have run yet. */
export function libraryReferences(unit: SourceUnit): ModuleReference[] {
  const leading = new Set(preamble(unit.file));
  return moduleReferences(unit.file).filter(
    (reference) =>
      (ts.isImportDeclaration(reference.statement) || leading.has(reference.statement)) && isLibraryReference(unit, reference),
  );
}

/** Whether a name that an import binds means that import throughout the file. */
export function isNeverShadowed(file: ts.SourceFile, local: ts.Identifier): boolean {
  return occurrences(file, local.text).every((use) => use.node === local || !isDeclaration(use));
}

function chooseName(unit: SourceUnit, exportName: string): string {
  const { file } = unit;
  const imported = libraryReferences(unit).flatMap(importedNames);
  const existing = imported.find(({ exported, local }) => exported === exportName && isNeverShadowed(file, local));
  if (existing) return existing.local.text;
  const alias = `unloop${exportName.charAt(0).toUpperCase()}${exportName.slice(1)}`;
  let name = exportName;
  for (let attempt = 1; occurrences(file, name).length > 0; attempt++) name = attempt === 1 ? alias : `${alias}${attempt}`;
  return name;
}

const chosenNamesIn = oncePer<ts.SourceFile, Map<string, string>>(() => new Map());

/** The name by which rewritten code reaches a library export: an existing import's, the export's own, or a free alias. */
export function libraryName(unit: SourceUnit, exportName: string): string {
  const names = chosenNamesIn(unit.file);
  const name = names.get(exportName) ?? chooseName(unit, exportName);
  names.set(exportName, name);
  return name;
}
