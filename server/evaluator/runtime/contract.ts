// What the evaluator and its child process say to each other.
import type { Framework } from "../../analysis/source-unit";
import type { Printed, Round, TraceStage } from "../types";

/** The name under which compiled code reaches the runtime. */
export const RUNTIME = "__unloop";

/** How the message begins when a run with made-up values is kept from something. */
export const FENCED = "A run with made-up values is kept from";

/** One line of a stack trace, with the line break before it. It captures the indentation and what follows "at". */
export const STACK_FRAME = /\n( +)at (.*?(?::\d+:\d+\)?|\(<anonymous>\)|\(index \d+\)))(?=[,\s]|$)/g;

/** A module that is imported may await; one that is required may not. */
export type LoadMode = "import" | "require";

export interface CompiledModule {
  readonly path: string;
  /** CommonJS, as the body of a function. */
  readonly code: string;
  /** Which of a package's two builds this file gets. */
  readonly prefers: LoadMode;
  /** Whether a default import of CommonJS is the whole `module.exports`, as in Node, or honours `__esModule`, as in bundlers. */
  readonly hasNodeInterop: boolean;
  readonly framework?: Framework;
}

export type Resolution =
  | { readonly kind: "source" | "json" | "asset" | "component"; readonly path: string }
  | { readonly kind: "package"; readonly isBuiltIn: boolean }
  | { readonly kind: "types" };

export type ChildQuestion =
  | { readonly ask: "resolve"; readonly specifier: string; readonly importer: string }
  | { readonly ask: "compile"; readonly path: string; readonly mode: LoadMode }
  | { readonly ask: "json"; readonly path: string };

export interface JobInput {
  readonly entry: CompiledModule;
  /** Whether the target is in a loop, and so has a value for each round. */
  readonly repeats: boolean;
  /** Imports of the entry from which loading has to start, because they lead to a module that needs the entry loaded. */
  readonly loadFirst: readonly string[];
  /** Whether to keep the run from writing files, the network and other programs. */
  readonly isFenced: boolean;
}

export interface RecordedRound extends Omit<Round, "inner"> {
  readonly inner?: readonly RecordedLoop[];
}

export interface RecordedLoop {
  readonly id: number;
  readonly rounds: readonly RecordedRound[];
  readonly total: number;
}

/** Each of the first rounds is told once. `latest` takes the place of the one told before. */
export interface RoundsNews {
  readonly first?: RecordedRound;
  readonly latest?: readonly RecordedRound[];
  readonly total: number;
}

export interface JobResult extends Printed {
  readonly status: "value" | "error" | "unreached";
  readonly stack?: string;
  readonly trace?: readonly TraceStage[];
}
