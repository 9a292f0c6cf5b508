import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import * as vscode from "vscode";
import { BACKWARD_SPLICE, FILTER, PAIRS, PAIRS_HEADER, SKIPPING_SPLICE } from "../lsp/samples";
import { closeEditors, inWorkspace, rangeOfText, show, until, writeFile } from "./harness/host";

const { executeCommand } = vscode.commands;

function marks(uri: vscode.Uri, count: number) {
  return until(`${count} marks in ${uri.path}`, () => {
    const diagnostics = vscode.languages.getDiagnostics(uri).filter(({ source }) => source === "unloop");
    return diagnostics.length === count && diagnostics;
  });
}

function action(document: vscode.TextDocument, title: RegExp) {
  return until(`an action like ${title}`, async () => {
    const range = rangeOfText(document, "for (");
    const actions = await executeCommand<vscode.CodeAction[]>("vscode.executeCodeActionProvider", document.uri, range);
    return actions.find((offered) => title.test(offered.title));
  });
}

function run({ command }: vscode.CodeAction) {
  return executeCommand(command!.command, ...command!.arguments!);
}

async function hoverText(document: vscode.TextDocument, text: string) {
  const hovers = await executeCommand<vscode.Hover[]>(
    "vscode.executeHoverProvider",
    document.uri,
    rangeOfText(document, text).start,
  );
  return hovers.flatMap(({ contents }) => contents.map((content) => (content as vscode.MarkdownString).value)).join("\n");
}

/** The language server is a child of this very process. */
function serverProcessId() {
  const listing =
    process.platform === "win32"
      ? execFileSync("powershell", [
          "-Command",
          'Get-CimInstance Win32_Process | % { "$($_.ParentProcessId) $($_.ProcessId) $($_.CommandLine)" }',
        ])
      : execFileSync("ps", ["-A", "-ww", "-o", "ppid=", "-o", "pid=", "-o", "args="]);
  return Number(new RegExp(`^\\s*${process.pid}\\s+(\\d+)\\s.*unloop\\.cjs"? lsp`, "m").exec(listing.toString())?.[1]);
}

