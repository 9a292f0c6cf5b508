import * as vscode from "vscode";
import { ErrorAction, type ErrorHandler, LanguageClient, RevealOutputChannelOn, TransportKind } from "vscode-languageclient/node";
import { COMPARE_COMMAND } from "../server/lsp/compare-protocol";
import type { InitializationOptions } from "../server/lsp/protocol";

export const LANGUAGES = ["typescript", "typescriptreact", "javascript", "javascriptreact"];

/** The only commands that the server's hovers and light bulbs may run in the editor. */
const LINKED_COMMANDS: string[] = [COMPARE_COMMAND];

/** The client restarts a server that crashes, unless it has crashed five times in three minutes. */
export function createClient(context: vscode.ExtensionContext, log: vscode.LogOutputChannel): LanguageClient {
  const server = { module: context.asAbsolutePath("dist/unloop.cjs"), args: ["lsp"], transport: TransportKind.stdio };
  const client = new LanguageClient("unloop", "Unloop", server, {
    documentSelector: LANGUAGES.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme }))),
    diagnosticCollectionName: "unloop",
    initializationOptions: { commands: LINKED_COMMANDS } satisfies InitializationOptions,
    markdown: { isTrusted: { enabledCommands: LINKED_COMMANDS } },
    outputChannel: log,
    revealOutputChannelOn: RevealOutputChannelOn.Never,
    errorHandler: {
      // Writes to a crashed server fail before its end is noticed, and by default a few of those stop the client for good.
      error: () => ({ action: ErrorAction.Continue, handled: true }),
      closed: () => restarts.closed(),
    },
  });
  const restarts: ErrorHandler = client.createDefaultErrorHandler();
  return client;
}
