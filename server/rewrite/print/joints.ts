// Hazard: text. Where an edit puts two statements or tokens next to each other, the second must not read as the rest of the first.
import { ts } from "ts-morph";
import type { Loop } from "../../analysis/loop";
import { siblingsOf } from "../../analysis/syntax";
import type { Code } from "../../idioms/plan/code";
import { guardAfter, usesSemicolons } from "./style";

/** Whether a statement would continue the one before it, if that had no semicolon. */
export function startsDangerously(statement: ts.Node | string | undefined): boolean {
  const text = typeof statement === "object" ? statement.getText() : (statement ?? "");
  const start = ts.getLeadingCommentRanges(text, 0)?.at(-1)?.end ?? 0;
  return /^\s*([([`</]|\+(?!\+)|-(?!-))/.test(text.slice(start));
}

/** `if (a) {}` does, and `a = {}` does not. */
function endsInBlock(statement: ts.Node): boolean {
  const last = statement.getLastToken();
  const isValue = (node: ts.Node): boolean | "quit" => (node === statement ? "quit" : ts.isExpression(node));
  return last?.kind === ts.SyntaxKind.CloseBraceToken && !ts.findAncestor(last, isValue);
}

export function isClosed(statement: ts.Node): boolean {
  return statement.getSourceFile().text[statement.end - 1] === ";" || endsInBlock(statement);
}

/** The same for a statement of the rewrite, given as it is printed. */
export function isPrintedClosed(code: Code, text: string): boolean {
  if (!text.endsWith("}")) return text.endsWith(";");
  if (code.kind === "for") return isPrintedClosed(code.body, text);
  return code.kind === "quote" ? endsInBlock(code.node) : code.kind === "block" || code.kind === "template";
}

/** Whether the loop is the whole body of an `if` or another loop, and the new code cannot be that. */
export function needsBraces({ statement }: Loop, [first, ...others]: readonly Code[]): boolean {
  return !("statements" in statement.parent) && (others.length > 0 || !/^(statement|for)$/.test(first!.kind));
}

/** Errs towards yes, as a URL in a string counts too. */
export function mayEndInComment(text: string): boolean {
  return /\/\/[^\n]*$/.test(text);
}

/** Whether new text for a node inside `within` gives a statement a start that would continue the one above. */
export function makesRunOn(node: ts.Node, text: string, within: ts.Node): boolean {
  const statement = startsDangerously(text) ? ts.findAncestor(node, ts.isStatement) : undefined;
  return !!statement && statement.pos === node.pos && statement.pos > within.pos && followsOpenEnd(statement);
}

/** Whether code in this statement's place could run on from the nearest one above that stays. */
export function followsOpenEnd(statement: ts.Statement, isGone: (other: ts.Statement) => boolean = () => false): boolean {
  const { list, at } = siblingsOf(statement);
  const previous = list.slice(0, at).findLast((other) => !isGone(other));
  // A loop above may be rewritten in the same go, and then ends as the file's statements do.
  const staysClosed = (other: ts.Statement): boolean =>
    isClosed(other) && (usesSemicolons(other.getSourceFile()) || ts.isFunctionDeclaration(other));
  return !!previous && !guardAfter(previous) && !staysClosed(previous);
}

/** By the characters that meet: two words, `- -x`, `x / /a/`, `x! == y`, `x < !--y` and `x < <T>y`. */
const FUSES = /^([\w$\\\u0080-\uffff]{2}|\+\+|--|\/[/*]|!=|<[!<])$/;

/** Two pieces of code in a row, with a space only if their tokens would otherwise fuse. */
export function adjoined(left: string, right: string): string {
  const isRegExpThenWord = left.endsWith("/") && /^in(stanceof)?\b/.test(right);
  return left + (isRegExpThenWord || FUSES.test(left.slice(-1) + right.charAt(0)) ? " " : "") + right;
}

/** An expression's text for the start of a statement, where a brace would open a block and `function` a declaration. */
export function asStatementStart(text: string): string {
  return /^(\{|(async\s+)?function\b|class\b)/.test(text) ? `(${text})` : text;
}
