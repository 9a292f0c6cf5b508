import path from "node:path";
import * as vscode from "vscode";
import { writeFiles } from "../../../scripts/editor/tools";

export { until } from "../../../scripts/editor/until";

/** A path in the workspace, which is a throwaway copy of the demo project. */
export function inWorkspace(name: string) {
  return path.join(vscode.workspace.workspaceFolders![0]!.uri.fsPath, name);
}

export function writeFile(name: string, text: string) {
  writeFiles(inWorkspace("."), { [name]: text });
  return vscode.Uri.file(inWorkspace(name));
}

/** Shows a file of the workspace, first writing `text` to it if given, and waits until Unloop is running. */
export async function show(name: string, text?: string) {
  const uri = text === undefined ? vscode.Uri.file(inWorkspace(name)) : writeFile(name, text);
  const editor = await vscode.window.showTextDocument(uri, { preview: false });
  await vscode.extensions.getExtension("unloop.unloop")!.activate();
  return editor;
}

export function rangeOfText(document: vscode.TextDocument, text: string) {
  const start = document.getText().indexOf(text);
  if (start < 0) throw new Error(`${document.fileName} does not contain ${text}`);
  return new vscode.Range(document.positionAt(start), document.positionAt(start + text.length));
}

/** Drops unsaved changes too, so that the next test meets no dialog. */
export async function closeEditors() {
  for (const _tab of vscode.window.tabGroups.all.flatMap((group) => group.tabs)) {
    await vscode.commands.executeCommand("workbench.action.revertAndCloseActiveEditor");
  }
}
