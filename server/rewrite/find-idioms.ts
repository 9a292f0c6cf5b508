import type { SourceUnit, Span } from "../analysis/source-unit";
import type { Finding } from "./finding";

export interface FindOptions {
  /** Also look for the `collect` family and report idioms that have no rewrite. */
  readonly all: boolean;
  /** Look only at loops that touch this span. */
  readonly within?: Span;
  /** Rules or families that are switched off. */
  readonly isOff?: (rule: string, family: string) => boolean;
  /** A rule that throws costs only its own finding. */
  readonly onRuleError?: (rule: string, error: unknown) => void;
  /** Called between loops; it throws to abandon the work. */
  readonly checkCancelled?: () => void;
}

/** The findings of one file in source order, at most one a loop. Honours `// unloop-ignore` and skips code that does not parse. */
export declare function findIdioms(unit: SourceUnit, options: FindOptions): Finding[];
