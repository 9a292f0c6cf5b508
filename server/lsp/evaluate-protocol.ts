// The extension imports this file, so it holds only names and types.
import type { Range } from "vscode-languageserver";
import type { EvaluateRequest, Evaluation, Run } from "../evaluator/types";

export const EVALUATE = "unloop/evaluate";

export interface EvaluateParams extends Omit<EvaluateRequest, "path" | "place"> {
  /** The request fails with `ContentModified` if `version` is given and is not the server's. */
  readonly textDocument: { readonly uri: string; readonly version?: number };
  /** The selection, or an empty range for the cursor. */
  readonly range: Range;
}

export interface RunAnswer extends Omit<Run, "span" | "files" | "frames"> {
  readonly range: Range;
  /** As URIs. */
  readonly files: readonly string[];
  readonly frames: readonly { readonly uri: string; readonly line: number }[];
}

export type EvaluateAnswer = RunAnswer | Exclude<Evaluation, Run>;
