// Takes the screenshots of the trace panels in docs/images, from the real package in a real VS Code.
import path from "node:path";
import { ROOT } from "./editor/tools";
import { Workbench } from "./editor/workbench";
import { buildProduct, packageExtension } from "./package/vsix";
import { runScript } from "./run-script";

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

async function showRounds(bench: Workbench, file: string, keys: readonly string[]): Promise<void> {
  await bench.openAt(file, "for (");
  await bench.run("Unloop: Trace Loop");
  await bench.webview().locator("tr.round:focus").waitFor();
  for (let step = 0; step < 2; step++) await bench.run("Increase Editor Height");
  await bench.webview().locator("tr.round").first().click();
  for (const key of keys) await bench.page.keyboard.press(key);
}

async function showPipeline(bench: Workbench): Promise<void> {
  await bench.openAt("visits.ts", "const visits");
  await bench.run("Unloop: Trace Pipeline");
  await bench.webview().locator(".item").first().waitFor();
  for (let step = 0; step < 3; step++) await bench.run("Increase Editor Height");
  await bench.webview().getByText("[ 45, 48 ]").first().click();
}

const showGrouping = (bench: Workbench): Promise<void> => showRounds(bench, "Chat.jsx", ["ArrowDown"]);
const showNested = (bench: Workbench): Promise<void> => showRounds(bench, "remind.ts", ["ArrowDown", "ArrowRight", "ArrowRight"]);

const PICTURES = {
  light: { theme: "Default Light Modern", show: showGrouping },
  dark: { theme: "Default Dark Modern", show: showNested },
  contrast: { theme: "Default High Contrast", show: showGrouping },
  pipeline: { theme: "Default Dark Modern", show: showPipeline },
};
/** The editor draws its marks a moment after the panel has asked. */
const SETTLE_MS = 1000;

runScript(async () => {
  buildProduct();
  packageExtension();
  for (const [name, { theme, show }] of Object.entries(PICTURES)) {
    const settings = {
      "workbench.colorTheme": theme,
      "workbench.editor.openSideBySideDirection": "down",
      "editor.minimap.enabled": false,
      "breadcrumbs.enabled": false,
      "typescript.validate.enable": false,
    };
    const files = { "visits.ts": PIPELINE, "Chat.jsx": GROUPING, "remind.ts": NESTED };
    const bench = await Workbench.launch({ files, settings, viewport: { width: 1400, height: 880 } });
    try {
      await bench.run("View: Toggle Primary Side Bar Visibility");
      await show(bench);
      await bench.page.waitForTimeout(SETTLE_MS);
      await bench.page.screenshot({ path: path.join(ROOT, "docs/images", `trace-${name}.png`) });
    } finally {
      await bench.close();
    }
  }
});
