import { ts } from "ts-morph";
import { keepsToEs5 } from "../../analysis/project/language-level";
import type { SourceUnit } from "../../analysis/source-unit";
import { editsInScript } from "../components";
import type { LibraryImport, TextEdit } from "../finding";
import { placeAmong, placeOfImport } from "./import-order";
import { importStyleOf, lineEndOf } from "./import-style";
import { isDirective, preamble, type ModuleReference } from "./module-references";

/** Comments that speak of the whole file, and may stop working below an import. */
const FILE_COMMENT = new RegExp(
  [
    /^\/\/\/\s*<|^\/\*!|^\/\*\s*(?:eslint(?:-disable|-env)?|globals?|jshint)\s/,
    /biome-ignore-all|(?:deno-\w+-ignore|istanbul ignore)[- ]file/,
    /@(?:ts-(?:no)?check|flow|jsx\w*|license|preserve|file(?:overview)?|module|format|packageDocumentation|\w+-environment)\b/,
    /copyright|SPDX-|licen[sc]ed under/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "i",
);
const ABOUT_NEXT_LINE = /unloop-ignore|@ts-(?:ignore|expect-error)|-next-line|prettier-ignore/;
const BLANK_LINE = /^[ \t]*(?:\r\n|\r(?!\n)|\n)[ \t]*[\r\n]/;

function spell({ name, local }: LibraryImport, isRequire: boolean): string {
  return name === local ? name : `${name}${isRequire ? ":" : " as"} ${local}`;
}

/** Undefined if the import has no braces that can take more names. */
export function mergeEdits(
  file: ts.SourceFile,
  { bindings }: ModuleReference,
  names: readonly LibraryImport[],
): TextEdit[] | undefined {
  const last = bindings?.elements.at(-1);
  if (!bindings || !last || (ts.isBindingElement(last) && last.dotDotDotToken)) return undefined;
  // A comment after the last name belongs to it, so then the new names go in front.
  const indent = /[\r\n]([ \t]*)$/.exec(file.text.slice(last.pos, last.getStart(file)))?.[1];
  const separator = indent === undefined ? ", " : `,${lineEndOf(file.text)}${indent}`;
  const canAppend = /^\s*,?\s*}$/.test(file.text.slice(last.end, bindings.end));
  const elements: readonly (ts.ImportSpecifier | ts.BindingElement)[] = bindings.elements;
  const present = elements.map((element) => (element.propertyName ?? element.name).getText(file));
  return names.map((name) => {
    const spelled = spell(name, ts.isObjectBindingPattern(bindings));
    const start = (elements[placeAmong(present, name.name)] ?? (canAppend ? undefined : last))?.getStart(file);
    return start === undefined
      ? { start: last.end, end: last.end, text: separator + spelled }
      : { start, end: start, text: spelled + separator };
  });
}

/** Where the shebang, directives, imports and header comments end. */
function endOfHeader(file: ts.SourceFile): { end: number; followsImport: boolean } {
  const { text } = file;
  const last = preamble(file).at(-1);
  let end = last ? (ts.getTrailingCommentRanges(text, last.end)?.at(-1) ?? last).end : (/^#!.*/.exec(text)?.[0].length ?? 0);
  if (last && !isDirective(last)) return { end, followsImport: true };

  const comments = ts.getLeadingCommentRanges(text, end) ?? [];
  const isBanner = (comment: ts.CommentRange, index: number): boolean =>
    BLANK_LINE.test(text.slice(comment.end)) && !comments.slice(0, index).some((other) => BLANK_LINE.test(text.slice(other.end)));
  let isInHeader = false;
  for (const [index, comment] of comments.entries()) {
    const words = text.slice(comment.pos, comment.end);
    if (ABOUT_NEXT_LINE.test(words)) break;
    // A licence in line comments goes on to the end of its paragraph; a pragma is one line.
    const continues: boolean = isInHeader && words.startsWith("//") && !BLANK_LINE.test(text.slice(end));
    const belongs: boolean = continues || FILE_COMMENT.test(words) || (!last && isBanner(comment, index));
    if (belongs) end = comment.end;
    isInHeader = belongs && (continues || /^\/\/.*(?:copyright|licen[sc]e)/i.test(words));
  }
  return { end, followsImport: false };
}

export interface NewImport {
  readonly specifier: string;
  readonly names: readonly LibraryImport[];
  /** The one name is the module's default export. */
  readonly isDefault?: boolean;
}

/** Without the last semicolon. */
function statementsFor(unit: SourceUnit, { specifier, names, isDefault }: NewImport): string[] {
  const { quote, padding, usesVar } = importStyleOf(unit.file);
  const isRequire = !unit.isTypeScript && unit.moduleKind() === "commonjs";
  const from = `${quote}${specifier.replaceAll(quote, `\\${quote}`)}${quote}`;
  if (isRequire && (usesVar || keepsToEs5(unit)))
    return names.map(({ name, local }) => `var ${local} = require(${from})${isDefault ? "" : `.${name}`}`);
  const bound = isDefault ? names[0]?.local : `{${padding}${names.map((name) => spell(name, isRequire)).join(", ")}${padding}}`;
  return [isRequire ? `const ${bound} = require(${from})` : `import ${bound} from ${from}`];
}

/** New import statements, each in its place among the others. They go no lower than `limit`, where the first rewrite starts. */
export function insertEdits(unit: SourceUnit, imports: readonly NewImport[], limit: number): TextEdit[] {
  if (unit.component) return editsInScript(unit, limit, (script, offset) => insertEdits(script, imports, offset));
  const { semicolon, lineEnd } = importStyleOf(unit.file);
  const edits: TextEdit[] = [];
  const atEnd: string[] = [];
  for (const wanted of imports) {
    const statements = statementsFor(unit, wanted);
    const place = placeOfImport(unit, wanted.specifier);
    const block = statements.join(semicolon + lineEnd) + semicolon;
    const gap = lineEnd.repeat(place?.standsApart ? 2 : 1);
    if (!place || place.at > limit) atEnd.push(...statements);
    else edits.push({ start: place.at, end: place.at, text: place.isBefore ? block + gap : gap + block });
  }
  return atEnd.length > 0 ? [...edits, editBelowHeader(unit.file, atEnd, limit)] : edits;
}

function editBelowHeader(file: ts.SourceFile, statements: readonly string[], limit: number): TextEdit {
  const { semicolon, lineEnd } = importStyleOf(file);
  const header = endOfHeader(file);
  const start = Math.min(header.end, limit);
  const rest = file.text.slice(start);
  const next = file.statements.find((statement) => statement.end > start);
  const wouldRunOn = next !== undefined && /[([`+\-/<]/.test(file.text.charAt(next.getStart(file)));
  const block = statements.join(semicolon + lineEnd) + (wouldRunOn ? ";" : semicolon);

  const isBelowShebang = start > 0 && /^#!.*$/.test(file.text.slice(0, start));
  const before = start === 0 ? "" : lineEnd.repeat(header.followsImport || isBelowShebang ? 1 : 2);
  const lineEndsAfter = BLANK_LINE.test(rest) ? 2 : Number(/^[ \t]*[\r\n]/.test(rest));
  const after = lineEnd.repeat(Math.max(0, (header.followsImport ? 1 : 2) - lineEndsAfter));
  // Blanks at the end of the line above stay there.
  const at = start > 0 && lineEndsAfter > 0 ? Math.min(start + rest.search(/[\r\n]/), limit) : start;
  return { start: at, end: at, text: before + block + after };
}
