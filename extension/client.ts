import * as vscode from "vscode";
import { ErrorAction, type ErrorHandler, LanguageClient, RevealOutputChannelOn, TransportKind } from "vscode-languageclient/node";
import { COMPARE_COMMAND, SIDE_BY_SIDE_COMMAND } from "../server/lsp/compare-protocol";
import { DID_GRANT_TRUST, type InitializationOptions } from "../server/lsp/protocol";
import { fixingMiddleware } from "./fixing";

export const LANGUAGES = ["typescript", "typescriptreact", "javascript", "javascriptreact", "vue", "svelte"];

/** The only commands that the server's hovers and light bulbs may run in the editor. */
const LINKED_COMMANDS: string[] = [COMPARE_COMMAND, SIDE_BY_SIDE_COMMAND];

/** The client restarts a server that crashes, unless it has crashed five times in three minutes. */
export function createClient(context: vscode.ExtensionContext, log: vscode.LogOutputChannel): LanguageClient {
  const server = { module: context.asAbsolutePath("dist/unloop.cjs"), args: ["lsp"], transport: TransportKind.stdio };
  const client: LanguageClient = new LanguageClient("unloop", "Unloop", server, {
    documentSelector: [
      ...LANGUAGES.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme }))),
      // Without the framework's own extension, the editor takes these for plain text.
      { scheme: "file", pattern: "**/*.{vue,svelte}" },
    ],
    diagnosticCollectionName: "unloop",
    initializationOptions: (): InitializationOptions => ({ commands: LINKED_COMMANDS, isTrusted: vscode.workspace.isTrusted }),
    middleware: fixingMiddleware(() => client),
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
  context.subscriptions.push(vscode.workspace.onDidGrantWorkspaceTrust(() => client.sendNotification(DID_GRANT_TRUST)));
  return client;
}

/** A server that will not stop in time is ended by the client, and is no reason to go without one. */
export async function restart(client: LanguageClient): Promise<void> {
  await client.stop().catch(() => undefined);
  await client.start();
}
