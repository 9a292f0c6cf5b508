import * as vscode from "vscode";
import { describeStage } from "../../server/evaluator/describe";
import { Panel } from "./panel";
import type { Result } from "./results";

const BODY = `<header>
    <span id="place" class="muted"></span> <code id="outcome"></code>
    <p id="stale" class="warning" role="status" hidden>This trace may be out of date. Trace again to renew it.</p>
  </header>
  <main><div id="board"><svg id="links" aria-hidden="true"></svg><div id="stages"></div></div></main>
  <footer><code id="detail"></code><span class="muted">↑ ↓ move within a stage. ← → follow an item from stage to stage.</span></footer>`;

/** The one panel that shows the latest trace of a pipeline. */
export class TracePanel implements vscode.Disposable {
  private readonly panel: Panel<object>;
  private shown: Result | undefined;

  constructor(extension: vscode.Uri) {
    this.panel = new Panel(extension, { id: "unloop.trace", title: "Unloop Trace", page: "trace/trace", body: BODY });
  }

  show(result: Result): void {
    this.shown = result;
    this.panel.show(pageData(result, false));
  }

  markStale(result: Result): void {
    if (this.shown === result) this.panel.post(pageData(result, true));
  }

  dispose(): void {
    this.panel.dispose();
  }
}

function pageData({ id, document, answer }: Result, isStale: boolean): object {
  return {
    id,
    isStale,
    place: `${vscode.workspace.asRelativePath(document.uri)}:${answer.range.start.line + 1}`,
    outcome: answer.summary,
    hasFailed: answer.status !== "value",
    stages: answer.trace?.map((stage) => ({ ...stage, figures: describeStage(stage) })),
  };
}
