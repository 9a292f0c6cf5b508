import type { ts } from "ts-morph";
import type { Span } from "../../analysis/source-unit";
import { lineAt } from "../slice/syntax";

const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/;

export interface Insertion {
  readonly at: number;
  readonly text: string;
}

/** Builds a program from pieces of a file and code of our own, and remembers where each line came from. */
export class Writer {
  readonly copied: Span[] = [];
  private readonly lines: { text: string; line: number | undefined }[] = [];

  constructor(private readonly file: ts.SourceFile) {}

  get text(): string {
    return this.lines.map(({ text }) => text).join("\n");
  }

  /** The lines of the file that were copied, ascending. */
  get linesUsed(): number[] {
    const used = this.lines.flatMap(({ text, line }) => (line !== undefined && text.trim() !== "" ? [line] : []));
    return [...new Set(used)].sort((a, b) => a - b);
  }

  /** The file's line behind a 1-based line of the program. */
  lineInFile(line: number): number | undefined {
    return this.lines[line - 1]?.line;
  }

  /** A few words of the file, on one line. */
  slice(start: number, end: number): string {
    return this.file.text.slice(start, end).replace(/\s+/g, " ");
  }

  /** Our own code, on a new line. */
  write(code: string): void {
    for (const text of code.split(LINE_BREAK)) this.lines.push({ text, line: undefined });
  }

  /** A piece of the file, on a new line, with our own code on the same lines around it and inside it. */
  copy(piece: ts.Node | Span, before = "", after = "", insertions: readonly Insertion[] = []): void {
    const span = { start: "kind" in piece ? piece.getStart() : piece.start, end: piece.end };
    const first = lineAt(this.file, span.start);
    this.copied.push(span);
    let [text, start] = [before, span.start];
    for (const insertion of insertions.toSorted((a, b) => a.at - b.at)) {
      text += this.file.text.slice(start, insertion.at) + insertion.text;
      start = insertion.at;
    }
    `${text}${this.file.text.slice(start, span.end)}${after}`
      .split(LINE_BREAK)
      .forEach((text, index) => this.lines.push({ text, line: first + index }));
  }

  /** Copies `node`, and lets each replacement write the code for its own span. */
  copyReplacing(node: ts.Node, replacements: readonly (Span & { write(): void })[], start = node.getStart()): void {
    for (const replacement of [...replacements].sort((a, b) => a.start - b.start)) {
      this.copy({ start, end: replacement.start });
      replacement.write();
      start = replacement.end;
    }
    this.copy({ start, end: node.end });
  }
}
