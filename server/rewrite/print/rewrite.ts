import { ts } from "ts-morph";
import { type Comment, commentsBetween, commentsInside, isTypeComment } from "../../analysis/comments";
import { quoted, siblingsOf } from "../../analysis/syntax";
import { type Code, type Name, namesOf, type Result } from "../../idioms/plan/code";
import { refuse } from "../../idioms/plan/draft";
import { libraryName } from "../delivery/imports";
import type { Rewrite, TextEdit } from "../finding";
import type { Inspection } from "../gate/inspection";
import { plainTextOf } from "../spell/language";
import { whyNoShorter } from "../spell/length";
import type { Spelled } from "../spell/spell";
import { commentsToLift, mayBeStale, placeFor, whyCommentsPileUp } from "./comments";
import { declarationOf, seedsOf } from "./declarations";
import { printInExpression } from "./in-expression";
import { followsOpenEnd, isPrintedClosed, mayEndInComment, needsBraces, startsDangerously } from "./joints";
import { columns, indented, KEPT_BREAK } from "./layout";
import { chooseNames, whyRenames } from "./names";
import { commentText, Printer } from "./printer";
import { introOf, isRemoved, removalsOf } from "./removals";
import { constantKeywordAt, guardAfter, indentAt, styleAt } from "./style";

const GLUE = new Set([
  "stream",
  "asyncStream",
  "toArray",
  "borrow",
  "hasNext",
  "listing",
  "mapping",
  "slice",
  "reverse",
  "drop",
  "has",
]);
const BASICS = new Set(["filter", "map", "takeWhile", "lazyFilter", "lazyMap"]);

export interface Printed extends Rewrite {
  /** The constants that it adds to the loop's block. */
  readonly constants: readonly string[];
}

/** The one printer: a plan that has passed the gate, as edits. */
export function printRewrite(inspection: Inspection, origins: Spelled["origins"], declaredNearby: Set<string>): Printed {
  const { loop, draft, survey } = inspection;
  const { unit } = loop;
  const { text: source } = unit.file;
  const locals = new Map(
    [...origins].map(([code, from]) => [
      code,
      { name: code.name, local: libraryName(unit, code.name, from), ...(from && { from }) },
    ]),
  );
  const imports = [...new Map([...locals.values()].map((each) => [each.local, each])).values()];
  const names = chooseNames(
    inspection,
    imports.map(({ local }) => local.split(".")[0]!),
    declaredNearby,
  );

  // A label stays with a loop that stays.
  const first = survey.statements[0]!.kind === "for" && loop.source?.kind !== "forEach" ? loop.node : loop.statement;
  const last = draft.consumed.at(-1) ?? loop.statement;
  const intro = loop.isExpression ? [] : introOf(first);
  const { list, at: place } = siblingsOf(last);
  const next = list[place + 1];
  const keptGuard = startsDangerously(next) ? guardAfter(last) : "";
  const span = { start: intro[0]?.start ?? first.getStart(), end: last.end - keptGuard.length };
  const removals = removalsOf(inspection.removed, draft.droppedStatements, loop.statement);
  const inner = [first, ...draft.consumed].flatMap((node, at) => [
    ...(at > 0 ? commentsBetween(source, node.pos, node.getStart()) : []),
    ...commentsInside(node),
  ]);
  const all = [...removals.flatMap(({ comments }) => comments), ...intro, ...inner];
  const lifted = commentsToLift(inspection, all, { isInner: (comment) => inner.includes(comment), text: source });
  for (const comment of lifted.filter((each) => mayBeStale(inspection, each, [...names.values()])))
    inspection.assumptions.add({ kind: "comment", comment: quoted(comment.text) });
  const documents = (result: Result): Comment[] => {
    const own = seedsOf(result).flatMap(({ declaration }) => [
      ...(declaration.parent.parent.end <= span.start ? introOf(declaration.parent.parent) : []),
      ...commentsInside(declaration),
    ]);
    return result.targets.length > 1
      ? []
      : lifted.filter(({ start, text }) => text.startsWith("/**") && own.some((comment) => comment.start === start));
  };
  const notes = new Map(
    lifted
      .filter((comment) => inner.includes(comment) && !isTypeComment(comment))
      .map((comment) => [comment, placeFor(survey, comment, source)]),
  );
  const placed = [
    ...survey.results.flatMap(({ result }) => documents(result)),
    ...lifted.filter((comment) => notes.get(comment)),
  ];
  const linesOf = (comments: readonly Comment[]): string =>
    comments.map((comment) => `${commentText(unit.file, comment)}\n`).join("");

  const style = styleAt(loop);
  const indent = indentAt(source, first.getStart());
  const printer = new Printer({
    style,
    names,
    constantKeyword: constantKeywordAt(loop.statement),
    libraryName: (code) => locals.get(code)!.local,
    declaration: (result) => linesOf(documents(result)) + declarationOf(inspection, result, names),
    notesOn: (code) => linesOf(lifted.filter((comment) => notes.get(comment) === code)),
    owns: (comment) => all.some(({ start }) => start === comment.start),
  });
  // The type of a variable that is gone goes with it.
  const above = linesOf(lifted.filter((comment) => !placed.includes(comment) && !isTypeComment(comment)));
  if (loop.isExpression)
    return {
      uses: usesOf(survey.parts),
      imports,
      constants: [],
      ...printInExpression(inspection, printer, style, above, removals),
    };
  const width = style.width - columns(indent);
  const code = printer.statements(survey.statements, width);
  const preview = above + code;
  const unanchored = inner.filter((comment) => lifted.includes(comment) && !placed.includes(comment) && !isTypeComment(comment));
  draft.marginalBecause ??=
    whyNoShorter(inspection, code, unanchored) ?? whyRenames(inspection, names) ?? whyCommentsPileUp(notes, source);
  const runsOn = startsDangerously(code) && followsOpenEnd(loop.statement, (other) => isRemoved(other, inspection.removed));
  const text = fitted(inspection, above + (runsOn ? ";" : "") + withBracesAsBefore(survey, code, width), {
    first,
    end: span.end,
    next: keptGuard ? undefined : next,
    indentUnit: style.indent,
    isShared: /\S/.test(source.slice(source.lastIndexOf("\n", span.start - 1) + 1, span.start)),
    hasComments: above !== "",
  });
  const edits: TextEdit[] = [
    ...removals.map(({ start, end, text }) => ({ start, end: Math.min(end, span.start), text })),
    { ...span, text: indented(text, indent).replaceAll("\n", style.newLine).replaceAll(KEPT_BREAK, style.newLine) },
  ];
  const constants = survey.results.flatMap(({ result }) => result.targets.flatMap((target) => names.get(target as Name) ?? []));
  const regionStart = Math.min(
    loop.statement.getStart(),
    edits[0]!.start,
    ...[...inspection.removed].map(({ parent }) => parent.parent.getStart()),
  );
  // A variable that goes may have been declared further out.
  const outermost = ts.findAncestor(last, ({ parent }) => parent.pos <= regionStart && "statements" in parent);
  const isDeeper = regionStart < loop.statement.parent.pos;
  return {
    uses: usesOf(survey.parts),
    edits: joined(edits),
    imports,
    region: { start: regionStart, end: isDeeper ? outermost!.end : span.end },
    preview: preview.replaceAll(KEPT_BREAK, "\n"),
    constants,
  };
}

