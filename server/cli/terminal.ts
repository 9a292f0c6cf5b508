import picocolors from "picocolors";
import { relativePath } from "../analysis/project/paths";
import type { Problem } from "../service/types";

export type Colors = ReturnType<typeof picocolors.createColors>;

const isTerminal = (stream: NodeJS.WriteStream): boolean => stream.isTTY === true && process.env.TERM !== "dumb";

export function colorsFor(stream: NodeJS.WriteStream): Colors {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  return picocolors.createColors(FORCE_COLOR ? FORCE_COLOR !== "0" : !NO_COLOR && isTerminal(stream));
}

/** Source code and file names must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/(?![\t\n])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, "\ufffd");
}

export function shownPath(file: string): string {
  return relativePath(process.cwd(), file) || ".";
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function printProblems(problems: readonly Problem[]): void {
  const { red } = colorsFor(process.stderr);
  for (const { file, message } of problems) console.error(`${red("problem")} ${printable(`${shownPath(file)}: ${message}`)}`);
}

const REDRAW_MS = 100;

/** One line on a terminal's standard error, and nothing anywhere else. */
export class Progress {
  #drawnAt = -Infinity;
  #isShowing = false;

  constructor(
    private readonly verb: string,
    private readonly total: number,
  ) {}

  show(done: number, file: string): void {
    if (!isTerminal(process.stderr) || performance.now() - this.#drawnAt < REDRAW_MS) return;
    this.#drawnAt = performance.now();
    this.#isShowing = true;
    const line = printable(`${this.verb} ${done + 1}/${this.total} ${shownPath(file)}`);
    process.stderr.write(`\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}`);
  }

  clear(): void {
    if (this.#isShowing) process.stderr.write("\r\x1b[K");
    this.#isShowing = false;
  }
}