describe("loops in the editor", () => {
  afterEach(closeEditors);

  it("marks a header as it is typed", async () => {
    const editor = await show("src/typed.ts", "");
    await editor.edit((builder) => builder.insert(new vscode.Position(0, 0), PAIRS.replace("  for", '  void "😀"; for')));
    const [mark] = await marks(editor.document.uri, 1);
    assert.equal(editor.document.getText(mark!.range), PAIRS_HEADER);
    assert.equal(mark!.severity, vscode.DiagnosticSeverity.Information);
    await editor.edit((builder) => builder.delete(rangeOfText(editor.document, "times[i - 1]")));
    await marks(editor.document.uri, 0);
  });

  it("rewrites as one undo step, with the library on disk", async () => {
    const { document } = await show("src/undone.ts", PAIRS);
    await run(await action(document, /^Rewrite with .*mapPairs/));
    assert.match(document.getText(), /^import .*unloop\/map-pairs\.js[^]*mapPairs\(times/);
    assert.ok(fs.existsSync(inWorkspace("src/unloop/map-pairs.ts")));
    assert.match(await hoverText(document, "mapPairs("), /— Unloop/);
    await executeCommand("undo");
    await until("the loop to come back", () => document.getText() === PAIRS);
  });

  it("does not apply an action that an edit has overtaken", async () => {
    const editor = await show("src/stale.ts", PAIRS);
    const rewrite = await action(editor.document, /^Rewrite/);
    await editor.edit((builder) => builder.insert(new vscode.Position(0, 0), "\n"));
    await run(rewrite);
    assert.equal(editor.document.getText(), `\n${PAIRS}`);
  });

  it("works in an untitled document", async () => {
    const document = await vscode.workspace.openTextDocument({ language: "typescript", content: BACKWARD_SPLICE });
    await vscode.window.showTextDocument(document);
    await marks(document.uri, 1);
    await run(await action(document, /^Ignore this loop/));
    await marks(document.uri, 0);
  });

  it("gives a hint a hover and a light bulb, but no mark", async () => {
    const { document } = await show("src/hint.ts", FILTER + SKIPPING_SPLICE);
    const [mark] = await marks(document.uri, 1);
    assert.equal(mark!.severity, vscode.DiagnosticSeverity.Warning);
    assert.match(await hoverText(document, "for ("), /numbers\.filter/);
    await action(document, /^Rewrite with filter/);
  });

  it("fixes all safe loops from the palette", async () => {
    const { document } = await show("src/all.ts", PAIRS + BACKWARD_SPLICE + SKIPPING_SPLICE);
    await executeCommand("unloop.fixFile");
    assert.match(document.getText(), /mapPairs[^]*removeIf\(values[^]*words\.splice/);
  });

  for (const [index, kinds] of [
    ["source.fixAll.unloop"],
    ["source.fixAll", "source.fixAll.unloop"],
    ["source.fixAll"],
  ].entries()) {
    const isAsked = kinds.includes("source.fixAll.unloop");
    it(`fixes ${isAsked ? "safe loops" : "nothing"} on saving with ${kinds.join(" and ")}`, async () => {
      const settings = vscode.workspace.getConfiguration("editor");
      await settings.update("codeActionsOnSave", Object.fromEntries(kinds.map((kind) => [kind, "explicit"])));
      try {
        const editor = await show(`src/saved${index}.ts`, "");
        await editor.edit((builder) => builder.insert(new vscode.Position(0, 0), BACKWARD_SPLICE));
        await marks(editor.document.uri, 1);
        await executeCommand("workbench.action.files.save");
        assert.match(fs.readFileSync(editor.document.fileName, "utf8"), isAsked ? /removeIf\(values/ : /values\.splice/);
      } finally {
        await settings.update("codeActionsOnSave", undefined);
      }
    });
  }

  it("applies settings at once", async () => {
    const { document } = await show("src/configured.ts", PAIRS);
    await marks(document.uri, 1);
    await vscode.workspace.getConfiguration("unloop").update("severity", { lookahead: "off" });
    await marks(document.uri, 0);
    await vscode.workspace.getConfiguration("unloop").update("severity", undefined);
    await marks(document.uri, 1);
  });

  it("finds idioms in closed files, and withdraws them when their folder is deleted", async () => {
    const uri = writeFile("src/old/closed.ts", SKIPPING_SPLICE);
    await until("the search to reach the new file", async () => {
      await executeCommand("unloop.findInWorkspace");
      return vscode.languages.getDiagnostics(uri).length === 1;
    });
    await vscode.workspace.fs.delete(vscode.Uri.file(path.dirname(uri.fsPath)), { recursive: true });
    await marks(uri, 0);
  });

  it("restarts a server that has crashed", async () => {
    const editor = await show("src/crash.ts", PAIRS);
    await marks(editor.document.uri, 1);
    const crashed = serverProcessId();
    process.kill(crashed, "SIGKILL");
    await until("a new server", () => ![crashed, NaN].includes(serverProcessId()));
    await editor.edit((builder) => builder.insert(new vscode.Position(0, 0), BACKWARD_SPLICE));
    await marks(editor.document.uri, 2);
    await run(await action(editor.document, /^Rewrite with removeIf/));
    await marks(editor.document.uri, 1);
  });

  it("has a working server after restarting one that is busy, or that answers nothing", async () => {
    const many = Array.from({ length: 1000 }, (_, index) => PAIRS.replace("gaps", `gaps${index}`)).join("");
    const hindrances = [
      async () => {
        await show("src/many.ts", many);
        executeCommand("unloop.fixFile").then(undefined, () => {});
      },
      // Windows cannot suspend a process.
      ...(process.platform === "win32" ? [] : [() => process.kill(serverProcessId(), "SIGSTOP")]),
    ];
    for (const [index, hinder] of hindrances.entries()) {
      await hinder();
      const old = serverProcessId();
      await executeCommand("unloop.restartServer");
      await closeEditors();
      fs.rmSync(inWorkspace("src/many.ts"), { force: true });
      await until("the old server to end", () => ![old, NaN].includes(serverProcessId()));
      const { document } = await show(`src/restarted${index}.ts`, BACKWARD_SPLICE);
      await marks(document.uri, 1);
      await run(await action(document, /^Rewrite with removeIf/));
      await marks(document.uri, 0);
    }
  });

  it("registers every command that the manifest lists", async () => {
    const { contributes } = vscode.extensions.getExtension("unloop.unloop")!.packageJSON;
    const registered = await vscode.commands.getCommands();
    assert.deepEqual(
      contributes.commands.filter(({ command }: { command: string }) => !registered.includes(command)),
      [],
    );
  });
});
