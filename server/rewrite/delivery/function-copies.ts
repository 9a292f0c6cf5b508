import path from "node:path";
import { oncePer } from "../../analysis/once-per";
import { isSourceFileName, statOf } from "../../analysis/project/paths";
import type { SourceUnit } from "../../analysis/source-unit";
import { codeChecksum } from "./code-checksum";
import { extensionFor } from "./copies";
import { statedCodeChecksum } from "./copy-header";
import { type DeliveryContext, DeliveryError, placeCopy, refuseForeignFile, shownPath } from "./placement";

const CASINGS: readonly { readonly pattern: RegExp; spell(name: string): string }[] = [
  { pattern: /^[a-z\d]+(?:-[a-z\d]+)+\./, spell: (name) => name.replace(/[A-Z]/g, "-$&").toLowerCase() },
  { pattern: /^[a-z\d]+(?:[A-Z][a-z\d]*)+\./, spell: (name) => name },
  { pattern: /^[a-z\d]+(?:_[a-z\d]+)+\./, spell: (name) => name.replace(/[A-Z]/g, "_$&").toLowerCase() },
];

/** How many names of a folder's listing have each casing. */
const votesIn = oncePer((listing: readonly string[]): number[] => {
  const names = listing.filter(isSourceFileName);
  return CASINGS.map(({ pattern }) => names.filter((each) => pattern.test(each)).length);
});

/** The names that a copy of the function may have, with the one that is most like its neighbours first. */
function stemsFor(name: string, listings: readonly (readonly string[])[]): string[] {
  const votes = (casing: (typeof CASINGS)[number]): number =>
    listings.reduce((sum, listing) => sum + votesIn(listing)[CASINGS.indexOf(casing)]!, 0);
  return CASINGS.toSorted((a, b) => votes(b) - votes(a)).map(({ spell }) => spell(name));
}

/** Whether a plain `.js` file is, or would be, the kind of module that `unit` can import. */
function suitsPlainEnding(file: string, unit: SourceUnit, { workspace: { disk } }: DeliveryContext): boolean {
  const text = disk.readFile(file);
  // Beside a TypeScript file of the same name, it would be hidden by that one or compiled over it.
  if (text === undefined) return !disk.fileExists(file.replace(/js$/, "ts"));
  return !statedCodeChecksum(text) || /^export\b/m.test(text) === (unit.moduleKind() === "esm");
}

/** Where the copy of our function `name` is, or belongs. */
export function placeFunction(name: string, unit: SourceUnit, context: DeliveryContext): string {
  const importer = path.normalize(unit.file.fileName);
  const isPlain = !unit.isTypeScript && !/\.[cm]js$/i.test(importer);
  const extension = isPlain ? ".js" : extensionFor(unit);
  const folder = path.dirname(placeCopy(unit, name + extension, context));
  const { namesIn } = context.workspace.disk;
  // Copies are named alike, whichever file asks for them.
  const isSettled = namesIn(folder).some((each) => CASINGS.some(({ pattern }) => pattern.test(each)));
  const files = stemsFor(name, (isSettled ? [folder] : [path.dirname(importer), path.dirname(folder)]).map(namesIn)).map(
    (stem) => {
      const file = path.join(folder, stem + extension);
      return !isPlain || suitsPlainEnding(file, unit, context)
        ? file
        : file.replace(/js$/, unit.moduleKind() === "esm" ? "mjs" : "cjs");
    },
  );
  return files.find((file) => context.workspace.disk.readFile(file) !== undefined) ?? (files[0] as string);
}

/** Whether `copy` already offers the function. A copy is written once and never again, so anything else there is a refusal. */
export function holdsFunction(copy: string, name: string, unit: SourceUnit, context: DeliveryContext): boolean {
  const text = context.workspace.disk.readFile(copy);
  if (text === undefined && !statOf(copy)) return false;
  const shown = shownPath(copy, unit, context);
  const stated = statedCodeChecksum(text ?? "");
  if (!text || !stated) refuseForeignFile(shown);
  const isExported = new RegExp(`^(?:export (?!default)|(?:module\\.)?exports\\b)[^;(]*\\b${name}\\b`, "m").test(text);
  if (isExported && codeChecksum(text, name) === stated) return true;
  throw new DeliveryError(
    `${shown} was edited, so its ${name} may no longer do what this loop does: rename or delete that file to get a fresh copy`,
  );
}
