import * as vscode from "vscode";
import { breachesOf, caveats, consequence, headline, sections } from "../../server/compare/describe";
import type { CompareAnswer } from "../../server/lsp/compare-protocol";

const ADDRESS = vscode.Uri.from({ scheme: "unloop-comparison", path: "/Unloop Comparison.txt" });

/** The latest difference, or what happens without each assumption, as a read-only text beside the code. It is too long for a notification, and worth copying. */
export class Report implements vscode.TextDocumentContentProvider, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  private readonly registration = vscode.workspace.registerTextDocumentContentProvider(ADDRESS.scheme, this);
  private text = "";
  readonly onDidChange = this.changed.event;

  provideTextDocumentContent(): string {
    return this.text;
  }

  async show(place: string, { comparison, fix, assumptions, preview = "" }: CompareAnswer): Promise<void> {
    const breaches = breachesOf(comparison).map((breach) => {
      const parts = breach.difference ? sections(breach.difference, fix) : [];
      const lines = parts.flatMap(([title, texts]) => texts.map((text, at) => `${(at > 0 ? "" : `${title}:`).padEnd(9)}${text}`));
      return [`Assumes: ${breach.assumption}`, [consequence(breach), ...lines]] as const;
    });
    const parts = [
      ...(comparison.result === "differs"
        ? [...sections(comparison.difference, fix), ["Assumes", assumptions] as const]
        : breaches),
      ["New code", preview.split(/\r?\n/)] as const,
    ];
    const blocks = parts
      .filter(([, lines]) => lines.length > 0)
      .map(([title, lines]) => [title, ...lines.map((line) => `  ${line}`)].join("\n"));
    this.text = `${[`${place}\n${headline(comparison, fix)}`, ...blocks, ...caveats(comparison, assumptions)].join("\n\n")}\n`;
    this.changed.fire(ADDRESS);
    await vscode.window.showTextDocument(ADDRESS, { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true, preview: true });
  }

  dispose(): void {
    this.registration.dispose();
    this.changed.dispose();
  }
}
