// What the parent, which has the compiler, tells the child, which runs the code. All of it is JSON.
import type { InputShapes } from "../../samples/shapes/shape";

/** A variable that code after the rewritten statements can read. */
export interface LiveVariable {
  readonly name: string;
  /** Whether it is still there after a `break` or `continue` of an outer loop. */
  readonly outlivesJump: boolean;
  /** Whether it is still there after a `return` or `throw`. */
  readonly outlivesExit: boolean;
}

export interface Experiment extends InputShapes {
  /** Each is the source of a function that takes a `Harness` and gives the lifted function. */
  readonly loop: string;
  readonly rewrite: string;
  readonly isGenerator: boolean;
  readonly live: readonly LiveVariable[];
  /** Inputs that nothing can reach once the function has been left. */
  readonly privateInputs: readonly string[];
  /** For each branch of the loop, a sentence that says it was never taken. */
  readonly branches: readonly string[];
}
