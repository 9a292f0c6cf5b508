import { readTextIfAny } from "../analysis/project/source-text";
import type { Span } from "../analysis/source-unit";
import type { Family, FixKind } from "../idioms/catalog";
import type { Problem, ReportedFinding } from "../service/types";
import { shownPath } from "./terminal";

/** Lines and columns start at 1; columns count UTF-16 code units. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

/** A finding as `--format json` prints it. */
export interface LocatedFinding extends Place {
  readonly rule: string;
  readonly family: Family;
  readonly fix: FixKind;
  readonly severity: ReportedFinding["severity"];
  readonly message: string;
  readonly assumptions: readonly string[];
  /** Other places that have a part in a bug. */
  readonly related?: readonly (Place & { readonly message: string })[];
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

function placeOf(file: string, lines: Lines, { start, end }: Span): Place {
  const { line: endLine, column: endColumn } = lines.positionOf(end);
  return { file: shownPath(file), ...lines.positionOf(start), endLine, endColumn };
}

export function locate(file: string, lines: Lines, finding: ReportedFinding): LocatedFinding {
  const { header, rule, family, fix, severity, message, assumptions } = finding;
  const related = finding.related?.map(({ file: other, span, message }) => ({
    ...placeOf(other ?? file, other ? new Lines(readTextIfAny(other) ?? "") : lines, span),
    message,
  }));
  const located = { ...placeOf(file, lines, header), rule, family, fix, severity, message, assumptions };
  // A slice of a string keeps the whole string alive, and these outlive their file.
  return structuredClone(related?.length ? { ...located, related } : located);
}

export function locateProblems(problems: readonly Problem[]): Problem[] {
  return problems.map(({ file, message }) => ({ file: shownPath(file), message }));
}
