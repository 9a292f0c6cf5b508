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
  "editor.hover.above": false,
  "editor.stickyScroll.enabled": false,
  "breadcrumbs.enabled": false,
};

runScript(async () => {
  buildProduct();
  packageExtension();
  const bench = await Workbench.launch({ settings: SETTINGS, viewport: { width: 1180, height: 700 }, scale: 1.5 });
  const save = (name: string): Promise<unknown> => bench.page.screenshot({ path: path.join(ROOT, "docs/images", name) });
  try {
    await bench.run("View: Toggle Primary Side Bar Visibility");
    await bench.openAt("src/timeline.ts", "for (const message");
    await bench.page.locator(".squiggly-info").waitFor();
    await bench.hover("Example:");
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
