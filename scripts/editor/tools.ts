import { spawnSync, type SpawnSyncOptions } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export const ROOT = path.resolve(__dirname, "../..");
export const DEMO = path.join(ROOT, "test-fixtures/demo");
export const CACHE = path.join(ROOT, ".cache/editor");

/** Runs a program to its end, quietly unless it fails. */
export function runQuietly(command: string, args: readonly string[], options: SpawnSyncOptions = {}): void {
  const { status, error, stdout, stderr } = spawnSync(command, args, { ...options, encoding: "utf8" });
  if (status !== 0) throw new Error(`\`${command} ${args.join(" ")}\` failed:\n${error?.message ?? stdout + stderr}`);
}

export function npmInstall(folder: string, ...args: string[]): void {
  runQuietly("npm", ["install", "--ignore-scripts", "--no-audit", "--no-fund", ...args], { cwd: folder });
}

/** A folder in the cache, filled by `install` the first time. An interrupted install leaves nothing that looks finished. */
export function cachedTool(name: string, install: (folder: string) => void): string {
  const folder = path.join(CACHE, name);
  if (fs.existsSync(folder)) return folder;
  console.log(`Installing ${name} into .cache/editor (once)…`);
  fs.mkdirSync(CACHE, { recursive: true });
  const staging = fs.mkdtempSync(`${folder}.partial-`);
  try {
    fs.writeFileSync(path.join(staging, "package.json"), '{ "private": true }\n');
    install(staging);
    if (!fs.existsSync(folder)) fs.renameSync(staging, folder);
  } finally {
    fs.rmSync(staging, { recursive: true, force: true });
  }
  return folder;
}

export function findOnPath(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(path.delimiter).filter(Boolean);
  return names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find((file) => fs.existsSync(file));
}

/** A new temporary folder. Its path stays short, because VS Code keeps a socket in its profile. */
export function makeScratch(): string {
  return fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "unloop-")));
}

export function removeScratch(scratch: string): void {
  fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 10 });
}

export function writeFiles(folder: string, files: Readonly<Record<string, string | Uint8Array>>): void {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), content);
  }
}

/** Editors work on a copy, so that the tests always find the demo as it was. */
export function copyDemo(scratch: string): string {
  const folder = path.join(scratch, "demo");
  fs.cpSync(DEMO, folder, { recursive: true });
  return folder;
}
