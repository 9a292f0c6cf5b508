import type { Span } from "../analysis/source-unit";

/** Another place that has a part in a bug, such as the line that removes. */
export interface RelatedPlace {
  /** Absent for the loop's own file. */
  readonly file?: string;
  readonly span: Span;
  readonly message: string;
}

export interface Edit extends Span {
  readonly text: string;
}

/** The smallest local edit that mends a bug. It needs no library, and keeps to the file's language level. */
export interface Repair {
  /** Completes "Fix the bug: …", as in "walk a copy of `listeners`". */
  readonly title: string;
  readonly edits: readonly Edit[];
}

/** What is wrong with a loop. */
export interface Bug {
  readonly fault: string;
  /** An input that goes wrong, and how. */
  readonly goesWrong: string;
  readonly related?: readonly RelatedPlace[];
  /** Or else why it has to be mended by hand. */
  readonly repair?: Repair | string;
}
