// What the server and its clients agree on beyond LSP. The extension imports this file, so it holds only names and types.
import type { TextEdit } from "vscode-languageserver";

export const SOURCE = "unloop";
export const FIX_ALL_KIND = "source.fixAll.unloop";

/** A notification without parameters: the user has come to trust the workspace. */
export const DID_GRANT_TRUST = "unloop/didGrantTrust";

export const ServerCommand = {
  applyAction: "unloop.server.applyAction",
  deliverLibrary: "unloop.server.deliverLibrary",
  findInWorkspace: "unloop.server.findInWorkspace",
  planWorkspaceFix: "unloop.server.planWorkspaceFix",
} as const;

export interface InitializationOptions {
  /** Commands that the client runs itself, and so may be offered in hovers and light bulbs. */
  readonly commands?: readonly string[];
  /** For clients that do not answer `workspace/configuration`. */
  readonly settings?: unknown;
  /** Whether rewrites may be laid out by the project's own formatter, which runs its configuration and plugins. */
  readonly isTrusted?: boolean;
}

/** The argument of `applyAction`. A loop is named by where its header starts in that version. */
export type Action =
  | {
      readonly kind: "rewrite" | "ignore";
      readonly uri: string;
      readonly version: number;
      readonly offset: number;
      /** Which of the finding's alternatives, if not its own rewrite. */
      readonly alternative?: number;
    }
  | { readonly kind: "fix-all"; readonly uri: string };

export interface WorkspaceSummary {
  readonly files: number;
  readonly findings: number;
  /** The log names each one. */
  readonly problems: number;
}

export interface PlannedFile {
  readonly uri: string;
  /** Of the text that the edit was made for. */
  readonly fingerprint: string;
  /** A single edit, so that a rewrite cannot be accepted without its import. */
  readonly edit: TextEdit;
  readonly fixed: number;
  /** The argument for `deliverLibrary`, once the edit is accepted. */
  readonly library: readonly string[];
}

export interface WorkspacePlan {
  readonly files: readonly PlannedFile[];
  readonly problems: number;
}
