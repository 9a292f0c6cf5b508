import * as vscode from "vscode";
import { breachesOf, detailOf } from "../../server/compare/describe";
import {
  COMPARE,
  COMPARE_COMMAND,
  type CompareAnswer,
  type CompareParams,
  type LoopPlace,
  SIDE_BY_SIDE_COMMAND,
} from "../../server/lsp/compare-protocol";
import { plain, readLimits, requireTrust, withSlowProgress } from "../evaluator/running";
import { type Host, registerCommand } from "../host";
import { Report } from "./report";
import { SideBySide } from "./side-by-side";

export function registerCompare(host: Host): void {
  const report = new Report();
  const sideBySide = new SideBySide(host.context.extensionUri);
  let current: vscode.CancellationTokenSource | undefined;
  host.context.subscriptions.push(report, sideBySide, { dispose: () => current?.cancel() });

  /** One at a time. Resolves with the answer, for whoever runs the command from code. */
  async function compare(given: LoopPlace | undefined, draws: boolean): Promise<CompareAnswer | undefined> {
    if (!requireTrust()) return undefined;
    const place = given?.textDocument ? given : placeOfCursor(host);
    if (!place) return void vscode.window.showInformationMessage("Put the cursor in a TypeScript or JavaScript file first.");
    // A hover whose link was followed would stay, and cover the answer.
    void vscode.commands.executeCommand("editor.action.hideHover");
    current?.cancel();
    const cancellation = (current = new vscode.CancellationTokenSource());
    const uri = host.client.protocol2CodeConverter.asUri(place.textDocument.uri);
    const params: CompareParams = { ...place, draws, limits: readLimits(uri) };
    try {
      const request = (token: vscode.CancellationToken): Promise<CompareAnswer | null> =>
        host.client.sendRequest(COMPARE, params, token);
      const answer = await withSlowProgress("Unloop is comparing the loop and its rewrite…", request, cancellation);
      if (cancellation.token.isCancellationRequested) return undefined;
      if (!answer) return void vscode.window.showInformationMessage("Put the cursor in a loop that Unloop can rewrite.");
      const where = `${vscode.workspace.asRelativePath(uri)}:${answer.position.line + 1}`;
      if (answer.comparison.picture) sideBySide.show(uri, where, answer, answer.comparison.picture);
      else await tell(answer, where, report);
      return answer;
    } catch (error) {
      if (!cancellation.token.isCancellationRequested)
        void vscode.window.showErrorMessage(plain(`Unloop could not compare this: ${(error as Error).message}`));
      return undefined;
    }
  }

  registerCommand(host, COMPARE_COMMAND, (place?: LoopPlace) => compare(place, false));
  registerCommand(host, SIDE_BY_SIDE_COMMAND, (place?: LoopPlace) => compare(place, true));
}

function placeOfCursor({ client }: Host): LoopPlace | undefined {
  const editor = vscode.window.activeTextEditor;
  if (!editor) return undefined;
  const { document, selection } = editor;
  const convert = client.code2ProtocolConverter;
  return {
    textDocument: { uri: convert.asUri(document.uri), version: document.version },
    position: convert.asPosition(selection.active),
  };
}

async function tell(answer: CompareAnswer, place: string, report: Report): Promise<void> {
  const { comparison, fix, assumptions } = answer;
  if (comparison.result === "differs" || breachesOf(comparison).length > 0) return report.show(place, answer);
  const detail = detailOf(comparison, fix, assumptions);
  // A notification with a button is shown in full; one without is cut to a line.
  if (comparison.result === "agrees") void vscode.window.showInformationMessage(plain(`${place}: ${detail}`), "OK");
  else void vscode.window.showWarningMessage(plain(`${place}: Not run. ${detail}`), "OK");
}
