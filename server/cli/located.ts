import type { Family, FixKind } from "../idioms/catalog";
import type { Problem, ReportedFinding } from "../service/types";
import { shownPath } from "./terminal";

/** A finding as `--format json` prints it. Lines and columns start at 1; columns count UTF-16 code units. */
export interface LocatedFinding {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  readonly rule: string;
  readonly family: Family;
  readonly fix: FixKind;
  readonly severity: ReportedFinding["severity"];
  readonly message: string;
  readonly assumptions: readonly string[];
}

export class Lines {
  readonly #starts = [0];

  constructor(private readonly text: string) {
    for (const end of text.matchAll(/\r\n?|\n/g)) this.#starts.push(end.index + end[0].length);
  }

  positionOf(offset: number): { line: number; column: number } {
    let [low, high] = [0, this.#starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.#starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - (this.#starts[low] ?? 0) + 1 };
  }

  /** Without its line end. */
  textOf(line: number): string {
    return this.text.slice(this.#starts[line - 1] ?? this.text.length, this.#starts[line]).replace(/[\r\n]+$/, "");
  }
}

export function locate(file: string, lines: Lines, finding: ReportedFinding): LocatedFinding {
  const { header, rule, family, fix, severity, message, assumptions } = finding;
  const { line: endLine, column: endColumn } = lines.positionOf(header.end);
  const located = { file: shownPath(file), ...lines.positionOf(header.start), endLine, endColumn };
  // A slice of a string keeps the whole string alive, and these outlive their file.
  return structuredClone({ ...located, rule, family, fix, severity, message, assumptions });
}

export function locateProblems(problems: readonly Problem[]): Problem[] {
  return problems.map(({ file, message }) => ({ file: shownPath(file), message }));
}
