import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";

/** What every feature of the extension is given. */
export interface Host {
  readonly context: vscode.ExtensionContext;
  /** The same object across restarts of the server. A request waits until the server is up. */
  readonly client: LanguageClient;
  readonly log: vscode.LogOutputChannel;
}

export function registerCommand({ context }: Host, name: string, run: (...args: never[]) => unknown): void {
  context.subscriptions.push(vscode.commands.registerCommand(name, run as (...args: unknown[]) => unknown));
}
