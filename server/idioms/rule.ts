import type { Loop } from "../analysis/loop";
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
  /** Set if the loop is wrong: what the fault is, and an input that shows it. */
  readonly bug?: { readonly fault: string; readonly goesWrong: string };
}

export interface Rule {
  readonly info: RuleInfo;
  /** Nothing, or a refusal, if the loop is not this idiom. */
  recognise(loop: Loop): Match | undefined;
}

/** The idiom is there, and this is in the way. */
export function declined(says: string, reason: string): Match {
  return { says, plans: [() => refuse(reason)] };
}
