// Runs one of the TypeScript scripts beside it. Plain JavaScript, because on a fresh clone nothing is installed yet.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const root = path.resolve(path.dirname(fileURLToPath(import.meta.url)), "..");

function readJson(file) {
  const absolute = path.join(root, file);
  return fs.existsSync(absolute) ? JSON.parse(fs.readFileSync(absolute, "utf8")) : undefined;
}

/** Optional packages may be absent: most of them are for other platforms. */
function dependenciesAreCurrent() {
  return Object.entries(readJson("package-lock.json").packages).every(([folder, locked]) => {
    const installed = readJson(path.join(folder, "package.json"));
    return folder === "" || (installed ? installed.version === locked.version : locked.optional === true);
  });
}

function run(command, args, options) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: "inherit", ...options });
  if (error) console.error(`Could not run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

if (Number.parseInt(process.versions.node, 10) < 20) {
  console.error(`Unloop needs Node.js 20 or later; this is ${process.version}.`);
  process.exit(1);
}
if (!dependenciesAreCurrent()) {
  console.log("Installing dependencies…");
  run("npm install --include=dev --no-save --ignore-scripts --no-audit --no-fund --loglevel=error", [], { shell: true });
}
const [script, ...args] = process.argv.slice(2);
run(process.execPath, ["--require", "tsx/cjs", `scripts/${script}.ts`, ...args]);
