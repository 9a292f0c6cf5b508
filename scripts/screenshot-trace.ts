// Takes the screenshots of the trace panel in docs/images, from the real package in a real VS Code.
import path from "node:path";
import { ROOT } from "./editor/tools";
import { Workbench } from "./editor/workbench";
import { buildProduct, packageExtension } from "./package/vsix";
import { runScript } from "./run-script";

const THEMES = { light: "Default Light Modern", dark: "Default Dark Modern" };
const SOURCE = `import { stream } from "unloop";

const minutes = [0, 3, -1, 12, 45, 48, -1, 90, 140, 141, 149];
const visits = stream(minutes)
  .filter((m) => m >= 0)
  .groupRuns((a, b) => b - a <= 10)
  .filter((run) => run.length > 1)
  .map((run) => run.length)
  .toArray();
`;

runScript(async () => {
  buildProduct();
  packageExtension();
  for (const [name, theme] of Object.entries(THEMES)) {
    const settings = {
      "workbench.colorTheme": theme,
      "workbench.editor.openSideBySideDirection": "down",
      "editor.minimap.enabled": false,
      "breadcrumbs.enabled": false,
      "typescript.validate.enable": false,
    };
    const bench = await Workbench.launch({ files: { "visits.ts": SOURCE }, settings, viewport: { width: 1400, height: 880 } });
    try {
      await bench.run("View: Toggle Primary Side Bar Visibility");
      await bench.openAt("visits.ts", "const visits");
      await bench.run("Unloop: Trace Pipeline");
      await bench.webview().locator(".item").first().waitFor();
      for (let step = 0; step < 3; step++) await bench.run("Increase Editor Height");
      await bench.webview().getByText("[ 45, 48 ]").first().click();
      await bench.page.screenshot({ path: path.join(ROOT, "docs/images", `trace-${name}.png`) });
    } finally {
      await bench.close();
    }
  }
});
