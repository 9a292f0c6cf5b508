// What a rule's `looksAt` is made of. Most loops only do something with each item, and their text shows none of these.
import { ts } from "ts-morph";
import type { LoopNode } from "../analysis/file-index";
import { oncePer } from "../analysis/once-per";
import { bodyOf } from "../analysis/sources/callback";

export type Mark = (node: LoopNode) => boolean;

export const bodyText = oncePer((node: LoopNode): string => {
  const body = bodyOf(node);
  return body ? node.getSourceFile().text.slice(body.pos, body.end) : "";
});

/** The body's text has the pattern. */
export function shows(pattern: RegExp): Mark {
  // Rules that share a mark ask about one loop in a row.
  let last: { readonly text: string; readonly answer: boolean } | undefined;
  return (node) => {
    const text = bodyText(node);
    if (last?.text !== text) last = { text, answer: pattern.test(text) };
    return last.answer;
  };
}

export function anyOf(...marks: readonly Mark[]): Mark {
  return (node) => marks.some((mark) => mark(node));
}

export function allOf(...marks: readonly Mark[]): Mark {
  return (node) => marks.every((mark) => mark(node));
}

/** A counter, or a look at a list's end or size. */
const KEEPS_COUNT = /\.(at\b|length)|\+\+|[-+]=\s*1\b/;
/** An assignment to a variable. It looks back from each `=`, which is quicker. */
const ASSIGNS = /=(?![=>])(?<=(?<![\w$.]|\b(?:const|let|var)\s+)[\w$]+\s*=)/;

/** What the loop does with one item may depend on those before it. */
export const carriesState: Mark = oncePer(
  (node: LoopNode) => ts.isCallExpression(node) || KEEPS_COUNT.test(bodyText(node)) || ASSIGNS.test(bodyText(node)),
);

/** `flush()`, which may keep the loop's state for it. */
export const callsHelper: Mark = shows(/\(\)(?<=(?<![.\w$])[\w$]+\(\))/);

/** The loop has an index that is more than a subscript, or a header that is more than a walk over one collection. */
export const usesIndexFreely: Mark = oncePer((node: LoopNode) => {
  if (ts.isWhileStatement(node) || ts.isDoStatement(node) || ts.isCallExpression(node)) return true;
  if (ts.isForStatement(node)) return !isPlainWalk(node);
  const body = bodyOf(node);
  if (!body) return false;
  return ts.isExpressionStatement(node)
    ? (body.parent as ts.ArrowFunction).parameters?.length > 1
    : node.getSourceFile().text.slice(node.pos, body.pos).includes(".entries(");
});

/** The loop can tell an item's place among the others, by a variable or by its index. */
export const knowsPlace: Mark = anyOf(carriesState, usesIndexFreely);

/** `for (…; i < n; i++)`, with `i` used only as a subscript. */
function isPlainWalk(node: ts.ForStatement): boolean {
  const { condition, incrementor } = node;
  const { text } = node.getSourceFile();
  const body = bodyText(node);
  const index = incrementor && /^\s*(?:\+\+|--)?(\w+)(?:\+\+|--)?$/.exec(text.slice(incrementor.pos, incrementor.end))?.[1];
  const test = condition && text.slice(condition.pos, condition.end);
  if (!index || !test || /[&(]/.test(test)) return false;
  const subscripts = body.split(`[${index}]`).length - 1;
  // Two lists under a bound that is not a length may be walked in lockstep.
  if (subscripts > 1 && !test.includes(".length")) return false;
  return body.split(/[^\w$]+/).filter((word) => word === index).length === subscripts;
}
