import type { Span } from "../analysis/source-unit";
import type { RelatedPlace, Shrinking } from "../idioms/bug";
import type { Family, FixKind } from "../idioms/catalog";
import type { Assumption } from "./gate/assumptions";

export interface TextEdit extends Span {
  readonly text: string;
}

/** Where a function comes from: one of our small ones, a package that the project imports, or the project's own file. */
export type Origin =
  | { readonly kind: "function"; readonly isGivenUntyped?: boolean }
  | { readonly kind: "package"; readonly specifier: string }
  | { readonly kind: "project"; readonly file: string };

export interface LibraryImport {
  /** The name that the library exports. */
  readonly name: string;
  /** The name that the rewritten code uses for it. */
  readonly local: string;
  /** Absent for the fluent stream and what comes with it. */
  readonly from?: Origin;
}

export interface Rewrite {
  /** The operators or methods that say the idiom, for titles: `["groupRuns"]`. */
  readonly uses: readonly string[];
  /** What a bug's small fix does, for titles: "walk a copy of `listeners`". */
  readonly title?: string;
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
  /** The same as data. One sentence may cover several. */
  readonly assumed?: readonly Assumption[];
  /** For example "O(n²) → O(n)". */
  readonly complexity?: string;
  /** Why there is no rewrite. */
  readonly obstacle?: string;
  /** For a bug: an input that goes wrong, and how. */
  readonly goesWrong?: string;
  /** Absent when `fix` is `none`, and for a bug that has to be mended by hand. */
  readonly rewrite?: Rewrite;
  /** Further code actions, each as the finding that it would be: the fluent stream, or the idiom beside a bug's small fix. */
  readonly alternatives?: readonly Finding[];
  /** The rewrite is no clear gain. It gets no squiggle, and only a user who picks it gets it. */
  readonly isMarginal?: boolean;
  readonly related?: readonly RelatedPlace[];
  /** How the list shrinks under the loop, so that the bug can be shown happening. */
  readonly shrinking?: Shrinking;
}
