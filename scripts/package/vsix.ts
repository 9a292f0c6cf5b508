import fs from "node:fs";
import path from "node:path";
import { ROOT, runQuietly } from "../editor/tools";

export const VSIX = path.join(ROOT, "unloop.vsix");
const SIZE_LIMIT = 5_000_000;

export function buildProduct(): void {
  runQuietly(process.execPath, ["--require", "tsx/cjs", "scripts/build.ts"], { cwd: ROOT });
}

/** Packs what has been built. */
export function packageExtension(): void {
  const partial = path.join(ROOT, `unloop.${process.pid}.vsix`);
  const options = ["--no-dependencies", "--allow-missing-repository", "--no-rewrite-relative-links", "--out", partial];
  try {
    runQuietly(process.execPath, ["node_modules/@vscode/vsce/vsce", "package", ...options], { cwd: ROOT });
    const { size } = fs.statSync(partial);
    if (size > SIZE_LIMIT) throw new Error(`The package has grown to ${size} bytes; the limit is ${SIZE_LIMIT}.`);
    fs.renameSync(partial, VSIX);
  } finally {
    fs.rmSync(partial, { force: true });
  }
}
