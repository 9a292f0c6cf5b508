import * as vscode from "vscode";
import { LanguageClient, RevealOutputChannelOn, TransportKind } from "vscode-languageclient/node";
import type { InitializationOptions } from "../server/lsp/protocol";

export const LANGUAGES = ["typescript", "typescriptreact", "javascript", "javascriptreact"];

/** The only commands that the server's hovers and light bulbs may run in the editor. */
const LINKED_COMMANDS: string[] = [];

/** The client restarts a server that crashes, unless it has crashed five times in three minutes. */
export function createClient(context: vscode.ExtensionContext, log: vscode.LogOutputChannel): LanguageClient {
  const server = { module: context.asAbsolutePath("dist/unloop.cjs"), args: ["lsp"], transport: TransportKind.stdio };
  return new LanguageClient("unloop", "Unloop", server, {
    documentSelector: LANGUAGES.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme }))),
    diagnosticCollectionName: "unloop",
    initializationOptions: { commands: LINKED_COMMANDS } satisfies InitializationOptions,
    markdown: { isTrusted: { enabledCommands: LINKED_COMMANDS } },
    outputChannel: log,
    revealOutputChannelOn: RevealOutputChannelOn.Never,
  });
}
