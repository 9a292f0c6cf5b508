import { ts } from "ts-morph";

export const MAX_NESTING = 256;

const LOOP = /\b(?:for|while)\s*(?:\(|\/[*/]|await\b)|\bforEach\b|\.\s*reduce\b/;
/** Only with its index can such a callback look at a neighbour. */
const CALLBACK_WITH_INDEX = /\.\s*(?:map|filter|flatMap)\s*(?:<[^()]*>)?\([\s\w$]*\([^()]*,/;

/** Errs towards yes: it also matches in comments and strings. */
export function mayHaveLoop(text: string): boolean {
  return LOOP.test(text) || CALLBACK_WITH_INDEX.test(text) || (/\.\s*filter\b/.test(text) && /\.\s*add\b/.test(text));
}

export function hasMinifiedName(fileName: string): boolean {
  return /[.-]min\.[cm]?js$/i.test(fileName);
}

/** Most of the text, and a loop, are on very long lines. One long string of data does not count. */
export function isMinified(text: string): boolean {
  let longText = 0;
  let hasLongLoop = false;
  for (let start = 0, end: number; start < text.length; start = end + 1) {
    end = text.indexOf("\n", start);
    if (end < 0) end = text.length;
    if (end - start < 500) continue;
    // Old Mac line ends are lines too.
    for (const line of text.slice(start, end).split("\r")) {
      if (line.length < 500) continue;
      longText += line.length;
      hasLongLoop ||= /\b(?:for|while)\(|\.forEach\(/.test(line);
    }
  }
  return hasLongLoop && longText > text.length / 2;
}

const STEPS = new Int8Array(256);
for (const bracket of "([{") STEPS[bracket.charCodeAt(0)] = 1;
for (const bracket of ")]}") STEPS[bracket.charCodeAt(0)] = -1;

/** Errs towards yes, as it counts the brackets in strings too. */
export function mayNestTooDeeply(text: string): boolean {
  let depth = 0;
  const bytes = Buffer.from(text);
  for (let index = 0; index < bytes.length; index++) {
    depth += STEPS[bytes[index] as number] as number;
    if (depth > MAX_NESTING) return true;
  }
  return false;
}

export function nestsTooDeeply(node: ts.Node, depth = 0): boolean {
  return depth > MAX_NESTING || ts.forEachChild(node, (child) => nestsTooDeeply(child, depth + 1)) === true;
}
