/** The smallest input found on which the two disagree, and what each does with it. One fact a line. */
export interface Difference {
  readonly input: readonly string[];
  readonly loop: readonly string[];
  readonly rewrite: readonly string[];
}

/** `inputs` counts the distinct inputs on which both were run and compared. */
export type Comparison =
  | { readonly result: "agrees"; readonly inputs: number }
  | { readonly result: "differs"; readonly inputs: number; readonly difference: Difference }
  | { readonly result: "not-run"; readonly inputs: number; readonly reason: string };
