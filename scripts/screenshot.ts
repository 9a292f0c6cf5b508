// Takes the screenshots in docs/images from the real package in a real VS Code.
import path from "node:path";
import { ROOT } from "./editor/tools";
import { until } from "./editor/until";
import { Workbench } from "./editor/workbench";
import { buildProduct, packageExtension } from "./package/vsix";
import { runScript } from "./run-script";

const SETTINGS = {
  "workbench.colorTheme": "Default Dark Modern",
  "editor.minimap.enabled": false,
  "editor.occurrencesHighlight": "off",
  "editor.scrollBeyondLastLine": false,
  // Room for the hover above the loop, so that the two can be compared.
  "editor.padding.top": 70,
  "editor.stickyScroll.enabled": false,
  "breadcrumbs.enabled": false,
};

runScript(async () => {
  buildProduct();
  packageExtension();
  const bench = await Workbench.launch({ settings: SETTINGS, viewport: { width: 1100, height: 600 }, scale: 1.5 });
  const save = (name: string): Promise<unknown> => bench.page.screenshot({ path: path.join(ROOT, "docs/images", name) });
  try {
    await bench.run("View: Toggle Primary Side Bar Visibility");
    await bench.openAt("src/timeline.ts", "for (const message");
    await bench.page.locator(".squiggly-info").waitFor();
    await bench.page.keyboard.press("ControlOrMeta+Home");
    await bench.page.locator(".view-line", { hasText: "interface" }).waitFor();
    await bench.page.locator(".view-line span span", { hasText: /^for$/ }).click();
    await bench.hover(/Example:[^]*Quick Fix/);
    await bench.page.locator(".statusbar-item", { hasText: "Initializing" }).waitFor({ state: "hidden" });
    await save("hover.png");

    await bench.page.keyboard.press("Escape");
    await bench.applyAction("Rewrite with");
    await until("the rewrite", async () => (await bench.visibleText()).includes("stream(messages)"));
    await bench.page.keyboard.press("ControlOrMeta+S");
    await until("the save", () => bench.onDisk("src/timeline.ts").includes("stream(messages)"));
    await bench.openAt("src/timeline.ts", "toBursts(morning)");
    await bench.run("Unloop: Evaluate");
    await until("the inline value", async () => (await bench.inlineValues()).join().includes("Fixed"));
    await save("rewritten.png");
  } finally {
    await bench.close();
  }
});
