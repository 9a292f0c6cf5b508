// `npm test` runs everything. `npm test -- WORD…` builds, then runs only the test files whose path contains one of the words.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import mocharc from "../.mocharc.json";
import { installBrowser } from "./editor/browser";
import { installCodeServer } from "./editor/code-server";
import { installDesktop, usesDesktop } from "./editor/desktop";
import { makeScratch, removeScratch, ROOT } from "./editor/tools";
import { PATIENCE_MS } from "./editor/until";
import { buildProduct, packageExtension } from "./package/vsix";
import { runInHost } from "./test/in-host";
import type { MochaJob } from "./test/mocha-run";
import { ONE_FAILURE, readTally, sum, summary, type Tally } from "./test/tally";

interface Suite {
  readonly name: string;
  readonly pattern: RegExp;
  readonly options: MochaJob["options"];
  run(job: MochaJob, scratch: string): Promise<void> | void;
}

const IN_EDITOR = { timeout: 3 * PATIENCE_MS, slow: PATIENCE_MS, reporter: "spec" };
/** A file belongs to the last suite that matches it. */
const SUITES: readonly Suite[] = [
  { name: "Unit and LSP tests", pattern: /\.test\.ts$/, options: { timeout: mocharc.timeout, reporter: "dot" }, run: runInNode },
  {
    name: "Inside the extension host",
    pattern: /\.host\.test\.ts$/,
    options: IN_EDITOR,
    run: (job, scratch) => installEditor().then(() => runInHost(job, scratch)),
  },
  {
    name: "The installed package, through its window",
    pattern: /\.window\.test\.ts$/,
    options: IN_EDITOR,
    async run(job, scratch) {
      await installEditor();
      packageExtension();
      runInNode(job, scratch);
    },
  },
];

function node(...args: string[]): void {
  const { status, signal } = spawnSync(process.execPath, args, { cwd: ROOT, stdio: "inherit" });
  if (status !== 0) throw new Error(`Ended with ${signal ?? `exit code ${status}`}.`);
}

function runInNode(job: MochaJob, scratch: string): void {
  const jobFile = path.join(scratch, "job.json");
  fs.writeFileSync(jobFile, JSON.stringify(job));
  node("--require", "tsx/cjs", "scripts/test/in-node.ts", jobFile);
}

async function installEditor(): Promise<void> {
  if (usesDesktop()) {
    console.log(`Runner: desktop VS Code at ${await installDesktop()}`);
  } else {
    installCodeServer();
    installBrowser();
    console.log("Runner: code-server in headless Chromium");
  }
}

async function runSuite(suite: Suite, files: string[], grep: string | undefined): Promise<Tally> {
  const scratch = makeScratch();
  const tallyFile = path.join(scratch, "tally.json");
  try {
    await suite.run({ files, options: { ...suite.options, grep }, tallyFile }, scratch);
    return readTally(tallyFile);
  } finally {
    removeScratch(scratch);
  }
}

/** A step that throws counts as one failure. */
async function step(name: string, run: () => Promise<Tally | void> | void): Promise<Tally> {
  console.log(`\n== ${name}`);
  try {
    return (await run()) ?? sum([]);
  } catch (error) {
    console.error(`${name} failed: ${error instanceof Error ? error.message : String(error)}`);
    return ONE_FAILURE;
  }
}

async function main(): Promise<Tally> {
  const { values, positionals: words } = parseArgs({ options: { grep: { type: "string" } }, allowPositionals: true });
  const built = await step("Build", buildProduct);
  if (built.failed > 0) return built;

  const tallies: Tally[] = [];
  if (words.length === 0) {
    tallies.push(await step("Lint", () => node("node_modules/eslint/bin/eslint.js", ".")));
    tallies.push(await step("Types", () => node("node_modules/typescript/bin/tsc")));
  }
  const files = fs
    .readdirSync(path.join(ROOT, "test"), { recursive: true, encoding: "utf8" })
    .map((file) => `test/${file.replaceAll(path.sep, "/")}`)
    .filter((file) => words.length === 0 || words.some((word) => file.includes(word)))
    .sort();
  for (const suite of SUITES) {
    const own = files.filter((file) => SUITES.findLast(({ pattern }) => pattern.test(file)) === suite);
    if (own.length === 0 && words.length > 0) continue;
    tallies.push(
      await step(suite.name, () =>
        runSuite(
          suite,
          own.map((file) => path.join(ROOT, file)),
          values.grep,
        ),
      ),
    );
  }
  if (tallies.length > 0) return sum(tallies);
  console.error(`No test file has ${words.join(" or ")} in its path.`);
  return ONE_FAILURE;
}

void main().then((tally) => {
  console.log(`\n${summary(tally)}`);
  process.exitCode = tally.failed > 0 ? 1 : 0;
});
