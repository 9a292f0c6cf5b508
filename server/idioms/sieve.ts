import { ts } from "ts-morph";
import type { LoopNode } from "../analysis/file-index";

/** A removal, a cursor, a slice, a remainder, a counter, or a look at a list's end or size. */
const TELLING = /splice|delete|\.(remove|next|hasNext|slice|subarray|substring|at\b|length|min\b)|%|\+\+|[-+]=\s*1\b/;
/** An assignment to a variable, which may carry state into the next round. It looks back from each `=`, which is quicker. */
const ASSIGNS = /=(?![=>])(?<=(?<![\w$.]|\b(?:const|let|var)\s+)[\w$]+\s*=)/;

/**
 * Most loops only do something with each item. Their text shows none of the marks of the families other than `collect`,
 * so they need no model. A rule that looks for a new kind of mark must add it here.
 */
export function mayBeMoreThanCollecting(node: LoopNode): boolean {
  if (ts.isWhileStatement(node) || ts.isDoStatement(node) || ts.isCallExpression(node)) return true;
  const { text } = node.getSourceFile();
  const callback = ts.isExpressionStatement(node) ? (node.expression as ts.CallExpression).arguments[0] : undefined;
  const body = ts.isExpressionStatement(node) ? (callback as ts.ArrowFunction | undefined)?.body : node.statement;
  if (!body) return false;
  const bodyText = text.slice(body.pos, body.end);
  if (TELLING.test(bodyText) || ASSIGNS.test(bodyText)) return true;
  if (ts.isForStatement(node)) return !isPlainWalk(node, text, bodyText);
  return callback ? (callback as ts.ArrowFunction).parameters?.length > 1 : /\.entries\(/.test(text.slice(node.pos, body.pos));
}

/** `for (…; i < n; i++)`, with `i` used only as a subscript. */
function isPlainWalk({ condition, incrementor }: ts.ForStatement, text: string, bodyText: string): boolean {
  const index = incrementor && /^\s*(?:\+\+|--)?(\w+)(?:\+\+|--)?$/.exec(text.slice(incrementor.pos, incrementor.end))?.[1];
  const test = condition && text.slice(condition.pos, condition.end);
  if (!index || !test || /[&(]/.test(test)) return false;
  const subscripts = bodyText.split(`[${index}]`).length - 1;
  // Two lists under a bound that is not a length may be walked in lockstep.
  if (subscripts > 1 && !test.includes(".length")) return false;
  return bodyText.split(/[^\w$]+/).filter((word) => word === index).length === subscripts;
}
