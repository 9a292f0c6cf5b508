import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { describeStage } from "../../server/evaluator/describe";
import type { Result } from "./results";

/** The one panel that shows the latest trace. Values reach it only as messages, which its script sets as text. */
export class TracePanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private shown: { result: Result; isStale: boolean } | undefined;

  constructor(private readonly media: vscode.Uri) {}

  show(result: Result): void {
    this.shown = { result, isStale: false };
    this.panel ??= this.create();
    this.panel.reveal(this.panel.viewColumn ?? vscode.ViewColumn.Beside);
    this.send();
  }

  markStale(result: Result): void {
    if (this.shown?.result !== result) return;
    this.shown.isStale = true;
    this.send();
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private create(): vscode.WebviewPanel {
    const panel = vscode.window.createWebviewPanel("unloop.trace", "Unloop Trace", vscode.ViewColumn.Beside, {
      enableScripts: true,
      enableForms: false,
      localResourceRoots: [this.media],
    });
    panel.onDidDispose(() => (this.panel = this.shown = undefined));
    // The page starts afresh whenever its tab comes back into view, and then asks.
    panel.webview.onDidReceiveMessage(() => this.send());
    panel.webview.html = this.page(panel.webview);
    return panel;
  }

  private send(): void {
    if (!this.shown) return;
    const {
      result: { id, document, answer },
      isStale,
    } = this.shown;
    void this.panel?.webview.postMessage({
      id,
      isStale,
      place: `${vscode.workspace.asRelativePath(document.uri)}:${answer.range.start.line + 1}`,
      outcome: answer.summary,
      hasFailed: answer.status !== "value",
      stages: answer.trace?.map((stage) => ({ ...stage, figures: describeStage(stage) })),
    });
  }

  private page(webview: vscode.Webview): string {
    const nonce = randomUUID();
    const address = (file: string): vscode.Uri => webview.asWebviewUri(vscode.Uri.joinPath(this.media, file));
    return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'; base-uri 'none'; form-action 'none'">
  <link rel="stylesheet" href="${address("trace.css")}">
  <title>Unloop Trace</title>
</head>
<body>
  <header>
    <span id="place"></span> <code id="outcome"></code>
    <p id="stale" role="status" hidden>This trace may be out of date. Trace again to renew it.</p>
  </header>
  <main><div id="board"><svg id="links" aria-hidden="true"></svg><div id="stages"></div></div></main>
  <footer><code id="detail"></code><span>↑ ↓ move within a stage. ← → follow an item from stage to stage.</span></footer>
  <script nonce="${nonce}" src="${address("trace.js")}"></script>
</body>
</html>`;
  }
}
