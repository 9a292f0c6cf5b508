export const FAMILIES = ["runs", "lookahead", "removal", "chunk", "collect", "async"] as const;
export type Family = (typeof FAMILIES)[number];
export type FixKind = "safe" | "review" | "bug" | "none";

/** What the hover, `unloop explain` and the rule's page say about a rule. */
export interface RuleInfo {
  /** For example `group-runs`. */
  readonly id: string;
  readonly family: Family;
  /** The idiom's name, for example "Consecutive grouping". */
  readonly title: string;
  readonly finds: string;
  readonly why: string;
  readonly safeWhen: string;
  readonly declines: string;
  /** A function `example` with the loop in it. A test runs it on `input`, before and after the rewrite, and expects `output`. */
  readonly example: { readonly code: string; readonly input: string; readonly output: string };
}
