import { isBuiltin } from "node:module";
import { ts } from "ts-morph";
import type { SourceUnit } from "../../analysis/source-unit";
import { moduleReferences, preamble } from "./module-references";
import { pathOf } from "./specifier";

const collator = new Intl.Collator("en", { numeric: true, sensitivity: "base" });

/** Where `name` goes in a list: in its place if the list is sorted, or else at the end. */
export function placeAmong(names: readonly string[], name: string): number {
  const isSorted = names.every((each, index) => index === 0 || collator.compare(names[index - 1] as string, each) <= 0);
  const later = isSorted ? names.findIndex((each) => collator.compare(each, name) > 0) : -1;
  return later < 0 ? names.length : later;
}

enum Kind {
  BuiltIn,
  Package,
  Alias,
  Parent,
  Sibling,
}

/** In the order that the usual lint rules ask for. */
function kindOf(unit: SourceUnit, specifier: string): Kind {
  if (specifier.startsWith(".")) return specifier.startsWith("..") ? Kind.Parent : Kind.Sibling;
  if (/^[@~#]\//.test(specifier) || pathOf(unit, specifier)) return Kind.Alias;
  return isBuiltin(specifier) ? Kind.BuiltIn : Kind.Package;
}

export interface ImportPlace {
  readonly at: number;
  /** `at` is the start of the import that follows. Otherwise it is the end of the line above. */
  readonly isBefore: boolean;
  /** It starts a group of its own, which a blank line sets off. */
  readonly standsApart: boolean;
}

/** Where an import of `specifier` goes among those that open the file. Nothing if just below them will do. */
export function placeOfImport(unit: SourceUnit, specifier: string): ImportPlace | undefined {
  const { file } = unit;
  const opening = preamble(file);
  const all = moduleReferences(file)
    .filter(({ statement }) => opening.includes(statement) && !(ts.isImportDeclaration(statement) && !statement.importClause))
    .map(({ statement, specifier: { text } }) => ({ statement, text, kind: kindOf(unit, text) }));
  const kind = kindOf(unit, specifier);
  const peers = all.filter((each) => each.kind === kind);
  const index = placeAmong(
    peers.map(({ text }) => text),
    specifier,
  );
  const previous = peers.length > 0 ? peers[index - 1] : all.findLast((each) => each.kind < kind);
  const next = peers.length > 0 ? peers[index] : all.find((each) => each.kind > kind);

  const gapBefore = ({ statement }: (typeof all)[number]): string => file.text.slice(statement.pos, statement.getStart(file));
  const hasGroups = all.some((each, at) => at > 0 && each.kind !== all[at - 1]?.kind && /\n\s*\n/.test(gapBefore(each)));
  const isRelative = (other: Kind | undefined): boolean => other !== undefined && other >= Kind.Parent;
  const joinsNext = peers.length > 0 ? !previous : !previous || (isRelative(kind) && isRelative(next?.kind));
  const neighbour = joinsNext ? next : previous;
  if (!neighbour) return undefined;
  const standsApart = hasGroups && neighbour.kind !== kind && !(isRelative(kind) && isRelative(neighbour.kind));

  // A comment just above an import may speak of it, and must stay with it.
  const { statement } = neighbour;
  const start = statement.getStart(file);
  const comment = ts.getLeadingCommentRanges(file.text, statement.pos)?.at(-1);
  const isCommented = comment && !/\n\s*\n/.test(file.text.slice(comment.end, start));
  if (joinsNext && !isCommented && /(?:^|\n)[ \t]*$/.test(file.text.slice(0, start)))
    return { at: start, isBefore: true, standsApart };
  const end = (ts.getTrailingCommentRanges(file.text, statement.end)?.at(-1) ?? statement).end;
  const isLast = statement === opening.at(-1);
  return /[\r\n]/.test(file.text.charAt(end)) && (!isLast || standsApart) ? { at: end, isBefore: false, standsApart } : undefined;
}
