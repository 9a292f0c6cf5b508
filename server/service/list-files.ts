import fs from "node:fs";
import path from "node:path";
import { holdsCode, isDeclarationFileName, pathKey, realPath, statOf } from "../analysis/project/paths";
import { causeOf } from "../analysis/project/source-text";
import { IgnoreRules } from "./gitignore";
import type { Problem } from "./types";

const FOREIGN_FOLDERS = new Set(["node_modules", "bower_components", "jspm_packages", ".git", ".hg", ".svn", ".yarn"]);

/** A file that is named is listed whatever would hide it from a search. Links to folders are followed only if named. */
export function listFiles(
  paths: readonly string[],
  isExcluded: (file: string) => boolean,
): { files: string[]; problems: Problem[] } {
  const files = new Map<string, string>();
  const problems: Problem[] = [];
  const add = (file: string, real: string): void => {
    if (!files.has(pathKey(real)) || file === real) files.set(pathKey(real), file);
  };

  function search(folder: string, realFolder: string, rules: IgnoreRules): void {
    let entries: fs.Dirent[] = [];
    try {
      entries = fs.readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
    } catch (error) {
      problems.push({ file: folder, message: `cannot be read: ${causeOf(error)}` });
    }
    // Some packages commit what they build.
    const isBuilt = ["package.json", "src"].every((wanted) => entries.some(({ name }) => name === wanted));
    for (const entry of entries) {
      const file = path.join(folder, entry.name);
      const real = path.join(realFolder, entry.name);
      if (entry.isDirectory()) {
        const isPassedOver = FOREIGN_FOLDERS.has(entry.name) || (isBuilt && entry.name === "dist");
        if (!isPassedOver && !rules.ignores(file, true)) search(file, real, rules.entering(file));
      } else if (holdsCode(file) && !isDeclarationFileName(file) && !rules.ignores(file, false) && !isExcluded(file)) {
        if (!entry.isSymbolicLink()) add(file, real);
        else if (!statOf(file)?.isDirectory()) add(file, realPath(file));
      }
    }
  }

  for (const named of paths.map((name) => path.resolve(name))) {
    try {
      if (fs.statSync(named).isDirectory()) search(named, realPath(named), IgnoreRules.at(named));
      else if (holdsCode(named)) add(named, realPath(named));
      else problems.push({ file: named, message: "not a TypeScript or JavaScript file, nor a Vue or Svelte one" });
    } catch (error) {
      problems.push({ file: named, message: causeOf(error) });
    }
  }
  return { files: [...files.values()], problems };
}
