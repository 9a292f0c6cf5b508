// The worker that formats. It is bundled apart, so that only a fix pays for loading Prettier.
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import path from "node:path";
import { type MessagePort, workerData } from "node:worker_threads";
import type * as Prettier from "prettier";
import { isSourceFileName } from "../../analysis/project/paths";
import { withOwnEslint } from "./lint-layout";
import { bundledOptions } from "./options";
import type { Formatter, FormatRequest } from "./request";

async function withOwnPrettier(folder: string, { file, text }: FormatRequest): Promise<string> {
  const load = createRequire(file);
  const prettier = load(folder) as typeof Prettier;
  const config = await prettier.resolveConfig(file, { editorconfig: true, useCache: false });
  // Prettier would look for plugins from our working directory.
  const plugins = (config?.plugins ?? []).map((plugin) => {
    try {
      return typeof plugin === "string" ? load.resolve(plugin) : plugin;
    } catch {
      return plugin;
    }
  });
  return prettier.format(text, { ...config, plugins, filepath: file });
}

function withOwnBiome(
  { folder, config, sortsImports }: Formatter & { tool: "biome" },
  { file, text }: FormatRequest,
): string | undefined {
  const command = sortsImports ? ["check", "--write", "--linter-enabled=false"] : ["format"];
  const { status, stdout } = spawnSync(
    process.execPath,
    [path.join(folder, "bin", "biome"), ...command, `--stdin-file-path=${file}`],
    {
      cwd: path.dirname(config),
      env: { ...process.env, ELECTRON_RUN_AS_NODE: "1" },
      input: text,
      encoding: "utf8",
      maxBuffer: 2 ** 26,
      timeout: 10_000,
    },
  );
  return status === 0 && stdout ? stdout : undefined;
}

async function withBundledPrettier({ formatter, file, text }: FormatRequest): Promise<string | undefined> {
  const options = await bundledOptions(formatter, file);
  if (!options || !isSourceFileName(file)) return undefined;
  const isTypeScript = /\.[cm]?tsx?$/i.test(file);
  const { format } = await import("prettier/standalone");
  const parser = await (isTypeScript ? import("prettier/plugins/typescript") : import("prettier/plugins/babel"));
  const plugins = [parser, await import("prettier/plugins/estree")] as Prettier.Plugin[];
  return format(text, { ...options, plugins, parser: isTypeScript ? "typescript" : "babel", filepath: file });
}

async function format(request: FormatRequest): Promise<string | undefined> {
  const { formatter } = request;
  if (formatter.tool === "prettier") return withOwnPrettier(formatter.folder, request);
  if (formatter.tool === "eslint") return withOwnEslint(formatter, request);
  return formatter.tool === "biome" ? withOwnBiome(formatter, request) : withBundledPrettier(request);
}

const { port, signal } = workerData as { port: MessagePort; signal: Int32Array };

function wake(): void {
  Atomics.store(signal, 0, 1);
  Atomics.notify(signal, 0);
}

process.on("exit", wake);
port.on("message", async (request: FormatRequest) => {
  port.postMessage(await format(request).catch(() => undefined));
  wake();
});
