import type { Span } from "../analysis/source-unit";
import type { Family, FixKind } from "../idioms/catalog";

export interface TextEdit extends Span {
  readonly text: string;
}

export interface LibraryImport {
  /** The name that the library exports. */
  readonly name: string;
  /** The name that the rewritten code uses for it. */
  readonly local: string;
}

export interface Rewrite {
  /** The operators or methods that say the idiom, for titles: `["groupRuns"]`. */
  readonly uses: readonly string[];
  /** Sorted and disjoint, with the file's own line ends. They do not include the import. */
  readonly edits: readonly TextEdit[];
  readonly imports: readonly LibraryImport[];
  /** Whole sibling statements, from the first seed to the last flush. It covers every edit. */
  readonly region: Span;
  /** The new code, without its outer indentation. */
  readonly preview: string;
}

/** A recognised loop, as plain data. Code in its sentences stands in `backticks`. */
export interface Finding {
  readonly rule: string;
  readonly family: Family;
  readonly fix: FixKind;
  /** From the loop's keyword, or the start of its `forEach` statement, to the end of its header. */
  readonly header: Span;
  readonly loop: Span;
  /** One line for the Problems panel. */
  readonly message: string;
  /** What this loop does, in its own names. */
  readonly explanation: string;
  readonly assumptions: readonly string[];
  /** For example "O(n²) → O(n)". */
  readonly complexity?: string;
  /** Why there is no rewrite. */
  readonly obstacle?: string;
  /** For a bug: an input that goes wrong, and how. */
  readonly goesWrong?: string;
  /** Absent when `fix` is `none`, and for a bug that has to be mended by hand. */
  readonly rewrite?: Rewrite;
}
