import type { Span } from "../../analysis/source-unit";
import type { TextEdit } from "../finding";

/** An insertion sorts before a replacement that starts at the same place. */
export function sortEdits(edits: readonly TextEdit[]): TextEdit[] {
  return edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
}

export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  let result = "";
  let position = 0;
  for (const edit of sortEdits(edits)) {
    if (edit.start < position) throw new Error(`edits overlap at offset ${edit.start}`);
    result += text.slice(position, edit.start) + edit.text;
    position = edit.end;
  }
  return result + text.slice(position);
}

const growth = ({ start, end, text }: TextEdit): number => text.length - (end - start);

/** Where each edit's text stands once all are applied. */
export function spansAfter(edits: readonly TextEdit[]): (Span & { growth: number })[] {
  let shift = 0;
  return sortEdits(edits).map((edit) => {
    const start = edit.start + shift;
    shift += growth(edit);
    return { start, end: start + edit.text.length, growth: growth(edit) };
  });
}

/** Edits of the original text that do what `first` and then `second` do. `result` is the text after both. */
export function composeEdits(first: readonly TextEdit[], second: readonly TextEdit[], result: string): TextEdit[] {
  // Both lists as spans of the text between the two steps.
  const spans = [
    ...spansAfter(first).map((span) => ({ start: span.start, end: span.end, firstGrowth: span.growth, secondGrowth: 0 })),
    ...second.map((edit) => ({ start: edit.start, end: edit.end, firstGrowth: 0, secondGrowth: growth(edit) })),
  ].sort((a, b) => a.start - b.start);

  const composed: TextEdit[] = [];
  let firstShift = 0;
  let secondShift = 0;
  let open: { start: number; resultStart: number; end: number } | undefined;
  for (const [index, span] of spans.entries()) {
    open ??= { start: span.start - firstShift, resultStart: span.start + secondShift, end: span.end };
    open.end = Math.max(open.end, span.end);
    firstShift += span.firstGrowth;
    secondShift += span.secondGrowth;
    if ((spans[index + 1]?.start ?? Infinity) <= open.end) continue;
    composed.push({
      start: open.start,
      end: open.end - firstShift,
      text: result.slice(open.resultStart, open.end + secondShift),
    });
    open = undefined;
  }
  return composed;
}
