import assert from "node:assert/strict";
import { until, useWorkbench } from "./harness/window";

const files = {
  "scratch/values.ts": `const times = [0, 3, 12];
console.log("never");

const doubled = times.map((t) => t * 2);
const sly = "\`\`\`\\n[click](command:workbench.action.quit)";
const broken = times.map((t) => {
  throw new RangeError("no " + t);
});
`,
  "scratch/gaps.ts": `export function gaps(xs: number[]) {
  return xs.slice(1).map((x, i) => x - xs[i]);
}
`,
  "scratch/spin.ts": "while (true) {}\n",
  "scratch/chain.ts": `const groups = stream(["a", "<img src=x>", "b", "c"])
  .filter((word) => word !== "b")
  .chunks(2)
  .toArray();
`,
};

describe("the evaluator in a window", () => {
  const bench = useWorkbench({ files, settings: { "unloop.evaluate.timeoutMs": 600_000 } });
  const press = (key) => bench().page.keyboard.press(key);
  const editorHasFocus = () => bench().page.locator(".editor-instance .monaco-editor.focused").waitFor();
  const typeAt = async (line, column, key) => {
    const before = await bench().visibleText();
    // A key is lost if it comes while the focus is on its way back from the palette.
    await until(`${key} to be typed`, async () => {
      await bench().goTo(line, column);
      if ((await bench().visibleText()) !== before) return true;
      await editorHasFocus();
      await press(key);
      await bench().page.waitForTimeout(500);
      return (await bench().visibleText()) !== before;
    });
  };
  const shows = (...expected) =>
    until(`the inline values ${expected}`, async () => {
      assert.deepEqual((await bench().inlineValues()).sort(), expected);
      return true;
    });

  it("shows a value on its line, by key, and the lines that ran on hover", async () => {
    await bench().openAt("scratch/values.ts", "const doubled");
    await bench().run("Unloop: Evaluate");
    await shows("⇒ [ 0, 6, 24 ]");
    await bench().run("Unloop: Clear Results");
    await shows();
    await press("ControlOrMeta+Alt+Enter");
    await shows("⇒ [ 0, 6, 24 ]");
    await bench().hover("Ran lines 1, 4.");
  });

  it("copies the value from the hover", async () => {
    await bench().page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    await (await bench().hover("Copy")).getByText("Copy", { exact: true }).click();
    await until("the clipboard", async () => (await bench().page.evaluate("navigator.clipboard.readText()")) === "[ 0, 6, 24 ]");
    await bench().run("View: Focus Active Editor Group");
  });

  it("keeps a result while blank lines are added, and drops it when its code is edited", async () => {
    await typeAt(3, 1, "Enter");
    await until("the new line", async () => (await bench().visibleText()).includes("\n\n\nconst doubled"));
    await bench().goTo(5);
    await bench().hover("Ran lines 1, 5.");
    await press("Escape");
    await typeAt(1, "const times = [".length + 1, "1");
    await shows();
    await bench().run("File: Revert File");
  });

  it("shows a value as text, whatever is in it", async () => {
    await bench().openAt("scratch/values.ts", "const sly");
    await bench().run("Unloop: Evaluate");
    assert.deepEqual(await (await bench().hover("click")).locator("a").allInnerTexts(), ["Copy", "Open in Editor"]);
    await bench().run("Unloop: Clear Results");
  });

  it("shows an error at the line that threw", async () => {
    await bench().openAt("scratch/values.ts", "const broken");
    await bench().run("Unloop: Evaluate");
    await shows("✗ RangeError: no 0");
    await bench().goTo(7, 4);
    await bench().hover("scratch/values.ts:7");
    await press("Escape");
  });

  it("asks for a parameter with a sample, and remembers the answer", async () => {
    const input = bench().page.locator(".quick-input-box input");
    const prompt = bench().page.locator(".quick-input-title", { hasText: "gaps needs xs: number[]" });
    await bench().openAt("scratch/gaps.ts", "return");
    await bench().run("Unloop: Evaluate");
    await prompt.waitFor();
    assert.equal(await input.inputValue(), "[1, 2, 5]");
    await input.fill("[1, 4, 9]");
    await press("Enter");
    await shows("⇒ [ 3, 5 ]");

    await bench().run("Unloop: Clear Results");
    await shows();
    await bench().run("Unloop: Evaluate");
    await shows("⇒ [ 3, 5 ]");

    await (await bench().hover("Change Arguments")).getByText("Change Arguments").click();
    await prompt.waitFor();
    assert.equal(await input.inputValue(), "[1, 4, 9]");
    await input.fill("[0, 7]");
    await press("Enter");
    await shows("⇒ [ 7 ]");
  });

  it("shows progress for a slow run, and cancels it by button or by Escape", async () => {
    const progress = bench().page.locator(".notification-list-item", { hasText: "Unloop is evaluating" });
    await bench().openAt("scratch/spin.ts", "while");
    const byEscape = async () => {
      await bench().run("View: Focus Active Editor Group");
      await editorHasFocus();
      await press("Escape");
    };
    for (const cancel of [() => progress.getByRole("button", { name: "Cancel" }).click(), byEscape]) {
      await bench().run("Unloop: Evaluate");
      // A workbench under test shows no toasts, only the list.
      await bench().run("Notifications: Show Notifications");
      await progress.waitFor();
      await cancel();
      await shows("✗ Cancelled.");
      await progress.waitFor({ state: "hidden" });
      await bench().run("Unloop: Clear Results");
      await shows();
    }
  });

  it("draws a pipeline in a panel that works by keyboard and shows values as text", async () => {
    await bench().openAt("scratch/chain.ts", ".chunks");
    await bench().run("Unloop: Trace Pipeline");
    const panel = bench().webview();
    await panel.locator(".item:focus").waitFor();
    assert.deepEqual((await panel.locator("h2").allInnerTexts()).slice(1), [
      `.filter((word) => word !== "b")`,
      ".chunks(2)",
      ".toArray()",
    ]);
    assert.match(await panel.locator(".figures").nth(1).innerText(), /^3 items, [\d.]+ ms$/);
    assert.deepEqual(await panel.locator(".dropped").allInnerTexts(), ["'b'"]);
    assert.equal(await panel.locator("img").count(), 0);
    assert.match((await panel.locator("meta[http-equiv]").getAttribute("content"))!, /^default-src 'none'/);

    for (const key of ["ArrowDown", "ArrowRight", "ArrowRight"]) await press(key);
    assert.equal(await panel.locator("#detail").innerText(), "[ 'a', '<img src=x>' ], from 2 items");
    assert.equal(await panel.locator(".item.related").count(), 6);
    assert.equal((await panel.locator("path.related").getAttribute("d"))!.match(/M/g)!.length, 5);

    await bench().page.locator(".view-line", { hasText: "toArray" }).click();
    await typeAt(1, 1, "x");
    await panel.locator("#stale").waitFor();
  });
});
