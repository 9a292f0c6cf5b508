// What F5 runs first: see .vscode/launch.json.
import path from "node:path";
import { copyDemo, removeScratch, ROOT } from "./editor/tools";
import { buildProduct } from "./package/vsix";
import { runScript } from "./run-script";

runScript(() => {
  buildProduct();
  removeScratch(path.join(ROOT, ".cache/demo"));
  copyDemo(path.join(ROOT, ".cache"));
});
