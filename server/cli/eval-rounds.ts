import { describeEnd, describeRounds } from "../evaluator/describe";
import type { LoopTable, Round } from "../evaluator/types";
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
  const hasChanges = table.rounds.some(({ changed }) => changed.length > 0);
  return [...linesOf(table, colors), ...(hasChanges ? [colors.dim(`${CHANGED} changed in that round`)] : [])].join("\n");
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

function linesOf({ columns, steady, rounds, total }: LoopTable, colors: Colors): string[] {
  const text = (plain: string, paint = (same: string): string => same): Text => ({ plain, painted: paint(printable(plain)) });
  const notes: [string, (round: Round) => string][] = [
    ["does", ({ effects = [] }) => effects.join("; ")],
    ["ends", describeEnd],
  ];
  const used = notes.filter(([, noteOf]) => rounds.some(noteOf));
  const moving = columns.filter((name) => !steady.includes(name));
  const titleOf = (name: string): string => ` ${name}`;
  const heading = ["round", ...moving.map(titleOf), "lines", ...used.map(([title]) => title), ...steady.map(titleOf)];
  const rows = rounds.map((round) => [
    text(String(round.round).padStart("round".length)),
    ...moving.map((name) => cellText(round, name, colors)),
    text(round.lines.join(" "), colors.dim),
    ...used.map(([, noteOf]) => text(noteOf(round), round.end === "throw" ? colors.red : undefined)),
    ...steady.map((name) => cellText(round, name, colors)),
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
        .filter(isWorthShowing)
        .flatMap((inner) => [colors.dim(`line ${inner.line}: ${describeRounds(inner.total)}`), ...linesOf(inner, colors)])
        .map((each) => `${" ".repeat(widths[0]!)}${GAP}${colors.dim("│")} ${each}`),
    ]),
    ...skipped(total - (rounds.at(-1)?.round ?? 0)),
  ];
}

/** A terminal cannot fold, so a one-line callback that only looks, as in `find`, gets no table of its own. */
function isWorthShowing({ rounds }: LoopTable): boolean {
  return rounds.some(({ changed, lines, detail }) => changed.length > 0 || lines.length > 1 || !detail);
}

function cellText({ cells, changed }: Round, name: string, colors: Colors): Text {
  const pieces = Object.hasOwn(cells, name) ? (cells[name]!.brief ?? cells[name]!.full) : [];
  const sign = changed.includes(name) ? CHANGED : " ";
  const painted = pieces.map((piece, index) => (index % 2 === 1 ? colors.bold(colors.green(piece)) : piece));
  return { plain: sign + pieces.join(""), painted: sign + painted.join("") };
}
