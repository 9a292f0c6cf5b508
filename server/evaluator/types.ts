import type { SourceUnit, Span } from "../analysis/source-unit";
import type { Limits } from "./process/limits";

/** What the evaluator needs to know about the project. Unsaved text takes the place of the file on disk. */
export interface ProjectFiles {
  textOf(path: string): string;
  unitOf(path: string): SourceUnit;
}

/** A cursor is an empty span. A line is 1-based. */
export type Place = Span | { readonly line: number } | "everything";

/** Source text of expressions: in order for the innermost function, or by parameter name for any function around the code. */
export type Arguments = readonly string[] | Readonly<Record<string, string>>;

export interface EvaluateRequest {
  readonly path: string;
  readonly place: Place;
  readonly args?: Arguments;
  /** `true` traces the loop or the chain at the place, whichever suits it. `pipeline` takes a chain wherever there is one. */
  readonly trace?: boolean | "pipeline";
  /** Make up what `args` does not give, and keep the run from the network, the disk and other programs. */
  readonly sample?: boolean;
  readonly limits?: Partial<Limits>;
  /** List the optional parameters too, and run nothing. */
  readonly onlyAsk?: boolean;
}

export interface Question {
  readonly name: string;
  /** In `Arguments`, the name alone will do. This key also tells apart the functions of a file, for answers that are kept. */
  readonly key: string;
  /** The function or class that takes it. */
  readonly owner: string;
  readonly isOptional: boolean;
  readonly type: string;
  readonly sample: string;
}

export interface TraceItem {
  readonly text: string;
  /** The items of the stage before that it came from. */
  readonly from: readonly number[];
  /** The next stage read it and passed nothing of it on. */
  readonly isDropped: boolean;
}

export interface TraceStage {
  readonly label: string;
  /** The first ones only, if `count` is larger. */
  readonly items: readonly TraceItem[];
  readonly count: number;
  /** False for a lazy stage that was not read to its end. */
  readonly isComplete: boolean;
  readonly milliseconds: number;
}

/** Text in pieces. Every second one is a part that changed. */
export type Marked = readonly string[];

/** A variable as a round leaves it. */
export interface Cell {
  readonly full: Marked;
  /** For a narrow column, if `full` is too long for one. */
  readonly brief?: Marked;
}

export type Ending = "continue" | "break" | "return" | "throw";

export interface Round {
  /** From 1. */
  readonly round: number;
  /** By name. A variable whose declaration did not run has none. */
  readonly cells: Readonly<Record<string, Cell>>;
  readonly changed: readonly string[];
  /** Where the statements that ran begin, ascending. */
  readonly lines: readonly number[];
  /** From 2, where a loop around this one has come to it again. */
  readonly pass?: number;
  readonly end?: Ending;
  /** The label, value or error that goes with `end`, or without one, what a callback gave. */
  readonly detail?: string;
  /** Calls of stand-ins, what it printed and what it yielded. */
  readonly effects?: readonly string[];
  readonly inner?: readonly LoopTable[];
}

export interface LoopTable {
  readonly line: number;
  /** The code of the loop up to its body. */
  readonly heading: string;
  readonly columns: readonly string[];
  /** Those of the columns that are the same in every round. */
  readonly steady: readonly string[];
  /** For each column, the lines on which the statements that name it begin. */
  readonly mentions: Readonly<Record<string, readonly number[]>>;
  /** The first and last ones only, if `total` is larger. */
  readonly rounds: readonly Round[];
  readonly total: number;
}

/** Something that a traced loop takes from outside. */
export interface SampleInput {
  readonly name: string;
  /** As in `Question`. */
  readonly key: string;
  /** Source text. */
  readonly value: string;
  readonly isMadeUp: boolean;
}

export interface Printed {
  /** One line. */
  readonly summary: string;
  readonly text: string;
}

export interface Location {
  readonly path: string;
  readonly line: number;
}

export interface Run extends Printed {
  /** `error`: the code threw. `stopped`: a limit, a crash or an exit. `unreached`: control never came to the code. */
  readonly status: "value" | "error" | "stopped" | "cancelled" | "unreached";
  readonly span: Span;
  readonly output: string;
  /** The lines of the evaluated file that took part, 1-based and ascending. */
  readonly lines: readonly number[];
  /** Lines that were left out although they hand something needed to code that cannot be seen into. */
  readonly doubtfulLines: readonly number[];
  /** The other project files that were loaded. */
  readonly files: readonly string[];
  /** The arguments that were used, by name. */
  readonly args: Readonly<Record<string, string>>;
  /** The project's own frames of an error, innermost first. */
  readonly frames: readonly Location[];
  readonly trace?: readonly TraceStage[];
  readonly table?: LoopTable;
  readonly inputs?: readonly SampleInput[];
}

export type Evaluation =
  | Run
  | { readonly status: "needs-arguments"; readonly questions: readonly Question[] }
  | { readonly status: "refused"; readonly message: string };
