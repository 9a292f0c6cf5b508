import { ts } from "ts-morph";
import type { SourceUnit } from "../../analysis/source-unit";
import type { LibraryImport, TextEdit } from "../finding";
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
export function mergeEdit(
  file: ts.SourceFile,
  { bindings }: ModuleReference,
  names: readonly LibraryImport[],
): TextEdit | undefined {
  const last = bindings?.elements.at(-1);
  if (!bindings || !last || (ts.isBindingElement(last) && last.dotDotDotToken)) return undefined;
  // A comment after the last name belongs to it, so then the new names go in front.
  const start = last.getStart(file);
  const indent = /[\r\n]([ \t]*)$/.exec(file.text.slice(last.pos, start))?.[1];
  const separator = indent === undefined ? ", " : `,${lineEndOf(file.text)}${indent}`;
  const spelled = names.map((name) => spell(name, ts.isObjectBindingPattern(bindings))).join(separator);
  const canAppend = /^\s*,?\s*}$/.test(file.text.slice(last.end, bindings.end));
  return canAppend
    ? { start: last.end, end: last.end, text: separator + spelled }
    : { start, end: start, text: spelled + separator };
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

/** New import statements, by specifier. They go no lower than `limit`, where the first rewrite starts. */
export function insertEdit(unit: SourceUnit, imports: ReadonlyMap<string, readonly LibraryImport[]>, limit: number): TextEdit {
  const { file } = unit;
  const { quote, semicolon, padding, lineEnd } = importStyleOf(file);
  const isRequire = !unit.isTypeScript && unit.moduleKind() === "commonjs";
  const statements = [...imports].map(([specifier, names]) => {
    const braces = `{${padding}${names.map((name) => spell(name, isRequire)).join(", ")}${padding}}`;
    const from = `${quote}${specifier.replaceAll(quote, `\\${quote}`)}${quote}`;
    return isRequire ? `const ${braces} = require(${from})` : `import ${braces} from ${from}`;
  });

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
