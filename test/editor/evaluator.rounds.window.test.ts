import assert from "node:assert/strict";
import { until, useWorkbench } from "./harness/window";

const files = {
  "scratch/skip.ts": `const kept: string[] = [];
for (const word of ["a", "", "<img src=x>", "stop", "b"]) {
  if (word === "") continue;
  if (word === "stop") break;
  kept.push(word);
}
`,
  "scratch/grid.ts": `let sum = 0;
for (let row = 1; row <= 500; row++) {
  for (const n of [row, 10]) {
    sum += n;
  }
}
`,
  "scratch/Chat.jsx": `import { useBus } from "not-installed";
export function Chat({ messages }) {
  const bus = useBus();
  let unread = 0;
  messages.forEach((message) => {
    if (!message.isRead) unread++;
    bus.emit(message.id);
  });
  return <p>{unread}</p>;
}
`,
  "scratch/Sum.vue": `<template><p>{{ sum }}</p></template>
<script setup>
let sum = 0;
for (const n of [4, 5]) sum += n;
</script>
`,
};

describe("the table of rounds in a window", () => {
  const bench = useWorkbench({ files });
  const press = (key) => bench().page.keyboard.press(key);
  const panel = () => bench().webview();
  const eventually = (read, expected) =>
    until(JSON.stringify(expected), async () => (assert.deepEqual(await read(), expected), true));
  const rows = async () => (await panel().locator("tr.round").allInnerTexts()).map((text) => text.replace(/\s+/g, " ").trim());
  const code = () => bench().page.locator(".editor-group-container .editor-instance .monaco-editor").first();
  const inline = () =>
    code()
      .locator(".view-line span")
      .evaluateAll((spans) =>
        spans
          .map((span) => getComputedStyle(span, "::after").content)
          .filter((text) => text.length > 2 && text[0] === '"')
          .map((text) => text.slice(1, -1).replaceAll("\u00A0", " "))
          .sort(),
      );
  const litLines = () =>
    code()
      .locator(".view-overlays > div")
      .evaluateAll((lines) =>
        lines
          .filter((line) => [...line.children].some((mark) => getComputedStyle(mark).borderLeftWidth === "3px"))
          .map((line) => line.offsetTop / line.offsetHeight + 1)
          .sort(),
      );
  const trace = async (file, text, heading) => {
    await bench().run("View: Focus First Editor Group");
    await bench().openAt(file, text);
    await bench().page.locator(".editor-instance .monaco-editor.focused").waitFor();
    await press("ControlOrMeta+Shift+Alt+Enter");
    await panel().locator("#heading", { hasText: heading }).waitFor();
    await panel().locator("tr.round:focus").waitFor();
  };

  it("opens by one key, marks what changed, says how rounds end and shows values as text", async () => {
    await trace("scratch/skip.ts", "kept.push", "for (const word");
    assert.deepEqual(await rows(), [
      "1 'a' [ 'a' ]",
      "2 '' [ 'a' ] continue",
      "3 '<img src=x>' [ 'a', '<img src=x>' ]",
      "4 'stop' [ 'a', '<img src=x>' ] break",
    ]);
    assert.deepEqual(await panel().locator("table mark").allInnerTexts(), ["'a'", "'<img src=x>'"]);
    assert.equal(await panel().locator("img").count(), 0);
    assert.match((await panel().locator("meta[http-equiv]").getAttribute("content"))!, /^default-src 'none'/);
  });

  it("lights the chosen round's lines and shows its values, by key and by mouse", async () => {
    await eventually(litLines, [3, 4, 5]);
    await eventually(inline, ["kept = [ 'a' ]", "round 1 of 4, word = 'a'"]);
    await press("ArrowDown");
    await eventually(litLines, [3]);
    await panel().locator("tr.round").nth(3).click();
    await eventually(litLines, [3, 4]);
    await eventually(inline, ["round 4 of 4, word = 'stop'"]);
  });

  it("takes its marks away and says so when the code is edited", async () => {
    await bench().run("View: Focus First Editor Group");
    await bench().goTo(3, 3);
    await bench().page.locator(".editor-instance .monaco-editor.focused").waitFor();
    await press(";");
    await panel().locator("#stale").waitFor();
    await eventually(litLines, []);
    await bench().run("File: Revert File");
  });

  it("opens inner loops from their round, and counts the middle of a long run", async () => {
    await trace("scratch/grid.ts", "for (let row", "for (let row");
    assert.deepEqual(await panel().locator(".remark").allInnerTexts(), ["⋯ 380 rounds not shown"]);
    for (const key of ["End", "ArrowRight", "ArrowRight", "ArrowDown"]) await press(key);
    await eventually(inline, ["round 2 of 2, n = 10, row = 500", "round 500 of 500", "sum = 130250"]);
    await eventually(litLines, [4]);
    for (const key of ["ArrowLeft", "ArrowLeft"]) await press(key);
    await eventually(litLines, [3, 4]);
    assert.equal(await panel().locator("table table").count(), 0);
  });

  it("makes up a sample, which can be edited, is remembered and can be made up again", async () => {
    const messages = () => panel().getByLabel("messages", { exact: true });
    const calls = () => panel().locator(".effects").allInnerTexts();
    await trace("scratch/Chat.jsx", "messages.forEach", "forEach");
    const madeUp = await calls();
    assert.ok(madeUp.length > 2);
    await messages().fill("[{ id: 77 }]");
    await press("Enter");
    await eventually(calls, ["bus.emit(77)"]);

    await trace("scratch/skip.ts", "for", "for (const word");
    await trace("scratch/Chat.jsx", "unread++", "forEach");
    assert.deepEqual([await messages().inputValue(), await calls()], ["[{ id: 77 }]", ["bus.emit(77)"]]);
    await panel().getByRole("button", { name: "Make Up Again" }).click();
    await eventually(calls, madeUp);
  });

  it("traces in a component, and leaves no marks when it is closed", async () => {
    await trace("scratch/Sum.vue", "for (const n", "for (const n");
    assert.deepEqual(await rows(), ["1 4 4", "2 5 9"]);
    await eventually(litLines, [4]);
    await bench()
      .page.locator(".tab", { hasText: "Unloop Rounds" })
      .getByRole("button", { name: /^Close/ })
      .click();
    await eventually(inline, []);
  });
});
