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
import { refuse } from "../../idioms/plan/draft";

/** A stretch of text that goes, and the comments in it. */
export interface Removal extends Span {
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

/** Takes declarations out of their statements, and statements that have none left out of their lines. */
export function removalsOf(declarations: ReadonlySet<ts.VariableDeclaration>): Removal[] {
  const lists = new Set([...declarations].map(({ parent }) => parent as ts.VariableDeclarationList));
  return [...lists].flatMap((list) =>
    list.declarations.every((each) => declarations.has(each))
      ? [wholeStatement(list.parent as ts.Statement)]
      : fromList(list, declarations),
  );
}

function wholeStatement(statement: ts.Statement): Removal {
  const { text } = statement.getSourceFile();
  const [intro, trailing] = [introOf(statement), commentsAfter(statement)];
  const { list, at } = siblingsOf(statement);
  if (at > 0 && !/[;}]/.test(text[list[at - 1]!.end - 1]!) && startsDangerously(list[at + 1]))
    refuse("taking a declaration out would join the statements around it");
  const end = trailing.at(-1)?.end ?? statement.end;
  // What follows moves up into the statement's place. A blank line after it stays, unless one came before.
  const gap = /^\s*/.exec(text.slice(end, end + 400))![0];
  const start = intro[0]?.start ?? statement.getStart();
  const lead = /\s*$/.exec(text.slice(Math.max(0, start - 400), start))![0];
  const keepsBlankLine = /\n\s*\n/.test(gap) && !/\n\s*\n/.test(lead) && at > 0;
  const span = keepsBlankLine ? { start: start - lead.length, end } : { start, end: end + gap.length };
  return { ...span, comments: [...intro, ...commentsInside(statement), ...trailing] };
}

function fromList({ declarations }: ts.VariableDeclarationList, removed: ReadonlySet<ts.VariableDeclaration>): Removal[] {
  const firstKept = declarations.findIndex((each) => !removed.has(each));
  return declarations.flatMap((declaration, at) => {
    if (!removed.has(declaration)) return [];
    const { text } = declaration.getSourceFile();
    const [start, end] =
      at < firstKept ? [declaration.getStart(), declarations[at + 1]!.getStart()] : [declarations[at - 1]!.end, declaration.end];
    const around =
      at < firstKept ? commentsBetween(text, declaration.end, end) : commentsBetween(text, start, declaration.getStart());
    return [{ start, end, comments: [...around, ...commentsInside(declaration)] }];
  });
}

/** Whether a statement would continue the one before it, if that had no semicolon. */
export function startsDangerously(statement: ts.Statement | undefined): boolean {
  return !!statement && /^([([`/*<]|\+(?!\+)|-(?!-))/.test(statement.getText().slice(0, 2));
}