interface Place {
  readonly first: ts.Node;
  readonly end: number;
  /** The statement that follows, unless it keeps a semicolon in front. */
  readonly next: ts.Statement | undefined;
  readonly indentUnit: string;
  readonly isShared: boolean;
  readonly hasComments: boolean;
}

/** An `if` around the one statement that the user's own `if` held without braces does without them too. */
function withBracesAsBefore({ statements, pieces }: Inspection["survey"], code: string, width: number): string {
  const [, head, body] = (statements.length === 1 && /^(if \(.*\)) \{\n\s*(.*[^}])\n\}$/.exec(code)) || [];
  const wasBare = pieces.some(({ quote: { node } }) => ts.isIfStatement(node.parent) && node.parent.thenStatement === node);
  const line = `${head} ${body}`;
  return body && wasBare && !mayEndInComment(line) && line.length <= width ? line : code;
}

/** Hazard: text. The new code gets braces where one statement stood alone, and a semicolon where the next would run on. */
function fitted({ loop, survey }: Inspection, text: string, place: Place): string {
  const isAlone = !("statements" in loop.statement.parent);
  if (needsBraces(loop, survey.statements) || (isAlone && place.hasComments && place.isShared))
    return place.first === loop.statement
      ? `{${indented(`\n${text}`, place.indentUnit)}\n}`
      : refuse("the labelled loop has no block around it");
  const { end, next } = place;
  const sharesLine = /^[ \t]*[^\s/}]/.test(loop.unit.file.text.slice(end, end + 200));
  if (mayEndInComment(text)) {
    // On this line a semicolon could be part of a comment.
    if (startsDangerously(next)) return `${text}\n;`;
    return /^[ \t]*\S/.test(loop.unit.file.text.slice(end, end + 200)) ? `${text}\n` : text;
  }
  return !isPrintedClosed(survey.statements.at(-1)!, text) && (sharesLine || startsDangerously(next)) ? `${text};` : text;
}

/** Edits that touch or overlap become one. */
function joined(edits: readonly TextEdit[]): TextEdit[] {
  const result: TextEdit[] = [];
  for (const edit of edits) {
    const last = result.at(-1);
    if (last && last.end >= edit.start)
      result[result.length - 1] = { start: last.start, end: Math.max(last.end, edit.end), text: last.text + edit.text };
    else result.push(edit);
  }
  return result;
}

/** What a part of the new code is called in a title: `groupRuns`, `Array.from`, `new Set`. */
function wordsOf(part: Code): string[] {
  const lead = (code: Code): string => plainTextOf(code).replace(/<[^]*/, "");
  if (part.kind === "call" && lead(part.callee)) return [lead(part.callee)];
  const owner = part.kind === "chain" && lead(part.head);
  return namesOf(part).map((name, at) => (owner && at === 0 ? `${owner}.${name}` : name));
}

function usesOf(parts: readonly Code[]): string[] {
  const all = [...new Set(parts.flatMap(wordsOf))];
  const telling = [all.filter((name) => !GLUE.has(name) && !BASICS.has(name)), all.filter((name) => !GLUE.has(name)), all].find(
    (names) => names.length > 0,
  );
  return telling ?? [parts.some(({ kind }) => kind === "for") ? "for…of" : "a spread"];
}
