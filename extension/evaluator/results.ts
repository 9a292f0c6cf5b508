import * as vscode from "vscode";
import { describeDoubt } from "../../server/evaluator/describe";
import type { RunAnswer } from "../../server/lsp/evaluate-protocol";
import { hoverFor } from "./hover";

export interface Result {
  readonly id: number;
  readonly document: vscode.TextDocument;
  readonly answer: RunAnswer;
  /** The selection that was evaluated. */
  readonly selection: vscode.Range;
  /** From each line that matters to the result, as it was, to where that line is now. Both 0-based. */
  readonly lines: Map<number, number>;
  /** The line that shows it, as it was. */
  readonly line: number;
}

const INLINE_LENGTH = 120;
const BLANK_OR_COMMENT = /^\s*(\/\/.*)?$/;

/** The results on show. One goes as soon as an edit could have changed it. */
export class Results implements vscode.Disposable {
  private results: Result[] = [];
  private nextId = 1;
  private readonly value = inlineStyle("textLink.foreground");
  private readonly failure = inlineStyle("editorError.foreground");
  private readonly ran = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new vscode.ThemeColor("editor.foldBackground"),
    overviewRulerColor: new vscode.ThemeColor("testing.iconPassed"),
    overviewRulerLane: vscode.OverviewRulerLane.Left,
  });
  private readonly removed = new vscode.EventEmitter<Result>();
  readonly onDidRemove = this.removed.event;
  private readonly watchers = new Map<Result, vscode.Disposable>();
  private readonly subscriptions = [
    vscode.workspace.onDidChangeTextDocument(
      (event) => event.contentChanges.length > 0 && this.remove((result) => !survives(result, event)),
    ),
    vscode.workspace.onDidCloseTextDocument((document) => this.remove((result) => result.document === document)),
    vscode.window.onDidChangeVisibleTextEditors(() => this.draw()),
  ];

  add(document: vscode.TextDocument, selection: vscode.Range, answer: RunAnswer): Result {
    const { start, end } = answer.range;
    const wanted = Math.min(Math.max(selection.end.line, start.line), end.line);
    const thrownAt = answer.frames.find(({ uri }) => uri === document.uri.toString());
    const line = thrownAt ? thrownAt.line - 1 : wanted;
    const lines = [...answer.lines, ...answer.doubtfulLines]
      .map((each) => each - 1)
      .concat(line, start.line, end.line, selection.start.line, selection.end.line);
    const result = { id: this.nextId++, document, answer, selection, line, lines: new Map(lines.map((each) => [each, each])) };
    this.remove(
      (other) =>
        other.document === document &&
        [lineNow(other, other.line), lineNow(other, other.answer.range.start.line)].some(
          (each) => each === line || each === start.line,
        ),
    );
    this.results.push(result);
    if (answer.files.length > 0)
      this.watchers.set(
        result,
        watchFiles(answer.files, () => this.remove((other) => other === result)),
      );
    this.draw();
    return result;
  }

  find(id: unknown): Result | undefined {
    return this.results.find((result) => result.id === id);
  }

  clear(): void {
    this.remove(() => true);
  }

  dispose(): void {
    this.clear();
    vscode.Disposable.from(this.value, this.failure, this.ran, this.removed, ...this.subscriptions).dispose();
  }

  private remove(isGone: (result: Result) => boolean): void {
    if (this.results.length === 0) return;
    const gone = this.results.filter(isGone);
    this.results = this.results.filter((result) => !gone.includes(result));
    for (const result of gone) {
      this.watchers.get(result)?.dispose();
      this.watchers.delete(result);
      this.removed.fire(result);
    }
    this.draw();
  }

  private draw(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const shown = this.results.filter(({ document }) => document === editor.document);
      // A table shows one of its rounds instead.
      const values = shown.filter(({ answer }) => answer.status === "value" && !answer.table);
      editor.setDecorations(this.value, values.map(decorationOf));
      editor.setDecorations(this.failure, shown.filter(({ answer }) => answer.status !== "value").map(decorationOf));
      const latest = shown.at(-1);
      const ran = latest && !latest.answer.table ? latest.answer.lines.map((line) => lineNow(latest, line - 1)) : [];
      editor.setDecorations(
        this.ran,
        ran.map((line) => new vscode.Range(line, 0, line, 0)),
      );
    }
  }
}

