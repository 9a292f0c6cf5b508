import { isAscii } from "node:buffer";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import v8 from "node:v8";
import vm from "node:vm";

/** Runs shorter than this compile little, so their cache would not be worth keeping. */
const WORTH_CACHING_SECONDS = 0.5;

function readIfPresent(file: string): Buffer | undefined {
  try {
    return fs.readFileSync(file);
  } catch {
    return undefined;
  }
}

function save(script: vm.Script, cacheFile: string, staleName: string): void {
  try {
    const folder = path.dirname(cacheFile);
    fs.mkdirSync(folder, { recursive: true });
    for (const name of fs.readdirSync(folder)) if (name.startsWith(staleName)) fs.rmSync(path.join(folder, name));
    const temporary = `${cacheFile}.${process.pid}.tmp`;
    fs.writeFileSync(temporary, script.createCachedData(), { flush: true });
    fs.renameSync(temporary, cacheFile);
  } catch {
    // A read-only installation only starts more slowly.
  }
}

/**
 * Runs a bundle, and the sibling bundles that it requires, with V8's compiled code from an earlier run.
 * Node 20 has no compile cache of its own. The cache lives inside the installed package, so it is
 * trusted exactly as far as the code is, and goes when the package does.
 */
export function loadWithCodeCache(folder: string, name: string, loaded = new Map<string, unknown>()): unknown {
  const file = path.join(folder, name);
  if (loaded.has(file)) return loaded.get(file);
  const descriptor = fs.openSync(file, "r");
  const { size, ctimeMs } = fs.fstatSync(descriptor);
  const bytes = fs.readFileSync(descriptor);
  fs.closeSync(descriptor);
  // For ASCII the two agree, and Latin-1 decodes several times as fast.
  const source = bytes.toString(isAscii(bytes) ? "latin1" : "utf8");

  // V8 compares only the source's length, so the name has to tell one build from another.
  // The tag stands for V8's version and flags, which differ between commands.
  const prefix = `${name}-${process.arch}-${v8.cachedDataVersionTag()}-`;
  const cacheFile = path.join(folder, "..", ".cache", "code", `${prefix}${size}-${ctimeMs}`);
  const isEnabled = !process.env.UNLOOP_NO_CODE_CACHE;
  const cachedData = isEnabled ? readIfPresent(cacheFile) : undefined;
  const script = new vm.Script(`(function (exports, require, module, __filename, __dirname) {${source}\n})`, {
    filename: file,
    cachedData,
  });
  if (isEnabled && (!cachedData || script.cachedDataRejected)) {
    process.once("exit", () => process.uptime() > WORTH_CACHING_SECONDS && save(script, cacheFile, prefix));
  }

  const nodeRequire = createRequire(file);
  const load = (id: string): unknown =>
    /^\.\/[\w-]+\.cjs$/.test(id) ? loadWithCodeCache(folder, id.slice(2), loaded) : nodeRequire(id);
  const module = { exports: {} };
  script.runInThisContext()(module.exports, Object.assign(load, nodeRequire), module, file, folder);
  loaded.set(file, module.exports);
  return module.exports;
}
