import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { ROOT } from "../build/library-source";
import { LOOPS } from "./operators-loops";
import { geometricMean, makeRows, medianTimes, type Run } from "./operators-timing";

const SIZES = [100, 100_000];
const ITEMS_A_READING = 20_000;
const OTHER_CALL_SITES = 6;

const load = createRequire(__filename) as (file: string) => Run;

interface Contest {
  readonly name: string;
  /** The loop, its rewrite as the only caller of its function, and the same as one caller of several. */
  readonly runs: readonly Run[];
}

/** Writes the loops into a package, and has the built command rewrite them. */
function contestsIn(folder: string): Contest[] {
  const at = (version: string, file: string | number = ""): string =>
    path.join(folder, version, typeof file === "number" ? `${file}.js` : file);
  fs.mkdirSync(at("loop"));
  fs.writeFileSync(at("loop", "package.json"), "{}");
  Object.values(LOOPS).forEach((body, index) =>
    fs.writeFileSync(
      at("loop", index),
      `/** @param {object[]} rows */\nfunction run(rows) {\n  ${body}\n}\nmodule.exports = run;\n`,
    ),
  );
  fs.cpSync(at("loop"), at("alone"), { recursive: true });
  execFileSync(process.execPath, [path.join(ROOT, "dist/unloop.cjs"), "fix", "--all", "--review", at("alone")], {
    stdio: "pipe",
  });
  fs.cpSync(at("alone"), at("shared"), { recursive: true });

  const rows = makeRows(2000);
  return Object.keys(LOOPS).map((name, index) => {
    const text = fs.readFileSync(at("alone", index), "utf8");
    assert.doesNotMatch(text, /\bfor \(/, `${name} was not rewritten`);
    // The engine inlines a function's callback only while it has seen no other. Each file compiles its own.
    for (let site = 0; site < OTHER_CALL_SITES; site++) {
      fs.writeFileSync(at("shared", `${index}-${site}.js`), text);
      const other = load(at("shared", `${index}-${site}.js`));
      for (let i = 0; i < 10; i++) other(rows);
    }
    const runs = ["loop", "alone", "shared"].map((version) => load(at(version, index)));
    for (const run of runs) assert.deepEqual(run(rows), runs[0]!(rows), `the rewrite of ${name} gives another result`);
    return { name: `${name} (${/\{ (\w+) \} = require/.exec(text)?.[1] ?? "the language"})`, runs };
  });
}

export function measureRewrites(): void {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "unloop-bench-"));
  try {
    const contests = contestsIn(folder);
    console.log(
      "The loop's median time, then the rewrite's as a multiple of it: as its function's only caller, and as one of seven.",
    );
    const ratios = SIZES.flatMap((size) => {
      console.log(`\n${size} items`);
      const rows = makeRows(size);
      return contests.map(({ name, runs }) => {
        const [loop, ...others] = medianTimes(runs, () => rows, Math.ceil(ITEMS_A_READING / size));
        const own = others.map((time) => time / loop!);
        console.log(
          `${name.padEnd(34)} ${(loop! * 1000).toFixed(2).padStart(9)} µs   ${own.map((each) => each.toFixed(2)).join("   ")}`,
        );
        return own;
      });
    });
    console.log();
    ["Only caller", "One of seven"].forEach((title, column) => {
      const all = ratios.map((row) => row[column]!);
      console.log(
        `${title}: geometric mean ${geometricMean(all).toFixed(2)} times the loop, ${Math.max(...all).toFixed(2)} at worst.`,
      );
    });
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}
