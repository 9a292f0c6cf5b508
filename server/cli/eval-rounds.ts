import { describeEnd, describeRounds } from "../evaluator/describe";
import type { LoopTable, Marked, Round } from "../evaluator/types";
import { printable, type Colors } from "./terminal";

const GAP = "  ";
const CHANGED = "*";

interface Text {
  readonly plain: string;
  readonly painted: string;
}

/** A row for each round and a column for each variable. Inner loops stand indented below their round. */
export function formatRounds(table: LoopTable, colors: Colors): string {
  if (table.rounds.length === 0) return "";
  return [...linesOf(table, colors), colors.dim(`${CHANGED} changed in that round`)].join("\n");
}

/** The form that programs read. */
export function roundsAsJson({ rounds, total }: LoopTable): object {
  return {
    rounds: rounds.map(({ round, cells, changed, lines, inner, ...rest }) => ({
      round,
      values: Object.fromEntries(Object.entries(cells).map(([name, { full }]) => [name, full.join("")])),
      changed,
      lines,
      ...rest,
      inner: inner?.map((loop) => ({ line: loop.line, ...roundsAsJson(loop) })),
    })),
    total,
  };
}

function linesOf({ columns, rounds, total }: LoopTable, colors: Colors): string[] {
  const text = (plain: string, paint = (same: string): string => same): Text => ({ plain, painted: paint(printable(plain)) });
  const notes: [string, (round: Round) => string][] = [
    ["does", ({ effects = [] }) => effects.join("; ")],
    ["ends", describeEnd],
  ];
  const used = notes.filter(([, noteOf]) => rounds.some(noteOf));
  const heading = ["round", ...columns.map((name) => ` ${name}`), "lines", ...used.map(([title]) => title)];
  const rows = rounds.map((round) => [
    text(String(round.round).padStart("round".length)),
    ...columns.map((name) => {
      const cell = Object.hasOwn(round.cells, name) ? round.cells[name] : undefined;
      return cellText(cell?.brief ?? cell?.full ?? [], round.changed.includes(name), colors);
    }),
    text(round.lines.join(" "), colors.dim),
    ...used.map(([, noteOf]) => text(noteOf(round), round.end === "throw" ? colors.red : undefined)),
  ]);
  const widths = heading.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column]!.plain.length)));
  const line = (row: readonly Text[]): string =>
    row
      .map(({ plain, painted }, column) => painted + " ".repeat(widths[column]! - plain.length))
      .join(GAP)
      .trimEnd();
  const skipped = (count: number): string[] => (count > 0 ? [colors.dim(`    … ${describeRounds(count)} not shown`)] : []);

  return [
    line(heading.map((title) => text(title, colors.bold))),
    ...rounds.flatMap((round, index) => [
      ...skipped(round.round - 1 - (rounds[index - 1]?.round ?? 0)),
      ...(index > 0 && round.pass !== rounds[index - 1]?.pass ? [colors.dim("    ↻ the loop starts again")] : []),
      line(rows[index]!),
      ...(round.inner ?? [])
        .flatMap((inner) => [colors.dim(`line ${inner.line}: ${describeRounds(inner.total)}`), ...linesOf(inner, colors)])
        .map((each) => `${" ".repeat(widths[0]!)}${GAP}${colors.dim("│")} ${each}`),
    ]),
    ...skipped(total - (rounds.at(-1)?.round ?? 0)),
  ];
}

function cellText(pieces: Marked, isChanged: boolean, colors: Colors): Text {
  const sign = isChanged ? CHANGED : " ";
  const painted = pieces.map((piece, index) => (index % 2 === 1 ? colors.bold(colors.green(piece)) : piece));
  return { plain: sign + pieces.join(""), painted: sign + painted.join("") };
}
