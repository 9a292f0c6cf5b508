const LONE_CR = /\r(?!\n)/g;

/** The analysis knows only LF and CRLF. No offset moves, and JavaScript reads both texts alike. */
export function withoutLoneCrs(text: string): string {
  return text.includes("\r") ? text.replace(LONE_CR, "\n") : text;
}

export function endsLinesInCr(text: string): boolean {
  return text.includes("\r") && (text.match(LONE_CR)?.length ?? 0) > (text.match(/\n/g)?.length ?? 0);
}

export function withLineEnds<Edit extends { readonly text: string }>(edits: readonly Edit[], lineEnd: string): Edit[] {
  return edits.map((edit) => ({ ...edit, text: edit.text.replace(/\r\n?|\n/g, lineEnd) }));
}
