import { randomUUID } from "node:crypto";
import * as vscode from "vscode";

export interface PanelOptions {
  readonly id: string;
  readonly title: string;
  /** Below media/, without an ending: the page has a script and a style sheet of that name. */
  readonly page: string;
  /** Fixed HTML. Users' text reaches a page only as data, which its script sets as text. */
  readonly body: string;
  /** What the page passed to `send`. */
  readonly onMessage?: (message: unknown) => void;
}

/** A webview beside the editor, made on first use, that shows the latest data it was given. */
export class Panel<Data> implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private data: Data | undefined;
  private readonly media: vscode.Uri;
  private readonly closed = new vscode.EventEmitter<void>();
  readonly onDidClose = this.closed.event;

  constructor(
    extension: vscode.Uri,
    private readonly options: PanelOptions,
  ) {
    this.media = vscode.Uri.joinPath(extension, "media");
  }

  show(data: Data): void {
    this.panel ??= this.create();
    this.panel.reveal(this.panel.viewColumn ?? vscode.ViewColumn.Beside);
    this.post(data);
  }

  /** Changes what an open panel shows, and leaves the focus where it is. */
  post(data: Data): void {
    this.data = data;
    void this.panel?.webview.postMessage(data);
  }

  dispose(): void {
    this.panel?.dispose();
    this.closed.dispose();
  }

  private create(): vscode.WebviewPanel {
    const panel = vscode.window.createWebviewPanel(this.options.id, this.options.title, vscode.ViewColumn.Beside, {
      enableScripts: true,
      enableForms: false,
      localResourceRoots: [this.media],
    });
    panel.onDidDispose(() => {
      this.panel = this.data = undefined;
      this.closed.fire();
    });
    panel.webview.onDidReceiveMessage((message: unknown) => {
      // The page starts afresh whenever its tab comes back into view, and then asks.
      if (message !== "ready") this.options.onMessage?.(message);
      else if (this.data !== undefined) this.post(this.data);
    });
    panel.webview.html = this.html(panel.webview);
    return panel;
  }

  private html(webview: vscode.Webview): string {
    const { title, page, body } = this.options;
    const nonce = randomUUID();
    const address = (file: string): vscode.Uri => webview.asWebviewUri(vscode.Uri.joinPath(this.media, file));
    return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'; base-uri 'none'; form-action 'none'">
  <link rel="stylesheet" href="${address("shared/panel.css")}">
  <link rel="stylesheet" href="${address(`${page}.css`)}">
  <title>${title}</title>
</head>
<body>
  ${body}
  <script nonce="${nonce}" src="${address("shared/panel.js")}"></script>
  <script nonce="${nonce}" src="${address(`${page}.js`)}"></script>
</body>
</html>`;
  }
}
