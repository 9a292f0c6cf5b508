// Wording that the command line and the editor share.
import type { Round, Run, TraceStage } from "./types";

/** `[1, 2, 3, 7]` as "1–3, 7". */
export function describeRanges(numbers: readonly number[]): string {
  const starts = numbers.filter((number, index) => numbers[index - 1] !== number - 1);
  const ends = numbers.filter((number, index) => numbers[index + 1] !== number + 1);
  return starts.map((start, index) => (start === ends[index] ? `${start}` : `${start}–${ends[index]}`)).join(", ");
}

export function describeLinesRun({ lines, doubtfulLines }: Pick<Run, "lines" | "doubtfulLines">): string {
  const doubt = describeDoubt(doubtfulLines);
  return `Ran ${describeLines(lines)}.${doubt && ` ${doubt}`}`;
}

/** Empty where nothing was left out. */
export function describeDoubt(lines: readonly number[], isBrief = false): string {
  if (lines.length === 0) return "";
  const [was, it] = lines.length === 1 ? ["was", "it"] : ["were", "they"];
  const doubt = `May be incomplete: ${describeLines(lines)} ${was} left out`;
  return isBrief ? doubt : `${doubt}, as ${it} might reach outside the program.`;
}

function describeLines(lines: readonly number[]): string {
  return `${lines.length === 1 ? "line" : "lines"} ${describeRanges(lines)}`;
}

export function describeStage({ count, isComplete, milliseconds }: TraceStage): string {
  return `${count} ${count === 1 ? "item" : "items"}${isComplete ? "" : " read"}, ${milliseconds.toFixed(milliseconds < 10 ? 2 : 0)} ms`;
}

export function describeRounds(count: number): string {
  return `${count.toLocaleString("en")} ${count === 1 ? "round" : "rounds"}`;
}

/** How a round ended, if not by coming to the end of the body. */
export function describeEnd({ end, detail }: Pick<Round, "end" | "detail">): string {
  return detail === undefined ? (end ?? "") : `${end ?? "⇒"} ${detail}`;
}
