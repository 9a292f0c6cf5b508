// Builds the package and shows what it does to the demo project, which it leaves as it is.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import colors from "picocolors";
import { DEMO, ROOT } from "./editor/tools";
import { buildProduct, packageExtension, VSIX } from "./package/vsix";
import { runScript } from "./run-script";

const SHOWCASE = "src/timeline.ts";
const CALL = "toBursts(morning)";

function heading(text: string): void {
  console.log(`\n${colors.bold(colors.underline(text))}`);
}

function unloop(expectedStatus: number, ...args: string[]): string {
  console.log(colors.dim(`$ unloop ${args.join(" ")}\n`));
  const env = colors.isColorSupported ? { ...process.env, FORCE_COLOR: "1" } : process.env;
  const cli = path.join(ROOT, "dist/unloop.cjs");
  const { status, stdout, stderr } = spawnSync(process.execPath, [cli, ...args], { cwd: DEMO, env, encoding: "utf8" });
  if (status !== expectedStatus) throw new Error(`unloop ${args[0]} ended with exit code ${status}.\n${stdout}${stderr}`);
  return stdout.trimEnd();
}

runScript(() => {
  console.log("Building unloop.vsix…");
  buildProduct();
  packageExtension();

  heading("The loop idioms in test-fixtures/demo");
  console.log(unloop(1, "check"));

  heading("One rewrite, with the function that it brings");
  console.log(unloop(0, "fix", "--diff", SHOWCASE));

  const lines = fs.readFileSync(path.join(DEMO, SHOWCASE), "utf8").split("\n");
  const lineOf = (code: string): string => String(lines.findIndex((line) => line.includes(code)) + 1);
  heading("The loop, round by round");
  console.log(unloop(0, "eval", SHOWCASE, "--line", lineOf("for ("), "--trace", "--sample"));

  heading("One evaluation");
  console.log(lines.find((line) => line.includes(CALL)));
  console.log(unloop(0, "eval", SHOWCASE, "--line", lineOf(CALL)));

  heading(`Built unloop.vsix (${(fs.statSync(VSIX).size / 1e6).toFixed(1)} MB)`);
  console.log("Install it:           code --install-extension unloop.vsix");
  console.log('                      (or "Extensions: Install from VSIX…" in the command palette)');
  console.log("Try it on the demo:   npm run editor");
  console.log("Check your own code:  node dist/unloop.cjs check PATH");
});