export function lineNow(result: Result, line: number): number {
  return result.lines.get(line) ?? line;
}

function inlineStyle(colour: string): vscode.TextEditorDecorationType {
  return vscode.window.createTextEditorDecorationType({
    after: { color: new vscode.ThemeColor(colour), margin: "0 0 0 2ch" },
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
  });
}

function decorationOf(result: Result): vscode.DecorationOptions {
  const { id, document, answer } = result;
  const { range, firstNonWhitespaceCharacterIndex: indent } = document.lineAt(lineNow(result, result.line));
  const output = answer.output.trim().replace(/\s*\n\s*/g, " ⏎ ");
  const value = answer.status === "value" ? `⇒ ${answer.summary}` : `✗ ${answer.summary}`;
  const parts = output === "" ? [value] : [...(answer.summary === "undefined" ? [] : [value]), `console: ${output}`];
  const text = [...parts.join(" · ").slice(0, 2 * INLINE_LENGTH + 2)];
  const shortened = text.length > INLINE_LENGTH ? `${text.slice(0, INLINE_LENGTH).join("")}…` : text.join("");
  const doubt = describeDoubt(
    answer.doubtfulLines.map((line) => lineNow(result, line - 1) + 1),
    true,
  );
  return {
    range: range.with(range.start.translate(0, indent)),
    hoverMessage: hoverFor(id, answer, (line) => lineNow(result, line - 1) + 1),
    renderOptions: {
      after: { contentText: doubt ? `${shortened} · ⚠ ${doubt}` : shortened },
    },
  };
}

/** Moves the result's lines along with an edit that cannot have changed it: one below its code, or of blank lines and comments. */
function survives(result: Result, { document, contentChanges }: vscode.TextDocumentChangeEvent): boolean {
  if (document !== result.document) return !result.answer.files.includes(document.uri.toString());
  const lastLine = [...result.lines.values()].reduce((a, b) => Math.max(a, b));
  const above = contentChanges.filter(({ range }) => range.start.line <= lastLine);
  const [change] = above;
  if (!change) return true;
  if (above.length > 1) return false;
  const { start, end } = change.range;
  const written = change.text.split("\n");
  const added = written.length - 1 - (end.line - start.line);
  const isBlank = (line: number): boolean => BLANK_OR_COMMENT.test(document.lineAt(line).text);
  // Whole lines put in or taken out leave the line after them as it was, and Enter at the end of a line leaves that line.
  const keepsLast = end.character === 0 && start.character === 0 && written.at(-1) === "";
  const keepsFirst =
    change.range.isEmpty && written.length > 1 && written[0]?.trim() === "" && start.character > 0 && isBlank(start.line + added);
  const first = start.line + Number(keepsFirst);
  const last = end.line - Number(keepsLast);
  if ([...result.lines.values()].some((line) => line >= first && line <= last)) return false;
  for (let line = first; line <= last + added; line++) if (!isBlank(line)) return false;
  for (const [then, now] of result.lines) if (now > last) result.lines.set(then, now + added);
  return true;
}

/** For changes made outside the editor, by a checkout say. */
function watchFiles(uris: readonly string[], changed: () => void): vscode.Disposable {
  const watcher = vscode.workspace.createFileSystemWatcher("**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs,json}", true);
  const check = (uri: vscode.Uri): unknown => uris.includes(uri.toString()) && changed();
  return vscode.Disposable.from(watcher.onDidChange(check), watcher.onDidDelete(check), watcher);
}
