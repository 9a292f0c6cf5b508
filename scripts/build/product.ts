import { getLibFiles } from "@ts-morph/common";
import { build, type BuildOptions } from "esbuild";
import fs from "node:fs";
import path from "node:path";
import { thirdPartyNotices } from "../package/notices";
import { browserslistStandIn } from "./browserslist-stand-in";
import { compilerStandIn } from "./compiler-stand-in";

const ROOT = path.resolve(__dirname, "../..");
const DIST = path.join(ROOT, "dist");

interface Bundle {
  readonly entry: string;
  /** Relative to dist/. */
  readonly out: string;
  readonly options?: BuildOptions;
}

const BUNDLES: readonly Bundle[] = [
  { entry: "server/cli/launcher.ts", out: "unloop.cjs", options: { banner: { js: "#!/usr/bin/env node" } } },
  { entry: "server/cli/main.ts", out: "server.cjs" },
  { entry: "node_modules/@ts-morph/common/dist/typescript.js", out: "compiler.cjs", options: { minify: true } },
  { entry: "server/evaluator/runtime/job.ts", out: "eval-job.cjs" },
  { entry: "server/compare/runtime/job.ts", out: "compare-job.cjs" },
  { entry: "server/rewrite/format/job.ts", out: "format-job.cjs", options: { minify: true } },
  // ESLint's users import the plugin itself, with no `.default`, from either module system.
  {
    entry: "server/eslint/plugin.ts",
    out: "eslint.cjs",
    options: { footer: { js: "module.exports = module.exports.default;" } },
  },
  { entry: "extension/extension.ts", out: "extension.cjs", options: { external: ["vscode"] } },
];

function writeOutput(file: string, content: string): void {
  if (fs.existsSync(file) && fs.readFileSync(file, "utf8") === content) return;
  const temporary = `${file}.${process.pid}.tmp`;
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(temporary, content, { mode: content.startsWith("#!") ? 0o755 : 0o644 });
  fs.renameSync(temporary, file);
}

async function bundle({ entry, out, options }: Bundle): Promise<string[]> {
  const { outputFiles = [], metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [entry],
    outfile: path.join(DIST, out),
    bundle: true,
    platform: "node",
    format: "cjs",
    target: "node20",
    mainFields: ["module", "main"],
    logLevel: "silent",
    plugins: [compilerStandIn, browserslistStandIn],
    ...options,
    write: false,
    metafile: true,
  });
  for (const output of outputFiles) writeOutput(output.path, output.text);
  return Object.keys(metafile?.inputs ?? {});
}

/** Builds every bundle, and reports all that failed rather than the first. */
export async function bundleProduct(): Promise<void> {
  writeOutput(path.join(DIST, "lib-files.json"), JSON.stringify(getLibFiles()));
  // The editorconfig package reads its parser from beside the bundle.
  fs.copyFileSync(require.resolve("@one-ini/wasm/one_ini_bg.wasm"), path.join(DIST, "one_ini_bg.wasm"));
  writeOutput(path.join(DIST, "eslint.d.cts"), fs.readFileSync(path.join(ROOT, "server/eslint/published.d.cts"), "utf8"));
  const results = await Promise.allSettled(BUNDLES.map(bundle));
  const failures = results.flatMap((result) => (result.status === "rejected" ? [String(result.reason)] : []));
  if (failures.length > 0) throw new Error(failures.join("\n"));
  const bundled = results.flatMap((result) => (result.status === "fulfilled" ? result.value : []));
  writeOutput(path.join(DIST, "THIRD-PARTY-NOTICES.txt"), thirdPartyNotices(bundled.map((file) => path.resolve(ROOT, file))));
}
