import assert from "node:assert/strict";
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
  "src/chat.js": `export function bursts(posts) {
  const groups = [];
  for (const post of posts) {
    const last = groups[groups.length - 1];
    if (last && last[0].author === post.author) last.push(post);
    else groups.push([post]);
  }
  return groups;
}

export function days(messages) {
  const groups = [];
  let current = [];
  for (const message of messages) {
    if (current.length > 0 && current[0].day !== message.day) {
      groups.push(current);
      current = [];
    }
    current.push(message);
  }
  return groups;
}
`,
  "src/markup.ts": `export function dropTags(parts: { html: string }[]): void {
  for (let i = 0; i < parts.length; i++) {
    if (parts[i].html === "b<img src=x>") parts.splice(i, 1);
  }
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
  });
});

describe("a loop side by side with its rewrite, in a window", () => {
  const bench = useWorkbench({ files, settings: { "unloop.evaluate.timeoutMs": 600_000 } });
  const page = () => bench().webview();
  const texts = (selector: string) => page().locator(selector).allTextContents();
  const openBeside = async (file: string, at: string) => {
    await bench().run("View: Focus First Editor Group");
    await bench().openAt(file, at);
  };
  const follow = async (file: string, at: string, link: string, shows: string) => {
    await openBeside(file, at);
    await (await bench().hover(link)).getByText(link, { exact: true }).click();
    await page().locator("#place", { hasText: shows }).waitFor();
  };

  it("draws the items and the groups that both make of them", async () => {
    await follow("src/chat.js", "for (const post", "Show side by side", "src/chat.js:3");
    assert.deepEqual(await texts("#verdict"), ["The loop and its rewrite agree on this input."]);
    const [left, right] = await Promise.all([1, 2].map((side) => texts(`.side:nth-child(${side}) .box .box`)));
    assert.ok(left.length >= 2);
    assert.deepEqual(left, right);
    await page().locator("#items > .item").first().hover();
    assert.equal(await page().locator(".lit").count(), 3);
  });

  it("marks the group that a loop loses, and says when the file has moved on", async () => {
    await follow("src/chat.js", "for (const message", "Show me", "src/chat.js:14");
    assert.deepEqual([await texts(".side:nth-child(1) .mark"), await texts(".side:nth-child(2) .mark")], [["lost"], []]);
    await openBeside("src/chat.js", "return groups");
    await bench().page.keyboard.type(" ");
    await page().locator("#stale").waitFor();
  });

  it("marks the item that a loop skips, and shows markup as text", async () => {
    await follow("src/markup.ts", "for (", "Show me", "src/markup.ts:2");
    assert.match((await texts(".side:nth-child(1) .marked")).join(), /b<img src=x>.*skipped/);
    assert.equal(await page().locator("img").count(), 0);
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

  it("does not show a bug happening either", async () => {
    await bench().run("Notifications: Clear All Notifications");
    await bench().openAt("src/words.ts", "for (let i = 0");
    await bench().applyAction("Show me");
    await until("the refusal", async () => (await bench().notifications()).some((text) => /untrusted workspace/.test(text)));
    assert.equal(await bench().page.locator("iframe.webview").count(), 0);
  });
});
