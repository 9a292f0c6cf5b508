import type { LoopNode } from "../analysis/file-index";
import type { Loop } from "../analysis/loop";
import type { Bug } from "./bug";
import type { RuleInfo } from "./catalog";
import type { Code } from "./plan/code";
import { type Draft, refuse } from "./plan/draft";

/** Gives the statements that replace the loop, and notes in the draft what that takes. It may refuse. */
export type Plan = (draft: Draft) => readonly Code[];

export interface Match {
  /** What this loop does, in its own names. */
  readonly says: string;
  /** Best first. The first that passes the gate is offered. */
  readonly plans: readonly Plan[];
  /** Set if the loop is wrong. */
  readonly bug?: Bug;
}

export interface Rule {
  readonly info: RuleInfo;
  /** A quick look at the text; without one, the rule sees every loop. A loop that no rule looks at is never modelled. */
  looksAt?(node: LoopNode): boolean;
  /** Nothing, or a refusal, if the loop is not this idiom. */
  recognise(loop: Loop): Match | undefined;
}

/** The idiom is there, and this is in the way. */
export function declined(says: string, reason: string): Match {
  return { says, plans: [() => refuse(reason)] };
}
