import assert from "node:assert/strict";
import path from "node:path";
import { CACHE } from "../../scripts/editor/tools";
import { until, useWorkbench } from "./harness/window";

const files = {
  "src/words.ts": `export function dropBlanks(words: string[]): void {
  for (let i = 0; i < words.length; i++) {
    if (words[i] === "") words.splice(i, 1);
  }
}

export function gaps(times: number[]): number[] {
  const out: number[] = [];
  for (let i = 1; i < times.length; i++) out.push(times[i] - times[i - 1]);
  return out;
}
`,
};

describe("comparing a loop and its rewrite in a window", () => {
  const bench = useWorkbench({ files, settings: { "unloop.evaluate.timeoutMs": 600_000 } });
  const notifies = (pattern) =>
    until(`a notification like ${pattern}`, async () => (await bench().notifications()).some((text) => pattern.test(text)));
  const AGREES = /^src\/words\.ts:9: The rewrite agrees with the loop on \d+ inputs\. This is a test, not a proof\.$/;

  it("runs from the palette", async () => {
    await bench().openAt("src/words.ts", "out.push");
    await bench().run("Unloop: Compare Loop and Rewrite");
    await notifies(AGREES);
    await bench().run("Notifications: Clear All Notifications");
  });

  it("runs from the link in the hover", async () => {
    await bench().openAt("src/words.ts", "for (let i = 1");
    assert.ok(!(await bench().notifications()).some((text) => AGREES.test(text)));
    await (await bench().hover("Compare loop and rewrite")).getByText("Compare loop and rewrite").click();
    await notifies(AGREES);
  });

  it("runs from the light bulb, and shows a difference beside the code", async () => {
    await bench().openAt("src/words.ts", "for (let i = 0");
    await bench().applyAction("Compare loop and rewrite");
    const report = bench().page.locator('.monaco-editor[data-uri^="unloop-comparison:"] .view-lines');
    await until("the report", async () =>
      /words = \[ '', '' \][^]*words is left as \[ '' \][^]*words is left as \[\]/.test(
        (await report.innerText()).replaceAll("\u00A0", " "),
      ),
    );
    await bench().page.screenshot({ path: path.join(CACHE, "compare.png") });
  });
});

describe("comparing in an untrusted workspace", () => {
  const bench = useWorkbench({ files, untrusted: true });

  it("is refused, with the reason", async () => {
    await bench().openAt("src/words.ts", "for (let i = 1");
    await bench().applyAction("Compare loop and rewrite");
    await until("the refusal", async () => (await bench().notifications()).some((text) => /untrusted workspace/.test(text)));
    assert.ok(!(await bench().notifications()).some((text) => /agrees/.test(text)));
  });
});
