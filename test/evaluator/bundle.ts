import { buildSync } from "esbuild";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "unloop-evaluator-")));
process.on("exit", () => fs.rmSync(root, { recursive: true, force: true }));

/** A folder holding `files`, removed when the tests end. */
export function scratch(files: Record<string, string> = {}) {
  const folder = fs.mkdtempSync(path.join(root, "case-"));
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
  return folder;
}

/** Bundles an entry point from today's source, so that no test depends on what is in dist/. */
export function bundle(entry: string, define: Record<string, string> = {}) {
  const outfile = path.join(scratch(), "job.cjs");
  buildSync({
    entryPoints: [path.resolve(__dirname, "../..", entry)],
    outfile,
    bundle: true,
    define,
    platform: "node",
    target: "node20",
  });
  return outfile;
}
