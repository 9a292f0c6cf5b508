import { ts } from "ts-morph";
import type { Loop } from "../../analysis/loop";
import { oncePer } from "../../analysis/once-per";
import { findAll, isAssignment, isIncrement, someNode } from "../../analysis/syntax";

export interface Style {
  readonly newLine: string;
  readonly indent: string;
  readonly quote: string;
  readonly semicolon: string;
  readonly hasArrowParentheses: boolean;
  readonly hasTrailingCommas: boolean;
  readonly endsListsWithComma: boolean;
  readonly width: number;
}

type FileStyle = Omit<Style, "indent" | "semicolon">;

const SAMPLE = 40_000;
const USUAL_WIDTH = 100;
const styleOfFile = oncePer((file: ts.SourceFile) => styleOfText(file.text.slice(0, SAMPLE)));

/** Indentation follows the loop itself, and the rest follows its file. */
export function styleAt(loop: Loop): Style {
  const style = styleOfFile(loop.unit.file);
  return { ...style, indent: indentUnitAt(loop.statement), semicolon: usesSemicolons(loop.unit.file) ? ";" : "" };
}

function styleOfText(text: string): FileStyle {
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const widths = text
    .split("\n")
    .map((line) => line.replaceAll("\t", "  ").length)
    .sort((a, b) => b - a);
  const usual = widths[Math.floor(widths.length / 30)]!;
  return {
    newLine: count(/\r\n/g) * 2 > widths.length - 1 ? "\r\n" : "\n",
    quote: count(/[(=,:[] ?'|from '/g) > count(/[(=,:[] ?"|from "/g) ? "'" : '"',
    hasArrowParentheses: count(/\(\w+\) =>/g) >= count(/[(,=] ?\w+ =>/g),
    hasTrailingCommas: count(/,\s*\n\s*\)/g) > 0,
    endsListsWithComma: count(/,\s*\n\s*[\]}]/g) > count(/[\w"'`]\n\s*\]|: [\w"'.]+\n\s*\}/g),
    width: widths.length < 100 ? USUAL_WIDTH : Math.min(Math.max(usual, 80), 120),
  };
}

const FEWEST_LETS = 3;

/** Whether the file keeps `const` for its top level, as the lint rule prefer-let demands. */
export const prefersLet = oncePer((file: ts.SourceFile): boolean => {
  if (/^[ \t]+(for \()?const /m.test(file.text)) return false;
  // By name alone, since delivery may ask of a tree that has no parents yet.
  const written = [
    ...findAll(file, isAssignment).map(({ left }) => left),
    ...findAll(file, isIncrement).map(({ operand }) => operand),
  ];
  const changing = new Set(written.filter(ts.isIdentifier).map(({ text }) => text));
  const steady = findAll(file, ts.isVariableDeclarationList)
    .flatMap(({ flags, declarations }) => (flags & ts.NodeFlags.Let ? [...declarations] : []))
    .filter(({ name, initializer }) => initializer && ts.isIdentifier(name) && !changing.has(name.text));
  return steady.length >= FEWEST_LETS;
});

/** What declares a variable that is assigned once. */
export function constantKeywordAt(statement: ts.Node): string {
  return !ts.isSourceFile(statement.parent) && prefersLet(statement.getSourceFile()) ? "let" : "const";
}

/** The white space that starts the line which `position` is on. */
export function indentAt(text: string, position: number): string {
  const start = text.lastIndexOf("\n", position - 1) + 1;
  return /^[ \t]*/.exec(text.slice(start, position))![0];
}

function indentUnitAt(statement: ts.Node): string {
  const { text } = statement.getSourceFile();
  const own = indentAt(text, statement.getStart());
  const inner = /\n([ \t]*)\S/.exec(statement.getText())?.[1] ?? "";
  if (inner.length > own.length && inner.startsWith(own)) return inner.slice(own.length);
  const outer = ts.findAncestor(statement.parent, (node) => indentAt(text, node.getStart()).length < own.length);
  return outer ? own.slice(indentAt(text, outer.getStart()).length) : (/\n([ \t]+)[^\s*]/.exec(text)?.[1] ?? "  ");
}

/** The line break and semicolon in `a\n;[b]`. They belong to the first statement, but are there for the second. */
export function guardAfter(statement: ts.Node): string {
  const guard = /\r?\n\s*;$/.exec(statement.getText())?.[0];
  return guard && !someNode(statement, (node) => ts.isEmptyStatement(node) && node.end === statement.end) ? guard : "";
}

const STATEMENTS_ASKED = 200;

/** As most of the file's first statements do. */
export const usesSemicolons = oncePer((file: ts.SourceFile): boolean => {
  let [asked, ended] = [0, 0];
  someNode(file, (node) => {
    if (!ts.isExpressionStatement(node) && !ts.isVariableStatement(node) && !ts.isReturnStatement(node)) return false;
    if (file.text[node.end - 1] === ";" && !guardAfter(node)) ended++;
    return ++asked >= STATEMENTS_ASKED;
  });
  return ended * 2 >= asked;
});
