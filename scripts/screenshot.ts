// Takes the pictures in docs/images from the real package in a real VS Code. Give some names to take only those.
import path from "node:path";
import { ROOT } from "./editor/tools";
import { Workbench } from "./editor/workbench";
import { buildProduct, packageExtension } from "./package/vsix";
import { runScript } from "./run-script";
import { FILES, SCENES } from "./screenshot/scenes";

const SETTINGS = {
  "workbench.editor.openSideBySideDirection": "down",
  "editor.minimap.enabled": false,
  "editor.occurrencesHighlight": "off",
  "editor.scrollBeyondLastLine": false,
  "editor.stickyScroll.enabled": false,
  "breadcrumbs.enabled": false,
  "typescript.validate.enable": false,
  "unloop.evaluate.timeoutMs": 60_000,
};
/** The editor draws its marks a moment after a panel has asked. */
const SETTLE_MS = 1000;

runScript(async () => {
  const asked = process.argv.slice(2);
  const unknown = asked.find((name) => !(name in SCENES));
  if (unknown) throw new Error(`No picture is called ${unknown}. There are: ${Object.keys(SCENES).join(", ")}.`);
  buildProduct();
  packageExtension();
  const bench = await Workbench.launch({ files: FILES, settings: SETTINGS, scale: 1.25 });
  try {
    await bench.run("View: Toggle Primary Side Bar Visibility");
    for (const [name, { theme, size, show }] of Object.entries(SCENES)) {
      if (asked.length > 0 && !asked.includes(name)) continue;
      await bench.page.setViewportSize(size);
      await bench.run("View: Close All Editor Groups");
      await bench.setTheme(theme);
      await show(bench);
      await bench.page.waitForTimeout(SETTLE_MS);
      await bench.page.screenshot({ path: path.join(ROOT, "docs/images", `${name}.png`) });
      console.log(`docs/images/${name}.png`);
    }
  } finally {
    await bench.close();
  }
});
