import path from "node:path";
import picomatch from "picomatch";
import { ts } from "ts-morph";
import type { Config } from "../../analysis/project/config";
import type { Package } from "../../analysis/project/packages";
import { ancestors, isDeclarationFileName, isInside, namesIn, relativePath, statOf } from "../../analysis/project/paths";
import { readTextIfAny } from "../../analysis/project/source-text";
import type { Workspace } from "../../analysis/project/workspace";
import { isLibraryCopy } from "./copy-header";
import { PACKAGE_NAME } from "./imports";

/** Why the library cannot reach a file, and what would let it. */
export class DeliveryError extends Error {}

export interface DeliveryContext {
  readonly workspace: Workspace;
  readonly libraryFolder: string | undefined;
  isIgnoredFolder(folder: string): boolean;
}

const SOURCE_FOLDERS = ["src", "source", "lib"];
/** A browser can import only what is served. */
const SERVED_FOLDERS = ["public", "static", "www", "wwwroot"];

/** The folder that the compiler mirrors into `outDir`. A file above it would be an error, or move every output. */
function sourceRootOf(config: Config, importer: string): string | undefined {
  const { rootDir, composite, outDir, noEmit } = config.options;
  if (rootDir || composite) return rootDir ?? config.folder;
  if (!outDir || noEmit) return undefined;
  const sources = config.listed.fileNames.filter((name) => !isDeclarationFileName(name));
  return ancestors(path.dirname(importer)).find((folder) => sources.every((source) => isInside(folder, source)));
}

function isPublished({ folder, manifest }: Package, file: string): boolean {
  if (!Array.isArray(manifest.files) || manifest.private === true) return true;
  const relative = relativePath(folder, file);
  const entries = [manifest.main, ...(typeof manifest.bin === "object" ? Object.values(manifest.bin ?? {}) : [manifest.bin])];
  let isListed = false;
  for (const pattern of [...manifest.files, ...entries]) {
    const glob = typeof pattern === "string" ? pattern.replace(/^!?(\.?\/)?|\/$/g, "") : "";
    if (glob && picomatch.isMatch(relative, [glob, `${glob}/**`], { dot: true })) isListed = !pattern.startsWith("!");
  }
  return isListed;
}

function holdsCopy(folder: string): boolean {
  return namesIn(folder).some((name) => isLibraryCopy(readTextIfAny(path.join(folder, name)) ?? ""));
}

/** Best first: a folder that already holds a copy, the package's source folder, then from the top down to the importer. */
function candidateFolders(importer: string, root: string, { isIgnoredFolder }: DeliveryContext): string[] {
  const under = (names: readonly string[]): string[] => names.map((name) => path.join(root, name));
  const home = under(SOURCE_FOLDERS).find((folder) => statOf(folder)?.isDirectory() && !isIgnoredFolder(folder)) ?? root;
  // Code in the source folder is built or shipped without what lies beside it.
  const top = [home, ...under(SERVED_FOLDERS)].find((folder) => folder !== root && isInside(folder, importer));
  const downwards = ancestors(path.dirname(importer))
    .filter((folder) => isInside(top ?? root, folder))
    .reverse();
  const folders = [...new Set([top ?? home, ...downwards])].map((folder) => path.join(folder, PACKAGE_NAME));
  return [...folders.filter(holdsCopy), ...folders];
}

/** Where the copy named `name` goes, so that whatever builds and publishes the importer takes it along. */
export function placeCopy(importer: string, name: string, context: DeliveryContext): string {
  const { workspace, libraryFolder } = context;
  const home = workspace.packageOf(importer);
  const { config } = workspace.configs.choose(importer);
  const root = home?.folder ?? config?.folder ?? path.dirname(importer);
  const sourceRoot = config && sourceRootOf(config, importer);

  const isListed = (copy: string): boolean => !config || config.includes(copy) || !config.includes(importer);
  const isCompiled = (copy: string): boolean =>
    (!sourceRoot || isInside(sourceRoot, copy) || !isInside(sourceRoot, importer)) &&
    (!config?.options.composite || isListed(copy));
  const isShipped = (copy: string): boolean => !home || isPublished(home, copy) || !isPublished(home, importer);

  const folders = libraryFolder ? [path.resolve(root, libraryFolder)] : candidateFolders(importer, root, context);
  const inPackage = folders
    .map((folder) => path.join(folder, name))
    .filter((copy) => libraryFolder || workspace.packageOf(copy) === home);
  const compiled = inPackage.filter(isCompiled);
  const shipped = compiled.filter((copy) => libraryFolder || isShipped(copy));
  const copy = shipped.find(isListed) ?? shipped[0];
  if (copy) return copy;

  const folder = relativePath(root, path.dirname(compiled[0] ?? inPackage[0] ?? root));
  throw new DeliveryError(
    compiled.length > 0
      ? `package.json would publish this file without the library's copy: add "${folder}" to its "files"`
      : `${path.basename(config?.file ?? "tsconfig.json")} would not compile a copy of the library in ${folder}: ` +
          `add that folder to its "include", or set "libraryFolder" to one that it compiles`,
  );
}

/** What stops the project's compiler from building a TypeScript copy, as far as its options tell. */
export function obstacleToCompiling(options: ts.CompilerOptions, isCommonJs: boolean): string | undefined {
  if (options.verbatimModuleSyntax && isCommonJs) return `"verbatimModuleSyntax" allows no import in a CommonJS file`;
  const isOldTarget = (options.target ?? ts.ScriptTarget.Latest) < ts.ScriptTarget.ES2015;
  if (isOldTarget && !options.downlevelIteration)
    return `the library needs iterators, and "target" is ES5 without "downlevelIteration"`;
  const hasIterators = options.lib ? options.lib.some((lib) => /^lib\.es(6|20|next)/.test(lib)) : !isOldTarget;
  return hasIterators ? undefined : `the library needs iterators, and "lib" has nothing newer than ES5`;
}
