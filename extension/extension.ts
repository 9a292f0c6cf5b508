import * as vscode from "vscode";
import { createClient, restart } from "./client";
import { registerCompare } from "./compare/command";
import { registerEvaluator } from "./evaluator/commands";
import { type Host, registerCommand } from "./host";
import { registerWorkspaceCommands } from "./workspace-commands";

let active: Host | undefined;

function registerFeatures(host: Host): void {
  registerWorkspaceCommands(host);
  registerEvaluator(host);
  registerCompare(host);
  registerCommand(host, "unloop.showLog", () => host.log.show(true));
  registerCommand(host, "unloop.restartServer", () => restart(host.client));
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("Unloop", { log: true });
  context.subscriptions.push(log);
  active = { context, log, client: createClient(context, log) };
  registerFeatures(active);
  await active.client.start();
}

export async function deactivate(): Promise<void> {
  if (active?.client.isRunning()) await active.client.stop();
}
