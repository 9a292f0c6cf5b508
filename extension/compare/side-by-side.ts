import * as vscode from "vscode";
import { caveats, headline, pictureHeadline } from "../../server/compare/describe";
import type { Picture } from "../../server/compare/types";
import type { CompareAnswer } from "../../server/lsp/compare-protocol";
import { Panel } from "../evaluator/panel";

const BODY = `<header>
    <span id="place" class="muted"></span>
    <h1 id="verdict" role="status"></h1>
    <p id="stale" class="warning" role="status" hidden>The file has changed since this ran.</p>
  </header>
  <main>
    <section><h2 id="source"></h2><ol id="items"></ol><div id="others"></div></section>
    <div id="sides"></div>
  </main>
  <footer id="notes" class="muted"></footer>`;

/** The panel that shows a loop beside its rewrite or its fix, on one input. */
export class SideBySide implements vscode.Disposable {
  private readonly panel: Panel<object>;
  private watching: vscode.Disposable | undefined;

  constructor(extension: vscode.Uri) {
    this.panel = new Panel(extension, {
      id: "unloop.sideBySide",
      title: "Unloop Side by Side",
      page: "compare/sides",
      body: BODY,
    });
  }

  show(uri: vscode.Uri, place: string, answer: CompareAnswer, picture: Picture): void {
    const { comparison, fix, family, assumptions, code } = answer;
    const isBug = fix === "bug";
    const data = {
      ...picture,
      place,
      verdict: pictureHeadline(picture, fix),
      sides: [
        { title: "Your loop", code: code?.loop },
        { title: isBug ? "With the fix" : "The rewrite", code: code?.rewrite },
      ],
      // What a loop that removes leaves behind, it has skipped.
      words: {
        lost: isBug ? "lost" : "missing",
        extra: isBug && family === "removal" ? "skipped" : "extra",
        wrong: isBug ? "wrong" : "differs",
      },
      notes: [
        ...(picture.agrees ? [headline(comparison, fix), ...caveats(comparison, [])] : []),
        ...(assumptions.length > 0 ? [`It assumes: ${assumptions.join("; ")}.`] : []),
        "The input is made up, and functions from outside the loop are stand-ins.",
      ].join(" "),
    };
    this.panel.show(data);
    this.watching?.dispose();
    this.watching = vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length === 0 || document.uri.toString() !== uri.toString()) return;
      this.watching?.dispose();
      this.panel.post({ ...data, isStale: true });
    });
  }

  dispose(): void {
    this.watching?.dispose();
    this.panel.dispose();
  }
}
