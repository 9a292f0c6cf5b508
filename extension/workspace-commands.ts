import * as vscode from "vscode";
import { ExecuteCommandRequest, WorkDoneProgress } from "vscode-languageclient/node";
import { randomUUID } from "node:crypto";
import { fingerprint } from "../server/lsp/fingerprint";
import { type Action, type PlannedFile, ServerCommand, type WorkspacePlan, type WorkspaceSummary } from "../server/lsp/protocol";
import { type Host, registerCommand } from "./host";

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

/** Gives nothing if the user cancels. */
function runWithProgress<T>({ client }: Host, title: string, command: string): Thenable<T | undefined> {
  return vscode.window.withProgress({ title, location: vscode.ProgressLocation.Notification, cancellable: true }, async (bar, token) => {
    const workDoneToken = randomUUID();
    let shown = 0;
    const listener = client.onProgress(WorkDoneProgress.type, workDoneToken, (step) => {
      if (step.kind !== "report" || step.percentage === undefined) return;
      bar.report({ message: step.message, increment: step.percentage - shown });
      shown = step.percentage;
    });
    try {
      return (await client.sendRequest(ExecuteCommandRequest.type, { command, workDoneToken }, token)) as T;
    } catch (error) {
      if (token.isCancellationRequested) return undefined;
      throw error;
    } finally {
      listener.dispose();
    }
  });
}

function tell({ log }: Host, message: string, problems = 0): void {
  const shown =
    problems === 0
      ? vscode.window.showInformationMessage(message)
      : vscode.window.showWarningMessage(`${message} The log has ${count(problems, "problem")}.`, "Show Log");
  void shown.then((choice) => choice && log.show(true));
}

async function findInWorkspace(host: Host): Promise<void> {
  const summary = await runWithProgress<WorkspaceSummary>(host, "Finding loop idioms", ServerCommand.findInWorkspace);
  if (!summary) return;
  tell(host, `Unloop found ${count(summary.findings, "idiom")} in ${count(summary.files, "file")}.`, summary.problems);
  if (summary.findings > 0) await vscode.commands.executeCommand("workbench.panel.markers.view.focus");
}

interface Target extends PlannedFile {
  readonly document: vscode.TextDocument;
}

/** Leaves out the files whose text is not the one that was planned for. */
async function openUnchanged({ client, log }: Host, files: readonly PlannedFile[]): Promise<Target[]> {
  const opened = await Promise.allSettled(files.map(({ uri }) => vscode.workspace.openTextDocument(client.protocol2CodeConverter.asUri(uri))));
  return files.flatMap((file, index) => {
    const result = opened[index]!;
    if (result.status === "fulfilled" && fingerprint(result.value.getText()) === file.fingerprint) return [{ ...file, document: result.value }];
    log.warn(`${file.uri} was left out: it has changed since it was read, or the editor reads it in another encoding.`);
    return [];
  });
}

async function fixWorkspace(host: Host): Promise<void> {
  const plan = await runWithProgress<WorkspacePlan>(host, "Preparing safe rewrites", ServerCommand.planWorkspaceFix);
  if (!plan) return;
  const targets = await openUnchanged(host, plan.files);
  const problems = plan.problems + plan.files.length - targets.length;
  if (targets.length === 0) return tell(host, "Unloop found no safe loops to rewrite.", problems);

  const edit = new vscode.WorkspaceEdit();
  for (const { document, edit: { range, newText }, fixed } of targets) {
    const metadata = { label: "Safe rewrites", description: count(fixed, "loop"), needsConfirmation: true };
    edit.replace(document.uri, host.client.protocol2CodeConverter.asRange(range), newText, metadata);
  }
  // The preview refuses to apply an edit to a file that changes while it is open.
  if (!(await vscode.workspace.applyEdit(edit, { isRefactoring: true }))) return;

  const accepted = targets.filter((target) => fingerprint(target.document.getText()) !== target.fingerprint);
  await vscode.commands.executeCommand(ServerCommand.deliverLibrary, accepted.flatMap(({ library }) => library));
  const fixed = accepted.reduce((total, target) => total + target.fixed, 0);
  tell(host, `Unloop rewrote ${count(fixed, "loop")} in ${count(accepted.length, "file")}.`, problems);
}

async function fixFile({ client }: Host): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  if (!document) return;
  const action: Action = { kind: "fix-all", uri: client.code2ProtocolConverter.asUri(document.uri) };
  const changed = await client.sendRequest(ExecuteCommandRequest.type, { command: ServerCommand.applyAction, arguments: [action] });
  if (!changed) vscode.window.setStatusBarMessage("Unloop: no loop was rewritten", 5000);
}

export function registerWorkspaceCommands(host: Host): void {
  registerCommand(host, "unloop.fixFile", () => fixFile(host));
  registerCommand(host, "unloop.findInWorkspace", () => findInWorkspace(host));
  registerCommand(host, "unloop.fixWorkspace", () => fixWorkspace(host));
}
