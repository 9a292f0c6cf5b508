import path from "node:path";
import { PACKAGE_DECLARATIONS } from "../../../generated/library";
import { oncePer } from "../../analysis/once-per";
import { isRecord, type Package } from "../../analysis/project/packages";
import { readTextIfAny } from "../../analysis/project/source-text";
import type { Workspace } from "../../analysis/project/workspace";
import type { LibraryFile } from "./copies";
import { PACKAGE_NAME } from "./imports";

const DEPENDENCY_FIELDS = ["dependencies", "devDependencies", "peerDependencies", "optionalDependencies"];

function dependencyOf(importer: string, workspace: Workspace): { home: Package; installed: Package | undefined } | undefined {
  const home = workspace.packageOf(importer);
  const isDeclared = DEPENDENCY_FIELDS.map((field) => home?.manifest[field]).some(
    (names) => isRecord(names) && PACKAGE_NAME in names,
  );
  return home && isDeclared ? { home, installed: workspace.packages.installed(PACKAGE_NAME, home.folder) } : undefined;
}

export function dependsOnLibrary(importer: string, workspace: Workspace): boolean {
  const dependency = dependencyOf(importer, workspace);
  // On the public registry the name is somebody else's.
  return dependency !== undefined && (!dependency.installed || dependency.installed.manifest.displayName === "Unloop");
}

const declarationsOf = oncePer(({ folder }: Package) => readTextIfAny(path.join(folder, "dist", "library", "index.d.mts")));

/** Whether the package depends on a version of the library that has this function. The first release had few. */
export function dependencyExports(name: string, importer: string, workspace: Workspace): boolean {
  if (!dependsOnLibrary(importer, workspace)) return false;
  const installed = dependencyOf(importer, workspace)?.installed;
  return (installed && declarationsOf(installed))?.includes(`function ${name}<`) ?? true;
}

/** Types to check against where the dependency is declared but not in node_modules, as with Yarn's Plug'n'Play. Never written. */
export function standInForDependency(importer: string, workspace: Workspace): LibraryFile[] {
  const dependency = dependencyOf(importer, workspace);
  if (!dependency || dependency.installed) return [];
  const files = { "package.json": `{ "types": "index.d.ts" }`, "index.d.ts": PACKAGE_DECLARATIONS };
  const folder = path.join(dependency.home.folder, "node_modules", PACKAGE_NAME);
  return Object.entries(files).map(([name, text]) => ({ path: path.join(folder, name), text }));
}
