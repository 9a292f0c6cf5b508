import type { FixKind } from "../idioms/catalog";
import type { ReportedFinding } from "../service/types";
import type { Lines, LocatedFinding } from "./located";
import { counted, printable, type Colors } from "./terminal";

const MAX_FRAME_LINES = 4;
const MAX_FRAME_WIDTH = 160;
const MAX_PREVIEW_LINES = 8;

const FIX_LABELS: Readonly<Record<FixKind, string>> = { safe: "safe fix", review: "fix to review", bug: "bug", none: "no fix" };
const PAINTS = { hint: "gray", information: "cyan", warning: "yellow", error: "red" } as const;

/** Roughly the cells that text takes on a terminal. */
function widthOf(text: string): number {
  return text.replace(/\p{M}|\u200d/gu, "").replace(/\p{Emoji_Presentation}|[\u1100-\u115f\u2e80-\ud7a3\uff00-\uff60]/gu, "..")
    .length;
}

function frame(
  { line, column, endLine, endColumn }: LocatedFinding,
  lines: Lines,
  paint: Colors["red"],
  colors: Colors,
): string[] {
  const last = Math.min(endLine, line + MAX_FRAME_LINES - 1);
  const gutter = (label: string): string => colors.dim(`  ${label.padStart(String(last).length)} |`);
  const rows: string[] = [];
  for (let number = line; number <= last; number++) {
    const text = lines.textOf(number);
    const from = number === line ? column - 1 : Math.max(0, text.search(/\S/));
    const to = number === endLine ? endColumn - 1 : text.trimEnd().length;
    const left = from > MAX_FRAME_WIDTH / 2 ? from - 20 : 0;
    const part = (start: number, end: number): string =>
      printable(text.slice(start, Math.min(end, left + MAX_FRAME_WIDTH))).replaceAll("\t", "  ");
    rows.push(`${gutter(String(number))} ${part(left, Infinity)}`);
    rows.push(`${gutter("")} ${" ".repeat(widthOf(part(left, from)))}${paint("^".repeat(widthOf(part(from, to))))}`);
  }
  return rows;
}

export function formatFinding(finding: ReportedFinding, located: LocatedFinding, lines: Lines, colors: Colors): string {
  const paint = colors[PAINTS[finding.severity]];
  const preview = printable(finding.rewrite?.preview.replace(/\r\n?/g, "\n") ?? "")
    .split("\n")
    .filter(Boolean);
  const shown = preview.length > MAX_PREVIEW_LINES ? [...preview.slice(0, MAX_PREVIEW_LINES - 1), "…"] : preview;
  const note = (label: string, text: string | undefined): string[] =>
    text ? [`  ${colors.bold(printable(`${label}:`))} ${printable(text)}`] : [];
  return [
    `${colors.bold(printable(`${located.file}:${located.line}:${located.column}`))} ${paint(finding.severity)} ` +
      `${printable(finding.message)} ${colors.dim(`[${finding.rule}, ${FIX_LABELS[finding.fix]}]`)}`,
    ...frame(located, lines, paint, colors),
    ...shown.map((row, index) => `  ${index === 0 ? "→" : " "} ${colors.green(row)}`),
    ...finding.assumptions.flatMap((assumption) => note("assumes", assumption)),
    ...note("goes wrong", finding.goesWrong),
    ...(located.related ?? []).flatMap(({ file, line, message }) => note(`${file}:${line}`, message)),
    ...note("fix", finding.rewrite?.title),
    ...note("in the way", finding.obstacle),
    "",
  ].join("\n");
}

/** What each further flag of `unloop fix` would add. */
export function fixHints(findings: readonly { fix: FixKind; isFixable: boolean }[], all: boolean): string[] {
  const command = `unloop fix${all ? " --all" : ""}`;
  const hint = (kind: FixKind, noun: string, flag: string): string[] => {
    const count = findings.filter(({ fix, isFixable }) => fix === kind && isFixable).length;
    return count > 0 ? [`  ${counted(count, noun)}: ${command}${flag}`] : [];
  };
  return [
    ...hint("safe", "safe rewrite", ""),
    ...hint("review", "assumption-based rewrite", " --review"),
    ...hint("bug", "bug", " --bugs"),
  ];
}
