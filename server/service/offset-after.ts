import type { TextEdit } from "../rewrite/finding";

/** Where the character at `offset` is once the edits are made. */
export function offsetAfter(edits: readonly TextEdit[], offset: number): number {
  return edits.reduce((sum, { start, end, text }) => (end <= offset ? sum + text.length - (end - start) : sum), offset);
}
