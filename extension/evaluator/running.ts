// What every command that runs the user's code has in common.
import * as vscode from "vscode";
import type { Limits } from "../../server/evaluator/process/limits";

const SLOW_MS = 500;

export function readLimits(uri: vscode.Uri): Partial<Limits> {
  const settings = vscode.workspace.getConfiguration("unloop.evaluate", uri);
  return { timeoutMs: settings.get("timeoutMs"), memoryMb: settings.get("memoryMb"), outputKb: settings.get("outputKb") };
}

/** Whether code may run here. If not, the user is told why. */
export function requireTrust(): boolean {
  if (vscode.workspace.isTrusted) return true;
  const manage = "Manage Workspace Trust";
  void vscode.window
    .showWarningMessage("Unloop does not run code in an untrusted workspace.", manage)
    .then((choice) => choice === manage && vscode.commands.executeCommand("workbench.trust.manage"));
  return false;
}

/** Runs `work`, and once it proves slow shows a notification with Cancel. */
export async function withSlowProgress<T>(
  title: string,
  work: (token: vscode.CancellationToken) => Promise<T>,
  cancellation = new vscode.CancellationTokenSource(),
): Promise<T> {
  const running = work(cancellation.token);
  const timer = setTimeout(() => {
    void vscode.window.withProgress({ location: vscode.ProgressLocation.Notification, title, cancellable: true }, (_, token) => {
      token.onCancellationRequested(() => cancellation.cancel());
      return Promise.allSettled([running]);
    });
  }, SLOW_MS);
  try {
    return await running;
  } finally {
    clearTimeout(timer);
  }
}

/** A notification turns `[text](command:…)` into a link, and these messages quote the user's code. */
export function plain(message: string): string {
  return message.replaceAll("](", "] (");
}
