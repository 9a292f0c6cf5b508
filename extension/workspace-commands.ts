import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { ExecuteCommandRequest, WorkDoneProgress } from "vscode-languageclient/node";
import { fingerprint } from "../server/lsp/fingerprint";
import { type Action, type PlannedFile, ServerCommand, type WorkspacePlan, type WorkspaceSummary } from "../server/lsp/protocol";
import { fixAll } from "./fixing";
import { type Host, registerCommand } from "./host";

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

/** Gives nothing if the user cancels. */
function runWithProgress<T>({ client }: Host, title: string, command: string): Thenable<T | undefined> {
  return vscode.window.withProgress(
    { title, location: vscode.ProgressLocation.Notification, cancellable: true },
    async (bar, token) => {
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
    },
  );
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

/** The files whose text is still the one that was planned for. VS Code closes unseen documents, so they are opened each time. */
async function unchanged({ client }: Host, files: readonly PlannedFile[]): Promise<Set<PlannedFile>> {
  const uris = files.map(({ uri }) => client.protocol2CodeConverter.asUri(uri));
  const opened = await Promise.allSettled(uris.map((uri) => vscode.workspace.openTextDocument(uri)));
  const fingerprints = opened.map((result) => result.status === "fulfilled" && fingerprint(result.value.getText()));
  return new Set(files.filter((file, index) => file.fingerprint === fingerprints[index]));
}

/** The preview refuses to apply an edit to a file that changes while it is open. */
function applyThroughPreview({ client }: Host, files: readonly PlannedFile[]): Thenable<boolean> {
  const convert = client.protocol2CodeConverter;
  const label = "Safe rewrites";
  const edits = new vscode.WorkspaceEdit();
  for (const { uri, edit } of files) {
    edits.replace(convert.asUri(uri), convert.asRange(edit.range), edit.newText, { label, needsConfirmation: false });
  }
  // An entry that needs confirmation opens the preview, but starts unticked. This one does nothing, and so is not listed.
  edits.createFile(convert.asUri(files[0]!.uri), { ignoreIfExists: true }, { label, needsConfirmation: true });
  return vscode.workspace.applyEdit(edits, { isRefactoring: true });
}

async function fixWorkspace(host: Host): Promise<void> {
  const plan = await runWithProgress<WorkspacePlan>(host, "Preparing safe rewrites", ServerCommand.planWorkspaceFix);
  if (!plan) return;
  const current = await unchanged(host, plan.files);
  const leftOut = plan.files.filter((file) => !current.has(file));
  for (const { uri } of leftOut)
    host.log.warn(`${uri} was left out: it has changed, or the editor reads it in another encoding.`);
  const problems = plan.problems + leftOut.length;
  if (current.size === 0) return tell(host, "Unloop found no safe loops to rewrite.", problems);
  if (!(await applyThroughPreview(host, [...current]))) return;

  const unticked = await unchanged(host, [...current]);
  const accepted = [...current].filter((file) => !unticked.has(file));
  const library = accepted.flatMap((file) => file.library);
  await host.client.sendRequest(ExecuteCommandRequest.type, { command: ServerCommand.deliverLibrary, arguments: [library] });
  const fixed = accepted.reduce((total, file) => total + file.fixed, 0);
  tell(host, `Unloop rewrote ${count(fixed, "loop")} in ${count(accepted.length, "file")}.`, problems);
}

async function fixFile({ client }: Host): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  if (!document) return;
  const action: Action = { kind: "fix-all", uri: client.code2ProtocolConverter.asUri(document.uri) };
  if (!(await fixAll(client, action))) vscode.window.setStatusBarMessage("Unloop: no loop was rewritten", 5000);
}

export function registerWorkspaceCommands(host: Host): void {
  registerCommand(host, "unloop.fixFile", () => fixFile(host));
  registerCommand(host, "unloop.findInWorkspace", () => findInWorkspace(host));
  registerCommand(host, "unloop.fixWorkspace", () => fixWorkspace(host));
}
