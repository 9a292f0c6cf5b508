import path from "node:path";
import picomatch from "picomatch";
import type { Config } from "../../analysis/project/config";
import type { Package } from "../../analysis/project/packages";
import {
  ancestors,
  isDeclarationFileName,
  isInside,
  isSourceFileName,
  relativePath,
  repositoryOf,
  statOf,
} from "../../analysis/project/paths";
import { readTextIfAny } from "../../analysis/project/source-text";
import type { Workspace } from "../../analysis/project/workspace";
import type { SourceUnit } from "../../analysis/source-unit";
import { isLibraryCopy, statedCodeChecksum } from "./copy-header";
import { PACKAGE_NAME } from "./imports";
import { moduleReferences } from "./module-references";

/** Why the library cannot reach a file, and what would let it. */
export class DeliveryError extends Error {}

export interface DeliveryContext {
  readonly workspace: Workspace;
  readonly libraryFolder: string | undefined;
  /** Whether the project's own formatter, with its configuration and plugins, may run. */
  readonly isTrusted?: boolean;
  /** Whether the layout rules of the project's own ESLint may be run. */
  readonly runsLinter?: boolean;
  isIgnoredFolder(folder: string): boolean;
}

export function shownPath(file: string, unit: SourceUnit, { workspace }: DeliveryContext): string {
  return relativePath(workspace.packageOf(file)?.folder ?? path.dirname(unit.file.fileName), file);
}

export function refuseForeignFile(shown: string): never {
  throw new DeliveryError(
    `${shown} is not Unloop's and will not be overwritten: set "libraryFolder" to put the library elsewhere`,
  );
}

const SOURCE_FOLDERS = ["src", "source", "lib"];
/** A browser can import only what is served. */
const SERVED = /^(public|static|www|wwwroot)$/;
const OWN_SIDE = /^(server|backend|client|frontend)$/;
/** Folders that live off the source folder, and those where a framework would take a new file for a route or a migration. */
const BORROWS = /^(bin|scripts|tests?|__tests__|spec|e2e|pages|api|routes|functions|migrations|commands|plugins|middleware)$/;

const APP_PARTS = /^(app|components|hooks|routers|models|services|stores?|utils|actions)$/;

/** The folder that the compiler mirrors into `outDir`. A file above it would be an error, or move every output. */
function sourceRootOf(config: Config, importer: string): string | undefined {
  const { rootDir, composite, outDir, noEmit } = config.options;
  if (rootDir || composite) return rootDir ?? config.folder;
  if (!outDir || noEmit) return undefined;
  const sources = config.listed.fileNames.filter((name) => !isDeclarationFileName(name));
  return ancestors(path.dirname(importer)).find((folder) => sources.every((source) => isInside(folder, source)));
}

