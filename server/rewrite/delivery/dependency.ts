import path from "node:path";
import { ENTRY_POINTS } from "../../../generated/library";
import { isRecord, type Package } from "../../analysis/project/packages";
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

/** Types to check against where the dependency is declared but not in node_modules, as with Yarn's Plug'n'Play. Never written. */
export function standInForDependency(importer: string, workspace: Workspace): LibraryFile[] {
  const dependency = dependencyOf(importer, workspace);
  if (!dependency || dependency.installed) return [];
  const entries = Object.entries(ENTRY_POINTS);
  const files = {
    "package.json": `{ "types": "index.d.ts" }`,
    "index.d.ts": entries.map(([name, entry]) => `export { ${entry.exports.join(", ")} } from "./${name}";`).join("\n"),
    ...Object.fromEntries(entries.map(([name, entry]) => [`${name}.d.ts`, entry.declarations])),
  };
  const folder = path.join(dependency.home.folder, "node_modules", PACKAGE_NAME);
  return Object.entries(files).map(([name, text]) => ({ path: path.join(folder, name), text }));
}
