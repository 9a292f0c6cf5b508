import path from "node:path";
import { ts } from "ts-morph";
import { Config } from "./config";
import { memo } from "./memo";
import type { Packages } from "./packages";
import { isTypeScriptFile } from "./parse";
import { frameworkOf, isInside, isKeyWithin, namesIn, pathKey, statOf } from "./paths";

export const CONFIG_NAME = /^[tj]sconfig(\..+)?\.json$/;

export interface ConfigChoice {
  readonly config: Config | undefined;
  /** The broken configs that had a say in the choice. */
  readonly faulty: readonly Config[];
}

/** Finds the config that governs a file. */
export class Configs {
  readonly #loaded = new Map<string, Config | undefined>();
  readonly #above = new Map<string, readonly string[]>();
  readonly #choices = new Map<string, ConfigChoice>();

  constructor(private readonly packages: Packages) {}

  load(file: string): Config | undefined {
    return memo(this.#loaded, pathKey(file), () => {
      if (!statOf(file)?.isFile()) return undefined;
      const version = this.packages.typescriptVersion(path.dirname(file));
      return new Config(path.normalize(file), version ? parseInt(version) : undefined);
    });
  }

  forgetListings(): void {
    for (const config of this.#loaded.values()) config?.forgetListing();
  }

  /** Whether a config was read from this file or folder, extends one that is there, or would now be found there. */
  dependOn(place: string): boolean {
    const isThere = (key: string): boolean => isKeyWithin(pathKey(place), key);
    return (
      [...this.#loaded].some(([key, config]) => isThere(key) || config?.sources.some(isThere)) ||
      [...this.#above.keys()].some((folder) => isThere(folder) && namesIn(folder).some((name) => CONFIG_NAME.test(name)))
    );
  }

  /** Whether the file is JavaScript in the folder that a config above it compiles to. */
  isOutput(file: string): boolean {
    if (isTypeScriptFile(file)) return false;
    return this.#configsAbove(path.dirname(file)).some((name) => {
      const { outDir, noEmit, emitDeclarationOnly } = this.load(name)?.options ?? {};
      return outDir !== undefined && !noEmit && !emitDeclarationOnly && isInside(outDir, file) && !isInside(outDir, name);
    });
  }

  /**
   * The nearest config that includes the file, itself or through its references. TypeScript that none includes is most
   * likely reached by an import, so it falls to the nearest tsconfig.json.
   */
  choose(file: string): ConfigChoice {
    return memo(this.#choices, pathKey(file), () => {
      const candidates = this.#configsAbove(path.dirname(file));
      const isMain = (name: string): boolean => /^[tj]sconfig\.json$/.test(path.basename(name));
      const seen = new Set<Config>();
      let config: Config | undefined;
      for (const name of candidates.filter(isMain)) config ??= this.#search(this.load(name), file, seen);
      const consulted = [...seen];
      if (isTypeScriptFile(file) || frameworkOf(file)) {
        // A tsconfig.base.json names no inputs, and so seems to include everything.
        const variants = config ? [] : candidates.flatMap((name) => (isMain(name) ? [] : (this.load(name) ?? [])));
        config ??= variants.find((variant) => variant.namesItsInputs && variant.includes(file));
        config ??= consulted.find((other) => other.hasInputs && path.basename(other.file) === "tsconfig.json");
      }
      return { config, faulty: [...new Set([...consulted, config])].filter((other) => other?.fault !== undefined) as Config[] };
    });
  }

  #search(config: Config | undefined, file: string, seen: Set<Config>): Config | undefined {
    if (!config || seen.has(config)) return undefined;
    seen.add(config);
    let found: Config | undefined;
    // A referenced project owns its files, even where the referring config's globs cover them too.
    for (const reference of config.references)
      found ??= this.#search(this.load(ts.resolveProjectReferencePath(reference)), file, seen);
    return found ?? (config.includes(file) ? config : undefined);
  }

  #configsAbove(folder: string): readonly string[] {
    return memo(this.#above, pathKey(folder), () => {
      const names = namesIn(folder).filter((name) => CONFIG_NAME.test(name));
      const own = names.reverse().map((name) => path.join(folder, name));
      const parent = path.dirname(folder);
      return parent === folder || path.basename(parent) === "node_modules" ? own : [...own, ...this.#configsAbove(parent)];
    });
  }
}
