// The extension imports this file, so it holds only names and types.
import type { Position } from "vscode-languageserver";
import type { Comparison } from "../compare/types";
import type { Limits } from "../evaluator/process/limits";
import type { Family, FixKind } from "../idioms/catalog";

export const COMPARE = "unloop/compare";
/** The client's commands, which hovers and light bulbs offer with a `LoopPlace` as their argument. */
export const COMPARE_COMMAND = "unloop.compare";
export const SIDE_BY_SIDE_COMMAND = "unloop.showSideBySide";

export interface LoopPlace {
  /** The request fails with `ContentModified` if `version` is given and is not the server's. */
  readonly textDocument: { readonly uri: string; readonly version?: number };
  /** Anywhere in the loop, or on the statements that its rewrite takes with it. */
  readonly position: Position;
}

export interface CompareParams extends LoopPlace {
  readonly limits?: Partial<Limits>;
  /** Asks for a picture of both on one input, in place of trying the assumptions. */
  readonly draws?: boolean;
}

/** The answer is null if there is no recognised loop at that place. */
export interface CompareAnswer {
  readonly comparison: Comparison;
  readonly fix: FixKind;
  readonly family: Family;
  readonly assumptions: readonly string[];
  /** Of the loop's header. */
  readonly position: Position;
  /** The statements that change, before and after, without their outer indentation. */
  readonly code?: { readonly loop: string; readonly rewrite: string };
  readonly preview?: string;
}
