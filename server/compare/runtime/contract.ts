// What the parent, which has the compiler, tells the child, which runs the code. All of it is JSON.
import type { InputShapes } from "../../samples/shapes/shape";
import type { Script } from "../../samples/story/search";

/** A variable that code after the rewritten statements can read. */
export interface LiveVariable {
  readonly name: string;
  /** Whether it is still there after a `break` or `continue` of an outer loop. */
  readonly outlivesJump: boolean;
  /** Whether it is still there after a `return` or `throw`. */
  readonly outlivesExit: boolean;
}

/** A function that the rewrite takes from a package. */
export interface PackageExport {
  /** Its name in `Harness.library`. */
  readonly key: string;
  readonly name: string;
  readonly specifier: string;
  /** The file that imports it. */
  readonly file: string;
}

export interface Job {
  readonly experiment: Experiment;
  /** For each assumption, in words: an experiment whose inputs break it, if there can be one. */
  readonly breaches: readonly { readonly assumption: string; readonly experiment?: Experiment }[];
  /** If a picture is wanted: the loop, set up for finding a readable input. */
  readonly story?: Script;
}

export interface Experiment extends InputShapes {
  /** Each is the source of a function that takes a `Harness` and gives the lifted function. */
  readonly loop: string;
  readonly rewrite: string;
  readonly isGenerator: boolean;
  /** Where a difference is expected, a loop that does not end is one. */
  readonly purpose: "rewrite" | "bug" | "breach";
  /** On purpose, or because it is only words. A loop that fails is then no difference. */
  readonly mayBreakAssumption: boolean;
  /** What holds of every input, and its values do not show. */
  readonly notes: readonly string[];
  readonly packages: readonly PackageExport[];
  readonly live: readonly LiveVariable[];
  /** Inputs that nothing can reach once the function has been left. */
  readonly privateInputs: readonly string[];
  /** Inputs that nothing looks at after the loop. */
  readonly spentInputs: readonly string[];
  /** For each branch of the loop, a sentence that says it was never taken. */
  readonly branches: readonly string[];
}
