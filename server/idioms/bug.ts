import type { ts } from "ts-morph";
import type { Span } from "../analysis/source-unit";

/** Another place that has a part in a bug, such as the line that removes. */
export interface RelatedPlace {
  /** Absent for the loop's own file. */
  readonly file?: string;
  readonly span: Span;
  readonly message: string;
}

/** A statement to write: a new one without its semicolon, a copy of the user's, or an `if` around some. */
export type Line = string | ts.Statement | { readonly when: string; readonly lines: readonly Line[] };

/** Braces, indentation and semicolons are left to the printer. */
export type Edit =
  | (Span & { readonly text: string })
  | { readonly place: "before" | "after" | "instead"; readonly statement: ts.Statement; readonly lines: readonly Line[] };

/** The smallest local edit that mends a bug. It needs no library, and keeps to the file's language level. */
export interface Repair {
  /** Completes "Fix the bug: …", as in "walk a copy of `listeners`". */
  readonly title: string;
  readonly edits: readonly Edit[];
}

/** A call in the loop that takes the current item out of the list, by way of other code. */
export interface Shrinking {
  readonly list: Span;
  readonly call: Span;
}

/** What is wrong with a loop. */
export interface Bug {
  readonly fault: string;
  /** An input that goes wrong, and how. */
  readonly goesWrong: string;
  readonly related?: readonly RelatedPlace[];
  /** Or else why it has to be mended by hand. */
  readonly repair?: Repair | string;
  readonly shrinking?: Shrinking;
}
