import { until } from "../editor/until";
import type { Workbench } from "../editor/workbench";

const PIPELINE = `import { stream } from "unloop";

const minutes = [0, 3, -1, 12, 45, 48, -1, 90, 140, 141, 149];
const visits = stream(minutes)
  .filter((m) => m >= 0)
  .groupRuns((a, b) => b - a <= 10)
  .filter((run) => run.length > 1)
  .map((run) => run.length)
  .toArray();
`;
const GROUPING = `export function Chat({ messages }) {
  const days = [];
  for (const message of messages) {
    if (message.isHidden) continue;
    const day = message.sentAt.slice(0, 10);
    const last = days.at(-1);
    if (last?.day === day) last.count++;
    else days.push({ day, count: 1 });
  }
  return <Days days={days} />;
}
`;
const NESTED = `export async function remind(teams: { name: string; members: string[] }[], mailer: Mailer) {
  const reached = new Set<string>();
  for (const team of teams) {
    for (const member of team.members) {
      if (reached.has(member)) continue;
      await mailer.send(member, team.name);
      reached.add(member);
    }
  }
}
`;
const LOSING = `export function toDays(messages: { day: string; text: string }[]) {
  const days = [];
  let current = [];
  for (const message of messages) {
    if (current.length > 0 && current[0].day !== message.day) {
      days.push(current);
      current = [];
    }
    current.push(message);
  }
  return days;
}
`;

/** Added to the demo. */
export const FILES = { "visits.ts": PIPELINE, "Chat.jsx": GROUPING, "remind.ts": NESTED, "days.ts": LOSING };

export interface Scene {
  readonly theme: "Dark Modern" | "Light Modern" | "Dark High Contrast";
  readonly size: { readonly width: number; readonly height: number };
  /** With these the scene gets a window of its own. */
  readonly settings?: Record<string, unknown>;
  /** Starts from a window with no editor open. */
  show(bench: Workbench): Promise<void>;
}

async function showHover(bench: Workbench): Promise<void> {
  await bench.openAt("src/timeline.ts", "for (const message");
  await bench.page.locator(".squiggly-info").waitFor();
  await bench.hover("safe to rewrite");
  await bench.page.keyboard.press("Escape");
  await bench.page.keyboard.press("ControlOrMeta+Home");
  await bench.page.locator(".view-line", { hasText: "interface" }).waitFor();
  await bench.page.locator(".view-line span span", { hasText: /^for$/ }).click();
  await bench.hover(/Example:[^]*Quick Fix/);
  await bench.page.locator(".statusbar-item", { hasText: "Initializing" }).waitFor({ state: "hidden" });
}

async function showRewritten(bench: Workbench): Promise<void> {
  await bench.openAt("src/timeline.ts", "for (const message");
  await bench.applyAction("Rewrite with");
  await until("the rewrite", async () => (await bench.visibleText()).includes("splitWhen("));
  await bench.page.keyboard.press("ControlOrMeta+S");
  await until("the save", () => bench.onDisk("src/timeline.ts").includes("splitWhen("));
  await bench.openAt("src/timeline.ts", "toBursts(morning)");
  await bench.run("Unloop: Evaluate");
  await until("the inline value", async () => (await bench.inlineValues()).join().includes("Fixed"));
  await bench.page.keyboard.press("ControlOrMeta+Home");
}

async function showPanel(bench: Workbench, file: string, at: string, command: string, ready: string): Promise<void> {
  await bench.openAt(file, at);
  await bench.run(`Unloop: ${command}`);
  await bench.webview().locator(ready).first().waitFor();
  for (let step = 0; step < 2; step++) await bench.run("Increase Editor Height");
}

function rounds(file: string, keys: readonly string[]): Scene["show"] {
  return async (bench) => {
    await showPanel(bench, file, "for (", "Trace Loop", "tr.round:focus");
    await bench.webview().locator("tr.round").first().click();
    for (const key of keys) await bench.page.keyboard.press(key);
  };
}

function sides(file: string, at: string): Scene["show"] {
  return (bench) => showPanel(bench, file, at, "Show Loop and Rewrite Side by Side", ".side");
}

async function showPipeline(bench: Workbench): Promise<void> {
  await showPanel(bench, "visits.ts", "const visits", "Trace Pipeline", ".item");
  await bench.webview().getByText("[ 45, 48 ]").first().click();
}

const SMALL = { width: 1100, height: 600 };
const LARGE = { width: 1400, height: 960 };

/** By the picture's name. The rewrite comes last, as it changes the demo. */
export const SCENES: Readonly<Record<string, Scene>> = {
  // With room above the loop, the hover does not cover it.
  hover: { theme: "Dark Modern", size: SMALL, settings: { "editor.padding.top": 80 }, show: showHover },
  "trace-dark": { theme: "Dark Modern", size: LARGE, show: rounds("remind.ts", ["ArrowDown", "ArrowRight", "ArrowRight"]) },
  "trace-pipeline": { theme: "Dark Modern", size: LARGE, show: showPipeline },
  "sides-dark": { theme: "Dark Modern", size: LARGE, show: sides("days.ts", "for (") },
  "trace-light": { theme: "Light Modern", size: LARGE, show: rounds("Chat.jsx", ["End"]) },
  "sides-light": { theme: "Light Modern", size: LARGE, show: sides("src/timeline.ts", "for (") },
  "trace-contrast": { theme: "Dark High Contrast", size: LARGE, show: rounds("Chat.jsx", ["End"]) },
  "sides-contrast": { theme: "Dark High Contrast", size: LARGE, show: sides("src/presence.ts", "for (let i = 0") },
  rewritten: { theme: "Dark Modern", size: SMALL, show: showRewritten },
};
