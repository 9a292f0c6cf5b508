import type { SourceUnit } from "../../analysis/source-unit";
import type { Rewrite, TextEdit } from "../finding";
import { formatChange } from "../format/format-change";
import type { LibraryFile } from "./copies";
import { statedCodeChecksum } from "./copy-header";
import { sortEdits } from "./edits";
import { placeFunction } from "./function-copies";
import { insertEdits, mergeEdits, type NewImport } from "./import-edits";
import { existingName, PACKAGE_NAME } from "./imports";
import type { DeliveryContext } from "./placement";
import { type Source, sourceOf } from "./sources";
import { takingUntypedItems } from "./untyped-items";

/** The function's copy, new or already there, if it has to change to take a list of type `any`. */
function copyForUntyped(name: string, source: Source, unit: SourceUnit, context: DeliveryContext): LibraryFile | undefined {
  if (source.specifier === PACKAGE_NAME) return undefined;
  const path = source.files[0]?.path ?? placeFunction(name, unit, context);
  const before = source.files[0]?.text ?? context.workspace.disk.readFile(path) ?? "";
  const text = statedCodeChecksum(before) ? takingUntypedItems(before) : before;
  return text === before ? undefined : { path, text };
}

/** The rewrites' edits with the imports that they need, and the copies that those name, all formatted. Throws a `DeliveryError`. */
export function deliver(
  unit: SourceUnit,
  rewrites: readonly Rewrite[],
  context: DeliveryContext,
  { isFormatted = true } = {},
): { edits: TextEdit[]; libraryFiles: LibraryFile[] } {
  const edits = sortEdits(rewrites.flatMap((rewrite) => rewrite.edits));
  const all = rewrites.flatMap((rewrite) => rewrite.imports);
  const imports = new Map(all.map((wanted) => [wanted.local, wanted]));
  const untyped = new Set(all.filter(({ from }) => from?.kind === "function" && from.isGivenUntyped).map(({ name }) => name));
  const uses = rewrites.flatMap((rewrite) => (rewrite.imports.some(({ from }) => !from) ? rewrite.uses : []));

  const files = new Map<string, LibraryFile>();
  const missing = new Map<string, Source & NewImport>();
  for (const wanted of [...imports.values()].sort((a, b) => a.name.localeCompare(b.name, "en"))) {
    const source = sourceOf(wanted, uses, unit, context);
    for (const file of source?.files ?? []) files.set(file.path, file);
    const retyped = source && untyped.has(wanted.name) && copyForUntyped(wanted.name, source, unit, context);
    if (retyped) files.set(retyped.path, retyped);
    if (source && existingName(unit, wanted.name, wanted.from) !== wanted.local)
      missing.set(source.specifier, { ...source, names: [...(missing.get(source.specifier)?.names ?? []), wanted] });
  }

  const importEdits: TextEdit[] = [];
  const statements: NewImport[] = [];
  for (const wanted of missing.values()) {
    const merged = wanted.reference && mergeEdits(unit.file, wanted.reference, wanted.names);
    if (merged) importEdits.push(...merged);
    else statements.push(wanted);
  }
  importEdits.push(...insertEdits(unit, statements, edits[0]?.start ?? Infinity));
  const change = { edits: sortEdits([...importEdits, ...edits]), libraryFiles: [...files.values()] };
  return isFormatted ? formatChange(unit, change, context) : change;
}
