import { ts } from "ts-morph";
import type { Comment } from "../analysis/comments";
import type { Loop } from "../analysis/loop";
import type { Span } from "../analysis/source-unit";
import { siblingsOf } from "../analysis/syntax";
import type { Bug, Edit, Line, Repair } from "../idioms/bug";
import { applyEdits, sortEdits } from "./delivery/edits";
import type { Finding, Rewrite, TextEdit } from "./finding";
import { dedent, indented } from "./print/layout";
import { introOf } from "./print/removals";
import { guardAfter, indentAt, type Style, styleAt } from "./print/style";

/** A bug's small fix comes first. The idiom that would replace the whole loop, if there is one, is a second action. */
export function withRepair(loop: Loop, { repair, shrinking }: Bug, idiomatic: Finding): Finding {
  if (!repair || (typeof repair === "string" && idiomatic.rewrite)) return idiomatic;
  const { alternatives = [], ...idiom } = idiomatic;
  const finding = { ...idiom, shrinking, assumptions: [], complexity: undefined, obstacle: undefined, isMarginal: undefined };
  if (typeof repair === "string") return { ...finding, obstacle: repair };
  return { ...finding, rewrite: rewriteOf(loop, repair), alternatives: idiom.rewrite && [idiom, ...alternatives] };
}

function rewriteOf(loop: Loop, { title, edits: wanted }: Repair): Rewrite {
  const { text } = loop.unit.file;
  const style = styleAt(loop);
  const braces = bracesFor(wanted, style);
  const inOrder = [
    ...braces.map(({ open }) => open),
    ...wanted.flatMap((edit) => textEditsFor(edit, style, movedBy(wanted))),
    ...braces.map(({ close }) => close),
  ];
  const edits = sortEdits(inOrder.map((edit) => ({ ...edit, text: edit.text.replace(/\r?\n/g, style.newLine) })));
  const region = statementsAround(loop.statement, { start: edits[0]!.start, end: edits.at(-1)!.end });
  const mended = applyEdits(text.slice(0, region.end), edits).slice(region.start);
  return { uses: [], title, edits, imports: [], region, preview: dedent(mended, indentAt(text, region.start)) };
}

/** The statements that go in one place and are written in another. They take the comments above them along. */
function movedBy(edits: readonly Edit[]): ts.Statement[] {
  const placed = edits.filter((edit) => "place" in edit);
  const removed = placed
    .filter(({ place, lines }) => place === "instead" && lines.length === 0)
    .map(({ statement }) => statement);
  return removed.filter((statement) => placed.some(({ lines }) => lines.includes(statement)));
}

function textEditsFor(edit: Edit, style: Style, moved: readonly Line[]): TextEdit[] {
  if (!("place" in edit)) return [edit];
  const { place, statement, lines } = edit;
  const { text } = statement.getSourceFile();
  const [start, end] = [statement.getStart(), statement.end - guardAfter(statement).length];
  const indent = isBraceless(statement) ? indentAt(text, statement.parent.getStart()) + style.indent : indentAt(text, start);
  const introFor = (line: Line): Comment[] => (moved.includes(line) ? introOf(line as ts.Statement) : []);
  const code = indented(
    lines.flatMap((line) => [...introFor(line).map((comment) => comment.text), print(line, style)]).join("\n"),
    indent,
  );
  if (place === "before") return [{ start, end: start, text: `${code}\n${indent}` }];
  if (place === "instead")
    return [{ start: code ? start : text.slice(0, introFor(statement)[0]?.start ?? start).trimEnd().length, end, text: code }];
  // A comment at the end of the line stays with its statement.
  const after = isBraceless(statement)
    ? end
    : end + (/^[ \t]*\/\/.*/.exec(text.slice(end, end + LONGEST_COMMENT))?.[0].length ?? 0);
  return [{ start: after, end: after, text: `\n${indent}${code}` }];
}

const LONGEST_COMMENT = 1000;

function isBraceless(statement: ts.Statement): boolean {
  return !("statements" in statement.parent);
}

/** A body without braces gets them once it has more than one statement. */
function bracesFor(edits: readonly Edit[], style: Style): { open: TextEdit; close: TextEdit }[] {
  const grown = edits.flatMap((edit) =>
    "place" in edit && isBraceless(edit.statement) && (edit.place !== "instead" || edit.lines.length > 1) ? [edit.statement] : [],
  );
  return [...new Set(grown)].map((statement) => {
    const { text } = statement.getSourceFile();
    const indent = indentAt(text, statement.parent.getStart());
    const comments = text.slice(statement.pos, statement.getStart()).trim();
    const inside = `\n${indent}${style.indent}`;
    const end = statement.end - guardAfter(statement).length;
    return {
      open: { start: statement.pos, end: statement.getStart(), text: ` {${inside}${comments && comments + inside}` },
      close: { start: end, end, text: `\n${indent}}` },
    };
  });
}

function print(line: Line, style: Style): string {
  if (typeof line === "string") return line + style.semicolon;
  if (!("when" in line)) return dedent(line.getText(), indentAt(line.getSourceFile().text, line.getStart()));
  const body = line.lines.map((each) => print(each, style)).join("\n");
  return `if (${line.when}) {${indented(`\n${body}`, style.indent)}\n}`;
}

/** The fewest sibling statements that hold the loop and every edit. */
function statementsAround(statement: ts.Statement, edited: Span): Span {
  const { list } = siblingsOf(statement);
  const first = list.findLast((each) => each.getStart() <= Math.min(edited.start, statement.getStart()));
  const last = list.findLast((each) => each === statement || each.getStart() < edited.end)!;
  const outer = ts.findAncestor(statement.parent, (node): node is ts.Statement => ts.isStatement(node) && !ts.isBlock(node));
  if (outer && (!first || edited.end > statement.parent.end)) return statementsAround(outer, edited);
  return { start: (first ?? list[0]!).getStart(), end: Math.max(last.end, edited.end) };
}
