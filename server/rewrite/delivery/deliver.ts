import path from "node:path";
import type { SourceUnit } from "../../analysis/source-unit";
import type { LibraryImport, Rewrite, TextEdit } from "../finding";
import { entryOf, extensionFor, filesFor, type LibraryFile } from "./copies";
import { dependsOnLibrary } from "./dependency";
import { sortEdits } from "./edits";
import { insertEdit, mergeEdit } from "./import-edits";
import { libraryReferences, PACKAGE_NAME, targetsOf } from "./imports";
import { importedNames, type ModuleReference } from "./module-references";
import { DeliveryError, obstacleToCompiling, placeCopy, type DeliveryContext } from "./placement";
import { specifierOf } from "./specifier";

interface Source {
  readonly specifier: string;
  readonly copy?: string;
  readonly reference?: ModuleReference;
}

function sourceOf(entry: string, unit: SourceUnit, references: readonly ModuleReference[], context: DeliveryContext): Source {
  const importer = path.normalize(unit.file.fileName);
  const fitting = references.filter(
    ({ specifier }) => specifier.text === PACKAGE_NAME || path.parse(specifier.text).name === entry,
  );
  const reference = fitting.find(({ bindings }) => bindings) ?? fitting[0];
  if (reference) {
    const specifier = reference.specifier.text;
    const targets = specifier === PACKAGE_NAME ? [] : targetsOf(importer, specifier);
    return { specifier, reference, copy: targets.find(context.workspace.disk.fileExists) ?? targets[0] };
  }
  if (dependsOnLibrary(importer, context.workspace)) return { specifier: PACKAGE_NAME };
  const copy = placeCopy(importer, entry + extensionFor(unit), context);
  return { copy, specifier: specifierOf(unit, copy, context.workspace.packageOf(importer)?.manifest.type === "module") };
}

function refuseIfUnreachable(unit: SourceUnit): void {
  if (unit.moduleKind() === "script") throw new DeliveryError("a classic script cannot import the library");
  const obstacle = unit.isTypeScript && obstacleToCompiling(unit.options, unit.moduleKind() === "commonjs");
  if (obstacle) throw new DeliveryError(obstacle);
}

/** The rewrites' edits with the imports that they need, and the copies that those name. Throws a `DeliveryError`. */
export function deliver(
  unit: SourceUnit,
  rewrites: readonly Rewrite[],
  context: DeliveryContext,
): { edits: TextEdit[]; libraryFiles: LibraryFile[] } {
  const edits = sortEdits(rewrites.flatMap((rewrite) => rewrite.edits));
  const imports = new Map(rewrites.flatMap((rewrite) => rewrite.imports).map((wanted) => [wanted.local, wanted]));
  if (imports.size === 0) return { edits, libraryFiles: [] };
  refuseIfUnreachable(unit);

  const references = libraryReferences(unit);
  const bound = new Set(references.flatMap(importedNames).map(({ local }) => local.text));
  const sorted = [...imports.values()].sort((a, b) => a.name.localeCompare(b.name, "en"));
  const needed = [...new Set([...sorted.map(({ name }) => name), ...rewrites.flatMap(({ uses }) => uses)])];
  const libraryFiles: LibraryFile[] = [];
  const missing = new Map<string, { source: Source; names: LibraryImport[] }>();
  for (const entry of new Set(sorted.map(({ name }) => entryOf(name)))) {
    const source = sourceOf(entry, unit, references, context);
    if (source.copy) libraryFiles.push(...filesFor(source.copy, needed, unit, context));
    const names = sorted.filter(({ name, local }) => entryOf(name) === entry && !bound.has(local));
    if (names.length > 0)
      missing.set(source.specifier, { source, names: [...(missing.get(source.specifier)?.names ?? []), ...names] });
  }

  const importEdits: TextEdit[] = [];
  const newImports = new Map<string, LibraryImport[]>();
  for (const [specifier, { source, names }] of missing) {
    const merged = source.reference && mergeEdit(unit.file, source.reference, names);
    if (merged) importEdits.push(merged);
    else newImports.set(specifier, names);
  }
  if (newImports.size > 0) importEdits.push(insertEdit(unit, newImports, edits[0]?.start ?? Infinity));
  return { edits: sortEdits([...importEdits, ...edits]), libraryFiles };
}
