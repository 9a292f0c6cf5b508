import { runTests } from "@vscode/test-electron";
import { build } from "esbuild";
import fs from "node:fs";
import path from "node:path";
import { launchBrowser } from "../editor/browser";
import { startCodeServer } from "../editor/code-server";
import { installDesktop, usesDesktop } from "../editor/desktop";
import { createProfile, type Profile } from "../editor/profile";
import { CACHE, copyDemo, ROOT } from "../editor/tools";
import type { MochaJob } from "./mocha-run";

const TIME_LIMIT_MS = 20 * 60_000;
/** The workbench is talkative, so all but mocha's report goes to a file. */
const REPORT_MARKER = "[mocha]";
const WORKBENCH_LOG = path.join(CACHE, "workbench.log");

interface Extension {
  readonly extensionDevelopmentPath: string;
  readonly extensionTestsPath: string;
}

/** Runs a mocha job inside a real extension host, on a copy of the demo project in `scratch`. */
export async function runInHost(job: MochaJob, scratch: string): Promise<void> {
  const folder = copyDemo(scratch);
  const profile = createProfile(path.join(scratch, "profile"));
  // Inside the extension's folder, where it finds mocha and is given the extension's own `vscode`.
  const bundles = path.join(ROOT, ".cache", path.basename(scratch));
  try {
    const marker = usesDesktop() ? undefined : REPORT_MARKER;
    const extension = { extensionDevelopmentPath: ROOT, extensionTestsPath: await bundleJob({ ...job, marker }, bundles) };
    await (usesDesktop() ? runOnDesktop : runInBrowser)(extension, profile, folder);
  } finally {
    fs.rmSync(bundles, { recursive: true, force: true });
  }
}

async function bundleJob(job: MochaJob, folder: string): Promise<string> {
  const [tests, main] = [path.join(folder, "tests.cjs"), path.join(folder, "main.cjs")];
  const bundle = (outfile: string, contents: string): Promise<unknown> =>
    build({ stdin: { contents, resolveDir: __dirname }, outfile, bundle: true, platform: "node", external: ["vscode", "mocha"] });
  await bundle(tests, job.files.map((file) => `require(${JSON.stringify(file)});`).join("\n"));
  await bundle(main, `exports.run = () => require("./mocha-run").runMocha(${JSON.stringify({ ...job, files: [tests] })});`);
  return main;
}

async function runOnDesktop(extension: Extension, profile: Profile, folder: string): Promise<void> {
  await runTests({ ...extension, vscodeExecutablePath: await installDesktop(), launchArgs: [folder, ...profile.args] });
}

async function runInBrowser(extension: Extension, profile: Profile, folder: string): Promise<void> {
  const [server, browser] = await Promise.all([startCodeServer(profile, { hostsTests: true }), launchBrowser()]);
  try {
    const page = await browser.newPage({ permissions: ["clipboard-read", "clipboard-write"] });
    fs.writeFileSync(WORKBENCH_LOG, "");
    await page.exposeFunction("codeAutomationLog", (_level: string, args: unknown[]) => {
      const line = args.join(" ");
      if (line.startsWith(REPORT_MARKER)) console.log(line.slice(REPORT_MARKER.length));
      else fs.appendFileSync(WORKBENCH_LOG, `${line}\n`);
    });
    await new Promise<void>((resolve, reject) => {
      setTimeout(() => reject(new Error("The extension host did not finish in time.")), TIME_LIMIT_MS).unref();
      page.on("crash", () => reject(new Error("The browser crashed.")));
      page
        .exposeFunction("codeAutomationExit", () => resolve())
        .then(() => page.goto(server.urlOf(folder, { ...extension }), { timeout: TIME_LIMIT_MS }))
        .catch(reject);
    });
  } finally {
    await browser.close();
    await server.stop();
  }
}
