import { diffArrays } from "diff";
import type { Span } from "../../analysis/source-unit";
import type { TextEdit } from "../finding";

function linesOf(text: string): string[] {
  return text.split(/(?<=\n)/);
}

/** The edits of whole lines that turn `before` into `after`. Nothing if more than `limit` lines come or go. */
export function lineEdits(before: string, after: string, limit = Infinity): TextEdit[] | undefined {
  const parts = diffArrays(linesOf(before), linesOf(after), { maxEditLength: limit });
  if (!parts) return undefined;
  const edits: TextEdit[] = [];
  let position = 0;
  for (const { value, added, removed } of parts) {
    const text = value.join("");
    const end = added ? position : position + text.length;
    if (added || removed) {
      const open = edits.at(-1)?.end === position ? edits.pop() : undefined;
      edits.push({ start: open?.start ?? position, end, text: (open?.text ?? "") + (added ? text : "") });
    }
    position = end;
  }
  return edits;
}

/** The whole lines that a span lies on. */
export function linesAround(text: string, { start, end }: Span): Span {
  const lineEnd = text.indexOf("\n", Math.max(start, end - 1));
  return { start: start === 0 ? 0 : text.lastIndexOf("\n", start - 1) + 1, end: lineEnd < 0 ? text.length : lineEnd + 1 };
}
