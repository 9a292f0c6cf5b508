import fs from "node:fs";
import path from "node:path";
import { ts } from "ts-morph";
import { memo } from "../../analysis/project/memo";

const CONFIG = /^tsconfig(\..+)?\.json$/;

/** Finds the source from which a package of the workspace would build a file that is not there yet. */
export class UnbuiltFiles {
  private readonly outputs = new Map<string, ReadonlyMap<string, string>>();

  sourceOf(file: string): string | undefined {
    let folder = path.dirname(file);
    while (!fs.existsSync(path.join(folder, "package.json"))) {
      if (path.basename(folder) === "node_modules" || folder === path.dirname(folder)) return undefined;
      folder = path.dirname(folder);
    }
    const home = fs.realpathSync(folder);
    if (home.split(path.sep).includes("node_modules")) return undefined;
    return memo(this.outputs, home, () => outputsOf(home)).get(path.join(home, path.relative(folder, file)));
  }
}

/** From each file that the package's configs would write to its source. */
function outputsOf(folder: string): Map<string, string> {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => {} };
  const outputs = new Map<string, string>();
  for (const name of fs.readdirSync(folder).filter((each) => CONFIG.test(each))) {
    const config = ts.getParsedCommandLineOfConfigFile(path.join(folder, name), { declaration: true }, host);
    if (!config?.options.outDir) continue;
    // Without `rootDir`, compilers before TypeScript 6 start from the folder that all sources share.
    const sources = config.fileNames.filter((file) => !/\.d\.[cm]?ts$/.test(file));
    for (const rootDir of new Set([config.options.rootDir, config.options.rootDir ?? sharedFolderOf(sources)])) {
      const rooted = { ...config, options: { ...config.options, rootDir } };
      for (const source of sources)
        for (const output of ts.getOutputFileNames(rooted, source, false))
          outputs.set(path.resolve(output), path.resolve(source));
    }
  }
  return outputs;
}

function sharedFolderOf(files: readonly string[]): string {
  let folder = path.posix.dirname(files[0] ?? ".");
  while (files.some((file) => !file.startsWith(`${folder}/`)) && folder !== path.posix.dirname(folder))
    folder = path.posix.dirname(folder);
  return folder;
}
