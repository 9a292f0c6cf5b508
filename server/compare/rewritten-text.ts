import type { Span } from "../analysis/source-unit";
import { applyEdits } from "../rewrite/delivery/edits";
import type { TextEdit } from "../rewrite/finding";

/** What the edits make of a part of the file. */
export function rewrittenText(source: string, { start, end }: Span, edits: readonly TextEdit[]): string {
  const inside = edits.filter((edit) => edit.start >= start && edit.end <= end);
  return applyEdits(
    source.slice(start, end),
    inside.map((edit) => ({ ...edit, start: edit.start - start, end: edit.end - start })),
  );
}
