// Wording that the command line and the editor share.
import type { Run, TraceStage } from "./types";

/** `[1, 2, 3, 7]` as "1–3, 7". */
export function describeRanges(numbers: readonly number[]): string {
  const starts = numbers.filter((number, index) => numbers[index - 1] !== number - 1);
  const ends = numbers.filter((number, index) => numbers[index + 1] !== number + 1);
  return starts.map((start, index) => (start === ends[index] ? `${start}` : `${start}–${ends[index]}`)).join(", ");
}

export function describeLinesRun({ lines, doubtfulLines }: Pick<Run, "lines" | "doubtfulLines">): string {
  const list = (numbers: readonly number[]): string => `${numbers.length === 1 ? "line" : "lines"} ${describeRanges(numbers)}`;
  return `Ran ${list(lines)}.${doubtfulLines.length > 0 ? ` Left out ${list(doubtfulLines)}, which may affect the value.` : ""}`;
}

export function describeStage({ count, isComplete, milliseconds }: TraceStage): string {
  return `${count} ${count === 1 ? "item" : "items"}${isComplete ? "" : " read"}, ${milliseconds.toFixed(milliseconds < 10 ? 2 : 0)} ms`;
}
