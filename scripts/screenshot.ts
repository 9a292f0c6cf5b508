// Takes the pictures in docs/images from the real package in a real VS Code. Give some names to take only those.
import path from "node:path";
import { CACHE, ROOT } from "./editor/tools";
import { Workbench } from "./editor/workbench";
import { buildProduct, packageExtension } from "./package/vsix";
import { runScript } from "./run-script";
import { FILES, type Scene, SCENES } from "./screenshot/scenes";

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

async function takeInOneWindow(scenes: readonly [string, Scene][]): Promise<void> {
  if (scenes.length === 0) return;
  const bench = await Workbench.launch({ files: FILES, settings: { ...SETTINGS, ...scenes[0]?.[1].settings }, scale: 1.25 });
  try {
    await bench.run("View: Toggle Primary Side Bar Visibility");
    for (const [name, { theme, size, show }] of scenes) {
      await bench.page.setViewportSize(size);
      await bench.run("View: Close All Editor Groups");
      await bench.setTheme(theme);
      await show(bench);
      await bench.page.waitForTimeout(SETTLE_MS);
      await bench.page.screenshot({ path: path.join(ROOT, "docs/images", `${name}.png`) });
      console.log(`docs/images/${name}.png`);
    }
  } catch (error) {
    await bench.page.screenshot({ path: path.join(CACHE, "failures/screenshot.png") });
    throw error;
  } finally {
    await bench.close();
  }
}

runScript(async () => {
  const asked = process.argv.slice(2);
  const unknown = asked.find((name) => !(name in SCENES));
  if (unknown) throw new Error(`No picture is called ${unknown}. There are: ${Object.keys(SCENES).join(", ")}.`);
  buildProduct();
  packageExtension();
  const scenes = Object.entries(SCENES).filter(([name]) => asked.length === 0 || asked.includes(name));
  for (const scene of scenes.filter(([, { settings }]) => settings)) await takeInOneWindow([scene]);
  await takeInOneWindow(scenes.filter(([, { settings }]) => !settings));
});
