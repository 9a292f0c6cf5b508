import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { extractIf } from "../../../operators/functions/extract-if";
import { removeFirst } from "../../../operators/functions/remove-first";
import { removeIf } from "../../../operators/functions/remove-if";
import * as operators from "../../../operators/index";
import type { PackageExport } from "./contract";

/** Our operators, and the project's installed copy of each function that the rewrite takes from a package. Or why not. */
export async function libraryWith(packages: readonly PackageExport[]): Promise<object | string> {
  const library: Record<string, unknown> = {
    ...operators,
    // The package exports these three in a wider form than a rewrite copies.
    functions: { ...operators, extractIf, removeFirst, removeIf },
  };
  for (const { key, name, specifier, file } of packages) {
    try {
      const loaded = await import(pathToFileURL(createRequire(file).resolve(specifier)).href);
      library[key] = loaded[name] ?? loaded.default[name];
    } catch {
      return `The rewrite calls \`${name}\` of ${specifier}, which could not be loaded. Is it installed?`;
    }
  }
  return library;
}
