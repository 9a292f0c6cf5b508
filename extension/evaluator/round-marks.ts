import * as vscode from "vscode";
import { describeEnd } from "../../server/evaluator/describe";
import type { LoopTable, Round } from "../../server/evaluator/types";
import { lineNow, type Result } from "./results";

export interface ChosenRound {
  readonly result: Result;
  /** The round, after the rounds that it lies in. */
  readonly rounds: readonly { readonly table: LoopTable; readonly round: Round }[];
}

/** Shows one round in the editor: the lines that ran, and each variable beside a line that names it. */
export class RoundMarks implements vscode.Disposable {
  private chosen: ChosenRound | undefined;
  private readonly ran = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new vscode.ThemeColor("editor.foldBackground"),
    // High-contrast themes have no such background.
    borderColor: new vscode.ThemeColor("focusBorder"),
    borderStyle: "solid",
    borderWidth: "0 0 0 3px",
  });
  private readonly values = vscode.window.createTextEditorDecorationType({ after: { margin: "0 0 0 2ch" } });
  private readonly subscription = vscode.window.onDidChangeVisibleTextEditors(() => this.draw());

  show(chosen: ChosenRound | undefined): void {
    this.chosen = chosen;
    this.draw();
    const innermost = chosen?.rounds.at(-1);
    if (!chosen || !innermost) return;
    const line = lineNow(chosen.result, (innermost.round.lines[0] ?? innermost.table.line) - 1);
    const editor = vscode.window.visibleTextEditors.find(({ document }) => document === chosen.result.document);
    editor?.revealRange(new vscode.Range(line, 0, line, 0), vscode.TextEditorRevealType.InCenterIfOutsideViewport);
  }

  dispose(): void {
    vscode.Disposable.from(this.ran, this.values, this.subscription).dispose();
  }

  private draw(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const chosen = editor.document === this.chosen?.result.document ? this.chosen : undefined;
      const endOf = (line: number): vscode.Range => {
        const { end } = editor.document.lineAt(lineNow(chosen!.result, line - 1)).range;
        return new vscode.Range(end, end);
      };
      editor.setDecorations(this.ran, chosen?.rounds.at(-1)?.round.lines.map(endOf) ?? []);
      editor.setDecorations(
        this.values,
        [...(chosen ? notesByLine(chosen) : [])].map(([line, notes]) => {
          const color = new vscode.ThemeColor(
            notes.some(({ isChanged }) => isChanged) ? "textLink.foreground" : "descriptionForeground",
          );
          return {
            range: endOf(line),
            renderOptions: { after: { contentText: notes.map(({ text }) => text).join(", "), color } },
          };
        }),
      );
    }
  }
}

interface Note {
  readonly text: string;
  readonly isChanged: boolean;
}

function notesByLine({ rounds }: ChosenRound): Map<number, Note[]> {
  const notes = new Map<number, Note[]>();
  const add = (line: number, text: string, isChanged = false): unknown =>
    notes.set(line, [...(notes.get(line) ?? []), { text, isChanged }]);
  for (const [depth, { table, round }] of rounds.entries()) {
    add(table.line, `round ${round.round} of ${table.total}`);
    if (depth < rounds.length - 1) continue;
    for (const name of table.columns.filter((each) => Object.hasOwn(round.cells, each))) {
      const { brief, full } = round.cells[name]!;
      const isChanged = round.changed.includes(name);
      const lines = (Object.hasOwn(table.mentions, name) ? table.mentions[name]! : []).filter(
        (line) => line === table.line || round.lines.includes(line),
      );
      const line = isChanged ? (lines.at(-1) ?? table.line) : lines[0];
      if (line !== undefined) add(line, `${name} = ${(brief ?? full).join("")}`, isChanged);
    }
    if (round.detail !== undefined && round.end !== "throw") add(round.lines.at(-1) ?? table.line, describeEnd(round), true);
  }
  return notes;
}
