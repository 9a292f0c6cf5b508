import type { Span } from "../analysis/source-unit";

/** Another place that has a part in a bug, such as the line that removes. */
export interface RelatedPlace {
  /** Absent for the loop's own file. */
  readonly file?: string;
  readonly span: Span;
  readonly message: string;
}

/** What is wrong with a loop. */
export interface Bug {
  readonly fault: string;
  /** An input that goes wrong, and how. */
  readonly goesWrong: string;
  readonly related?: readonly RelatedPlace[];
}
