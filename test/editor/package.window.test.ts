import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { ROOT } from "../../scripts/editor/tools";
import { until, useWorkbench } from "./harness/window";

/** Compiles the project as its owner would, and runs it. */
function buildAndRun(folder: string) {
  execFileSync(process.execPath, [path.join(ROOT, "node_modules/typescript/bin/tsc")], { cwd: folder, stdio: "inherit" });
  return execFileSync(process.execPath, ["dist/main.js"], { cwd: folder, encoding: "utf8" });
}

describe("the installed package on the demo", () => {
  const bench = useWorkbench();
  let originalOutput: string;
  before(() => {
    originalOutput = buildAndRun(bench().folder);
  });

  it("marks the loop and explains it on hover", async () => {
    await bench().openAt("src/timeline.ts", "for (const message");
    await bench().page.locator(".squiggly-info").waitFor();
    const hover = await bench().hover("Example:");
    assert.match(await hover.innerText(), /grouping[^]*bursts[^]*splitWhen\(\s*messages/i);
    await bench().page.keyboard.press("Escape");
  });

  it("rewrites it from the light bulb", async () => {
    await bench().applyAction("Rewrite with");
    await until("the rewrite", async () => (await bench().visibleText()).includes("splitWhen("));
    await bench().page.locator(".squiggly-info").waitFor({ state: "detached" });
    await bench().page.keyboard.press("ControlOrMeta+S");
    await until("the save", () => bench().onDisk("src/timeline.ts").includes("splitWhen("));
  });

  it("shows the rewritten code's value inline", async () => {
    await bench().openAt("src/timeline.ts", "toBursts(morning)");
    await bench().run("Unloop: Evaluate");
    await until("the inline value", async () =>
      /Build is red.*Looking.*\], \[.*Fixed/.test((await bench().inlineValues()).join()),
    );
  });

  it("lists the workspace's idioms in the Problems panel", async () => {
    await bench().run("Unloop: Find Idioms in Workspace");
    await until("the summary", async () => (await bench().notifications()).some((text) => text.includes("found 4 idioms")));
    await bench()
      .page.locator(".markers-panel .monaco-list-row", { hasText: /presence\.ts.*moves the later items/ })
      .waitFor();
  });

  it("changes nothing when the preview is discarded", async () => {
    await bench().run("Unloop: Fix Safe Loops in Workspace");
    await bench().page.locator(".bulk-edit-panel .monaco-list-row", { hasText: "presence.ts" }).waitFor();
    await bench().page.locator(".bulk-edit-panel").getByRole("button", { name: "Discard" }).click();
    await bench().page.locator(".bulk-edit-panel .monaco-list-row").first().waitFor({ state: "hidden" });
    assert.doesNotMatch(bench().onDisk("src/presence.ts"), /removeIf/);
    assert.ok(!fs.existsSync(path.join(bench().folder, "src/unloop/remove-if.ts")));
  });

  it("fixes the ticked files through the preview, and the project builds and prints the same", async () => {
    await bench().run("Unloop: Fix Safe Loops in Workspace");
    await bench().page.locator(".bulk-edit-panel .monaco-list-row", { hasText: "presence.ts" }).waitFor();
    await bench().page.locator(".bulk-edit-panel .monaco-list-row", { hasText: "history.ts" }).getByRole("checkbox").uncheck();
    await bench().page.locator(".bulk-edit-panel").getByRole("button", { name: "Apply" }).click();
    await until("the summary", async () =>
      (await bench().notifications()).some((text) => text.includes("rewrote 2 loops in 2 files")),
    );
    await until(
      "the save",
      () => /removeIf/.test(bench().onDisk("src/presence.ts")) && /mapPairs/.test(bench().onDisk("src/activity.ts")),
    );
    assert.match(bench().onDisk("src/history.ts"), /while \(cursor/);
    assert.equal(buildAndRun(bench().folder), originalOutput);
  });
});

describe("the installed package on a Vue component", () => {
  const MARKUP = `<template>\n  <li v-for="wait in waits">for (😀) {{ wait }}</li>\n</template>\n\n<script setup lang="ts">\n`;
  const SCRIPT = `const minutes = [0, 2, 30];
const waits: number[] = [];
for (let i = 1; i < minutes.length; i++) {
  waits.push(minutes[i] - minutes[i - 1]);
}
</script>
`;
  const bench = useWorkbench({ files: { "src/Waits.vue": MARKUP + SCRIPT } });

  it("marks, explains and rewrites a loop, and leaves the markup alone", async () => {
    await bench().openAt("src/Waits.vue", "for (let");
    await bench().page.locator(".squiggly-info").waitFor();
    await bench().hover("mapPairs(");
    await bench().page.keyboard.press("Escape");
    await bench().applyAction("Rewrite with mapPairs");
    await bench().page.locator(".squiggly-info").waitFor({ state: "detached" });
    await bench().page.keyboard.press("ControlOrMeta+S");
    await until("the save", () => bench().onDisk("src/Waits.vue").includes("mapPairs(minutes"));
    assert.ok(bench().onDisk("src/Waits.vue").startsWith(`${MARKUP}import { mapPairs } from "./unloop/map-pairs`));
    assert.match(bench().onDisk("src/unloop/map-pairs.ts"), /export function mapPairs/);
  });

  it("evaluates the rewritten line", async () => {
    await bench().openAt("src/Waits.vue", "mapPairs(minutes");
    await bench().run("Unloop: Evaluate");
    await until("the inline value", async () => (await bench().inlineValues()).join().includes("[ 2, 28 ]"));
  });
});

describe("the installed package in an untrusted workspace", () => {
  const RUNS = 'import fs from "node:fs";\nfs.writeFileSync(new URL("ran.txt", import.meta.url), "");\n';
  const bench = useWorkbench({ untrusted: true, files: { "runs.mjs": RUNS } });

  it("still marks and explains loops", async () => {
    await bench().page.locator(".statusbar-item", { hasText: "Restricted Mode" }).waitFor();
    await bench().openAt("src/presence.ts", "for (let i = 0");
    await bench().page.locator(".squiggly-warning").waitFor();
    await bench().hover("Goes wrong:");
    await bench().page.keyboard.press("Escape");
  });

  it("does not evaluate, and says why", async () => {
    await bench().openAt("runs.mjs", "fs.write");
    await bench().run("Unloop: Evaluate");
    await until("the refusal", async () => (await bench().notifications()).some((text) => /trust/i.test(text)));
    assert.ok(!fs.existsSync(path.join(bench().folder, "ran.txt")));
  });
});
