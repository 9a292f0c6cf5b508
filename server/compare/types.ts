/** The smallest input found on which the two disagree, and what each does with it. One fact a line. */
export interface Difference {
  readonly input: readonly string[];
  readonly loop: readonly string[];
  readonly rewrite: readonly string[];
}

/** What happens on inputs that break one assumption and keep to the others. */
export interface Breach {
  readonly assumption: string;
  readonly result: Comparison["result"];
  readonly difference?: Difference;
}

/** In what the loop gives, held against its rewrite: a part too many, one that is missing, or another value. */
export type Mark = "extra" | "lost" | "wrong";

/** A value as a chip, or as a box of `parts`. */
export interface Drawing {
  /** Its name in the map or object around it. */
  readonly key?: string;
  readonly text: string;
  readonly parts?: readonly Drawing[];
  /** Which of the picture's items it is, or is about. */
  readonly origin?: number;
  readonly isCall?: boolean;
  readonly mark?: Mark;
}

/** A variable, a result, a changed input or the calls. */
export interface Outcome {
  readonly title: string;
  readonly drawing: Drawing;
}

/** Both sides on one input. */
export interface Picture {
  readonly agrees: boolean;
  /** The code for the collection that `items` are in. */
  readonly source: string;
  readonly items: readonly Drawing[];
  /** The other inputs, one a line. */
  readonly others: readonly string[];
  /** The two lists pair up. */
  readonly loop: readonly Outcome[];
  readonly rewrite: readonly Outcome[];
}

/** `inputs` counts the distinct inputs on which both were run and compared. */
export type Comparison = { readonly inputs: number; readonly picture?: Picture } & (
  | { readonly result: "agrees"; readonly breaches?: readonly Breach[] }
  | { readonly result: "differs"; readonly difference: Difference }
  | { readonly result: "not-run"; readonly reason: string }
);