export function isPublished({ folder, manifest }: Package, file: string): boolean {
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

/** The folders and files that the package's Dockerfile copies by name. */
function copiedByDocker(root: string): string[] {
  const lines = readTextIfAny(path.join(root, "Dockerfile"))?.match(/^\s*COPY\s.*/gm) ?? [];
  return lines.flatMap((line) => line.trim().split(/\s+/).slice(1, -1)).map((source) => `/${source}/`.replace(/\/+/g, "/"));
}

/** An image that takes only a part of the source folder must find the copy in that part. */
function imagePartOf(importer: string, root: string, home: string): string | undefined {
  const copied = copiedByDocker(root);
  return ancestors(path.dirname(importer))
    .filter((folder) => folder !== home && isInside(home, folder))
    .findLast((folder) => copied.some((source) => source.endsWith(`/${relativePath(root, folder)}/`)));
}

function holdsCopy(folder: string, { disk }: Workspace): boolean {
  return disk.namesIn(folder).some((name) => isLibraryCopy(disk.readFile(path.join(folder, name)) ?? ""));
}

/** The folder that is built, served or deployed with the importer, and perhaps without what lies beside it. */
function topFolderOf(unit: SourceUnit, root: string, home: string, { disk }: Workspace): string | undefined {
  const [name = "", ...rest] = relativePath(root, unit.file.fileName).split("/");
  const top = path.join(root, name);
  // Beside `components` or `routers`, `lib` holds the shared helpers. In a library it is the source folder.
  const isAppLib = path.basename(home) === "lib" && APP_PARTS.test(name);
  const importsFromHome = (): boolean =>
    moduleReferences(unit.file).some(
      ({ specifier, bindings, whole }) => (bindings ?? whole) && isInside(home, unit.resolve?.(specifier.text) ?? root),
    );
  const standsAlone =
    top === home ||
    SERVED.test(name) ||
    OWN_SIDE.test(name) ||
    (home !== root && !BORROWS.test(name) && !isAppLib && !importsFromHome());
  if (rest.length === 0 || !standsAlone) return undefined;
  // `src/js`, beside `src/css`.
  const isByLanguage = top === home && rest.length > 1 && /^[jt]s$/.test(rest[0]!) && !disk.namesIn(top).some(isSourceFileName);
  return isByLanguage ? path.join(top, rest[0]!) : top;
}

/** Best first: a folder that already holds a copy, the importer's top folder or else the source folder, then on downwards. */
function candidateFolders(
  unit: SourceUnit,
  root: string,
  name: string,
  { isIgnoredFolder, workspace }: DeliveryContext,
): string[] {
  const sources = SOURCE_FOLDERS.map((each) => path.join(root, each));
  const home = sources.find((folder) => statOf(folder)?.isDirectory() && !isIgnoredFolder(folder)) ?? root;
  const top = imagePartOf(path.normalize(unit.file.fileName), root, home) ?? topFolderOf(unit, root, home, workspace);
  const above = ancestors(path.dirname(path.normalize(unit.file.fileName))).filter((folder) => isInside(root, folder));
  // One package may hold several applications, as in `apps/api/src`.
  const inner = top === home ? [] : above.filter((folder) => path.basename(folder) === "src" && folder !== home);
  const within = (folders: readonly string[]): string[] => [...new Set(folders)].map((folder) => path.join(folder, PACKAGE_NAME));
  const folders = within([...inner.slice(-1), top ?? home, ...above.filter((folder) => isInside(top ?? root, folder)).reverse()]);
  // The first release put its one copy of the stream further up, and a second must not join it.
  const isServed = top && SERVED.test(path.basename(top));
  const held = within(isServed ? [] : top && isInside(home, top) ? [home] : [home, root]).filter((folder) => {
    const text = readTextIfAny(path.join(folder, name)) ?? "";
    return isLibraryCopy(text) && !statedCodeChecksum(text);
  });
  return [...new Set([...folders.filter((folder) => holdsCopy(folder, workspace)), ...held, ...folders])];
}

/** Where the copy named `name` goes, so that whatever builds and publishes the importer takes it along. */
export function placeCopy(unit: SourceUnit, name: string, context: DeliveryContext): string {
  const importer = path.normalize(unit.file.fileName);
  const { workspace, libraryFolder } = context;
  const home = workspace.packageOf(importer);
  const { config } = workspace.configs.choose(importer);
  const root = home?.folder ?? config?.folder ?? repositoryOf(importer) ?? path.dirname(importer);
  const sourceRoot = config && sourceRootOf(config, importer);

  // A jsconfig.json only tells the editor where to look.
  const isListed = (copy: string): boolean =>
    !config || path.basename(config.file) === "jsconfig.json" || config.includes(copy) || !config.includes(importer);
  const isCompiled = (copy: string): boolean =>
    (!sourceRoot || isInside(sourceRoot, copy) || !isInside(sourceRoot, importer)) &&
    (!config?.options.composite || isListed(copy));
  const isShipped = (copy: string): boolean => !home || isPublished(home, copy) || !isPublished(home, importer);

  const folders = libraryFolder ? [path.resolve(root, libraryFolder)] : candidateFolders(unit, root, name, context);
  const inPackage = folders
    .map((folder) => path.join(folder, name))
    .filter((copy) => libraryFolder || workspace.packageOf(copy) === home);
  const compiled = inPackage.filter(isCompiled);
  const shipped = compiled.filter((copy) => libraryFolder || isShipped(copy));
  const isCommitted = (copy: string): boolean =>
    !context.isIgnoredFolder(path.dirname(copy)) || context.isIgnoredFolder(path.dirname(importer));
  const copy = shipped.find((each) => isListed(each) && isCommitted(each)) ?? shipped.find(isCommitted);
  if (copy) return copy;

  const folder = relativePath(root, path.dirname(shipped[0] ?? compiled[0] ?? inPackage[0] ?? root));
  if (shipped.length > 0)
    throw new DeliveryError(
      `git ignores ${folder}, so a copy there would not be committed: set "libraryFolder" to another folder`,
    );
  throw new DeliveryError(
    compiled.length > 0
      ? `package.json would publish this file without the library's copy: add "${folder}" to its "files"`
      : `${path.basename(config?.file ?? "tsconfig.json")} would not compile a copy of the library in ${folder}: ` +
          `add that folder to its "include", or set "libraryFolder" to one that it compiles`,
  );
}
