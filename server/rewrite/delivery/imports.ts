import path from "node:path";
import { ts } from "ts-morph";
import { ENTRY_POINTS, FUNCTIONS } from "../../../generated/library";
import { oncePer } from "../../analysis/once-per";
import { isDeclaration, occurrences } from "../../analysis/project/names";
import { pathKey } from "../../analysis/project/paths";
import type { SourceUnit } from "../../analysis/source-unit";
import type { Origin } from "../finding";
import { isLibraryCopy } from "./copy-header";
import { importedNames, type ModuleReference, reliableReferences } from "./module-references";
import { targetsOf } from "./specifier";

export const PACKAGE_NAME = "unloop";

/** The entry point or function that a copy of this name would hold, whichever way the project spells file names. */
export function copiedNameOf(specifier: string): string | undefined {
  const stem = path.parse(specifier).name;
  const name = stem.replace(/[-_](\w)/g, (_, letter: string) => letter.toUpperCase());
  return Object.hasOwn(ENTRY_POINTS, stem) ? stem : Object.hasOwn(FUNCTIONS, name) ? name : undefined;
}

function isLibraryReference(unit: SourceUnit, { specifier: { text } }: ModuleReference): boolean {
  const targets = copiedNameOf(text) ? targetsOf(unit, text) : [];
  if (targets.length === 0) return text === PACKAGE_NAME;
  const target = targets.flatMap((name) => unit.readFile?.(name) ?? [])[0];
  // A copy that has gone missing is known by its folder.
  return target !== undefined ? isLibraryCopy(target) : path.basename(path.dirname(text)) === PACKAGE_NAME;
}

/** The file's imports of the library, as a package or as copies, that all of its code can rely on. */
export function libraryReferences(unit: SourceUnit): ModuleReference[] {
  return reliableReferences(unit.file).filter((reference) => isLibraryReference(unit, reference));
}

/** The file's imports from where a name comes from. */
export function referencesTo(unit: SourceUnit, from: Origin | undefined): ModuleReference[] {
  if (!from || from.kind === "function") return libraryReferences(unit);
  const leadsThere = (specifier: string): boolean =>
    from.kind === "package"
      ? specifier === from.specifier
      : targetsOf(unit, specifier).some((target) => isSameFile(target, from.file));
  return reliableReferences(unit.file).filter(({ specifier }) => leadsThere(specifier.text));
}

export function isSameFile(a: string, b: string): boolean {
  return pathKey(path.resolve(a)) === pathKey(path.resolve(b));
}

/** Whether a name that an import binds means that import throughout the file. */
export function isNeverShadowed(file: ts.SourceFile, local: ts.Identifier): boolean {
  return occurrences(file, local.text).every((use) => use.node === local || !isDeclaration(use));
}

/** How the file can already say the export, with no new import. */
export function existingName(unit: SourceUnit, exportName: string, from: Origin | undefined): string | undefined {
  const { file } = unit;
  if (from?.kind === "project" && isSameFile(from.file, file.fileName)) return exportName;
  const references = referencesTo(unit, from);
  const isUsable = (name: ts.Identifier | undefined): boolean => !!name && isNeverShadowed(file, name);
  const named = references.flatMap(importedNames).find(({ exported, local }) => exported === exportName && isUsable(local));
  if (named || !from || from.kind === "function") return named?.local.text;

  const ownModule = from.kind === "package" && `${from.specifier}/${exportName}`;
  const alone = reliableReferences(file).find(
    ({ specifier, whole }) => specifier.text.replace(/\.js$/, "") === ownModule && isUsable(whole),
  );
  // A package's default export holds its functions; that of the project's own file need not.
  const holdsExports = (name: ts.Identifier, statement: ts.Statement): boolean =>
    from.kind === "package" || !ts.isImportDeclaration(statement) || statement.importClause?.name !== name;
  const holder = references.find(({ whole, statement }) => whole && isUsable(whole) && holdsExports(whole, statement))?.whole;
  return alone?.whole?.text ?? (holder && `${holder.text}.${exportName}`);
}

/** `chunks` and `pages` are also what users call their results, so these get an alias that still reads well. */
function aliasOf(name: string, from: Origin | undefined): string {
  if (from?.kind === "project") return `${name}Helper`;
  if (from?.kind === "function" && /^(?:chunks|pages|windows)$/.test(name)) return `${name}Of`;
  const prefix = from?.kind === "package" ? /lodash|toolkit|[a-z]+/i.exec(from.specifier.replace(/^es-/, ""))?.[0] : PACKAGE_NAME;
  return `${prefix}${name.charAt(0).toUpperCase()}${name.slice(1)}`;
}

const chosenNamesIn = oncePer<ts.SourceFile, Map<string, string>>(() => new Map());

/** The name by which rewritten code reaches an export: an existing import's, the export's own, or a free alias. */
export function libraryName(unit: SourceUnit, exportName: string, from?: Origin): string {
  const names = chosenNamesIn(unit.file);
  const key = JSON.stringify([exportName, from?.kind === "function" ? undefined : from]);
  let name = names.get(key) ?? existingName(unit, exportName, from);
  if (name === undefined) {
    const alias = aliasOf(exportName, from);
    const isTaken = (wanted: string): boolean =>
      occurrences(unit.file, wanted).length > 0 || [...names.values()].includes(wanted);
    name = exportName;
    for (let attempt = 1; isTaken(name); attempt++) name = attempt === 1 ? alias : `${alias}${attempt}`;
  }
  names.set(key, name);
  return name;
}
