import { ts } from "ts-morph";
import type { Span } from "./source-unit";
import { walk } from "./syntax";

export interface Comment extends Span {
  readonly text: string;
}

/** The spans below `node` in which `//` and line breaks are text: strings, templates, patterns and JSX. */
export function literalSpans(node: ts.Node): Span[] {
  const spans: Span[] = [];
  walk(node, (child) => {
    const isText = child.kind >= ts.SyntaxKind.StringLiteral && child.kind <= ts.SyntaxKind.TemplateTail;
    if (isText) spans.push({ start: ts.isJsxText(child) ? child.pos : child.getStart(), end: child.end });
  });
  return spans;
}

/** The comments inside a statement or expression. */
export function commentsInside(node: ts.Node): Comment[] {
  const { text } = node.getSourceFile();
  const start = node.getStart();
  if (!/\/[/*]/.test(text.slice(start, node.end))) return [];
  const comments: Comment[] = [];
  let from = start;
  for (const literal of [...literalSpans(node), { start: node.end, end: node.end }]) {
    comments.push(...commentsBetween(text, from, literal.start));
    from = literal.end;
  }
  return comments;
}

export function commentsBetween(text: string, start: number, end: number): Comment[] {
  return [...text.slice(start, end).matchAll(/\/\/.*|\/\*[^]*?\*\//g)].map((match) => ({
    start: start + match.index,
    end: start + match.index + match[0].length,
    text: match[0],
  }));
}

/** The comments that introduce a node: not those that end the line before. */
export function commentsBefore(node: ts.Node): Comment[] {
  const { text } = node.getSourceFile();
  const start = node.getStart();
  const lineBreak = text.slice(node.pos, start).indexOf("\n");
  const ownFrom = node.pos === 0 || lineBreak < 0 ? 0 : node.pos + lineBreak;
  return commentsBetween(text, node.pos, start).filter((comment) => comment.start >= ownFrom);
}

/** The comments that end a node's last line. */
export function commentsAfter(node: ts.Node): Comment[] {
  const { text } = node.getSourceFile();
  const ranges = ts.getTrailingCommentRanges(text, node.end) ?? [];
  const last = ranges.at(-1);
  if (!last || !/^[ \t]*(\r?\n|$)/.test(text.slice(last.end, last.end + 200))) return [];
  return ranges.map(({ pos, end }) => ({ start: pos, end, text: text.slice(pos, end) }));
}

/** Whether code stands before it on its line. */
export function endsLine({ start }: Comment, text: string): boolean {
  return /\S/.test(text.slice(text.lastIndexOf("\n", start - 1) + 1, start));
}

export function isTypeComment({ text }: Comment): boolean {
  return /^\/\*\*[\s*]*@(type|satisfies)\b/.test(text);
}

/** The comment that makes a parenthesized expression a JSDoc cast. */
export function castComment(node: ts.Node): Comment | undefined {
  if (!ts.isParenthesizedExpression(node)) return undefined;
  const last = commentsBetween(node.getSourceFile().text, node.pos, node.getStart()).at(-1);
  return last && isTypeComment(last) ? last : undefined;
}

/** Where a node's text starts, with the comment of a JSDoc cast that opens it. */
export function startOf(node: ts.Node): number {
  const start = node.getStart();
  if (node.pos === start) return start;
  for (let part: ts.Node | undefined = node; part?.pos === node.pos; part = ts.forEachChild(part, (child) => child)) {
    const cast = castComment(part);
    if (cast) return cast.start;
  }
  return start;
}

/** The `T` of a declaration's `@type {T}` or of a parameter's `@param {T} name`. */
export function documentedType(declaration: ts.Node): string | undefined {
  const own = typeInTag(commentsBefore(ts.isVariableDeclaration(declaration) ? declaration.parent : declaration), /@type\s*\{/g);
  if (own || !ts.isParameter(declaration) || !ts.isIdentifier(declaration.name)) return own;
  let host: ts.Node = declaration.parent;
  if (ts.isVariableDeclaration(host.parent)) host = host.parent.parent.parent;
  else if (ts.isBinaryExpression(host.parent) || ts.isPropertyAssignment(host.parent) || ts.isPropertyDeclaration(host.parent))
    host = host.parent;
  return typeInTag(commentsBefore(host), /@param\s*\{/g, declaration.name.text);
}

export function typeInTag(comments: readonly Comment[], opening: RegExp, name?: string): string | undefined {
  const text = comments.at(-1)?.text;
  if (!text?.startsWith("/**")) return undefined;
  for (const match of text.matchAll(opening)) {
    const start = match.index + match[0].length;
    let end = start;
    for (let depth = 1; end < text.length; end++) {
      if (text[end] === "{") depth++;
      else if (text[end] === "}" && --depth === 0) break;
    }
    if (name === undefined || /^\s*\[?([\w$.]+)/.exec(text.slice(end + 1))?.[1] === name)
      return text.slice(start, end).replace(/\n\s*\*/g, " ");
  }
  return undefined;
}
