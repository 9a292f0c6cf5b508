import { ts } from "ts-morph";
import {
  type Comment,
  commentsAfter,
  commentsBefore,
  commentsBetween,
  commentsInside,
  isTypeComment,
} from "../../analysis/comments";
import type { Span } from "../../analysis/source-unit";
import { siblingsOf } from "../../analysis/syntax";
import type { TextEdit } from "../finding";
import { followsOpenEnd, isClosed, startsDangerously } from "./joints";

/** A stretch of text that goes, and the comments in it. */
export interface Removal extends TextEdit {
  readonly comments: readonly Comment[];
}

/** The comments directly above a statement. Those at the top of a file, or set off by a blank line, are not about it. */
export function introOf(statement: ts.Node): Comment[] {
  const { text } = statement.getSourceFile();
  const comments = commentsBefore(statement);
  const isSetOff = (comment: Comment, at: number): boolean =>
    /\n\s*\n/.test(text.slice(comment.end, comments[at + 1]?.start ?? statement.getStart())) ||
    (statement.pos === 0 && !isTypeComment(comment));
  return comments.slice(comments.findLastIndex(isSetOff) + 1);
}

export function isRemoved(statement: ts.Statement, declarations: ReadonlySet<ts.VariableDeclaration>): boolean {
  return ts.isVariableStatement(statement) && statement.declarationList.declarations.every((each) => declarations.has(each));
}

/** Takes declarations out of their statements, and statements that have none left out of their lines. */
export function removalsOf(
  declarations: ReadonlySet<ts.VariableDeclaration>,
  functions: readonly ts.Statement[],
  loop: ts.Statement,
): Removal[] {
  const isGone = (statement: ts.Statement): boolean => isRemoved(statement, declarations) || functions.includes(statement);
  const statements = [...new Set([...declarations].map(({ parent }) => parent.parent as ts.Statement)), ...functions];
  const runs: ts.Statement[][] = [];
  const partial: Removal[] = [];
  for (const statement of statements.sort((a, b) => a.pos - b.pos)) {
    const run = runs.at(-1);
    if (!isGone(statement)) partial.push(...fromList((statement as ts.VariableStatement).declarationList, declarations));
    else if (run && touches(run.at(-1)!, statement)) run.push(statement);
    else runs.push([statement]);
  }
  return [...partial, ...runs.map((run) => wholeStatements(run, loop, isGone))].sort((a, b) => a.start - b.start);
}

function spanOf(statement: ts.Statement): Span {
  return {
    start: introOf(statement)[0]?.start ?? statement.getStart(),
    end: commentsAfter(statement).at(-1)?.end ?? statement.end,
  };
}

function touches(first: ts.Statement, second: ts.Statement): boolean {
  return first.getSourceFile().text.slice(spanOf(first).end, spanOf(second).start).trim() === "";
}

/** Neighbours go as one, since the lines and statements to keep apart are those around them all. */
function wholeStatements(run: readonly ts.Statement[], loop: ts.Statement, isGone: (other: ts.Statement) => boolean): Removal {
  const first = run[0]!;
  const { text } = first.getSourceFile();
  const [{ start }, { end }] = [spanOf(first), spanOf(run.at(-1)!)];
  const { list, at } = siblingsOf(first);
  const next = list[at + run.length];
  // What replaces the loop looks after its own start.
  const needsGuard = next !== loop && startsDangerously(next) && followsOpenEnd(first, isGone);
  // What follows moves up into the run's place. A blank line after it stays, unless one came before.
  const gap = /^\s*/.exec(text.slice(end, end + 400))![0];
  const lead = /\s*$/.exec(text.slice(Math.max(0, start - 400), start))![0];
  const keepsBlankLine = /\n\s*\n/.test(gap) && !/\n\s*\n/.test(lead) && at > 0 && !needsGuard;
  const span = keepsBlankLine ? { start: start - lead.length, end } : { start, end: end + gap.length };
  const comments = run.flatMap((statement) => [...introOf(statement), ...commentsInside(statement), ...commentsAfter(statement)]);
  return { ...span, text: needsGuard ? ";" : "", comments };
}

function fromList({ declarations, parent }: ts.VariableDeclarationList, removed: ReadonlySet<ts.VariableDeclaration>): Removal[] {
  const { list, at: place } = siblingsOf(parent as ts.Statement);
  // A bare name at the end needs no semicolon before a bracket, but the value before it does.
  const needsGuard = ts.isVariableStatement(parent) && !isClosed(parent) && startsDangerously(list[place + 1]);
  const firstKept = declarations.findIndex((each) => !removed.has(each));
  return declarations.flatMap((declaration, at) => {
    if (!removed.has(declaration)) return [];
    const { text } = declaration.getSourceFile();
    const [start, end] =
      at < firstKept ? [declaration.getStart(), declarations[at + 1]!.getStart()] : [declarations[at - 1]!.end, declaration.end];
    const around =
      at < firstKept ? commentsBetween(text, declaration.end, end) : commentsBetween(text, start, declaration.getStart());
    const guard = needsGuard && at === declarations.length - 1 ? ";" : "";
    return [{ start, end, text: guard, comments: [...around, ...commentsInside(declaration)] }];
  });
}
