import assert from "node:assert/strict";
import * as vscode from "vscode";
import { closeEditors, rangeOfText, show, until } from "./harness/host";

async function evaluateAt(editor, text, { select = false } = {}) {
  const { start, end } = rangeOfText(editor.document, text);
  editor.selection = new vscode.Selection(start, select ? end : start);
  return vscode.commands.executeCommand("unloop.evaluate");
}

describe("the evaluator's commands", () => {
  afterEach(closeEditors);

  it("evaluates the unsaved text, also of an imported file", async () => {
    const rate = await show("scratch/rate.ts", "export const rate = 2;\n");
    await rate.edit((edit) => edit.replace(rangeOfText(rate.document, "2"), "3"));
    const editor = await show(
      "scratch/price.ts",
      `import { rate } from "./rate.js";\nconsole.log("never");\nconst price = rate * 10;\n`,
    );
    await editor.edit((edit) => edit.replace(rangeOfText(editor.document, "10"), "100"));
    const { summary, lines, output } = await evaluateAt(editor, "const price");
    assert.deepEqual({ summary, lines, output }, { summary: "300", lines: [1, 3], output: "" });
  });

  it("evaluates a selection in an untitled document, with the library in scope", async () => {
    const document = await vscode.workspace.openTextDocument({
      language: "javascript",
      content: "console.log(range(0, 3).sum());",
    });
    const editor = await vscode.window.showTextDocument(document);
    await vscode.extensions.getExtension("unloop.unloop")!.activate();
    assert.equal((await evaluateAt(editor, "range(0, 3)", { select: true })).summary, "Stream [ 0, 1, 2 ]");
  });

  it("takes its limits from the settings, and outlives the code", async () => {
    const editor = await show("scratch/wild.ts", "while (true) {}\nprocess.exit(4);\n1 + 1;\n");
    const settings = vscode.workspace.getConfiguration("unloop.evaluate");
    await settings.update("timeoutMs", 300, vscode.ConfigurationTarget.Global);
    try {
      assert.match((await evaluateAt(editor, "while")).summary, /time limit of 300 ms/);
    } finally {
      await settings.update("timeoutMs", undefined, vscode.ConfigurationTarget.Global);
    }
    assert.match((await evaluateAt(editor, "process")).summary, /exited with code 4/);
    assert.equal((await evaluateAt(editor, "1 + 1")).summary, "2");
  });

  it("drops a run whose code is edited, and ends its process", async () => {
    const code = `for (require("fs").writeFileSync(__filename + ".pid", String(process.pid)); ; );\n`;
    const editor = await show("scratch/spin.cjs", code);
    const running = evaluateAt(editor, "for");
    const pidFile = vscode.Uri.file(`${editor.document.fileName}.pid`);
    const pid = await until("the code to start", async () => Number(String(await vscode.workspace.fs.readFile(pidFile))));
    await editor.edit((edit) => edit.insert(new vscode.Position(0, 0), "// "));
    assert.equal(await running, undefined);
    assert.throws(() => process.kill(pid, 0), /ESRCH/);
  });
});
