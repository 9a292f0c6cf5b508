import fs from "node:fs";
import path from "node:path";
import type { Framework } from "../source-unit";

export const IS_CASE_SENSITIVE = process.platform !== "win32" && process.platform !== "darwin";

/** The compiler, globs and import specifiers all want forward slashes. */
export function withSlashes(file: string, platform = path): string {
  return platform.sep === "/" ? file : file.replaceAll("\\", "/");
}

/** One spelling for a file. Editors and shells on Windows disagree on slashes and on the drive letter's case. */
export function pathKey(file: string, platform = path): string {
  return IS_CASE_SENSITIVE && platform.sep === "/" ? file : withSlashes(file, platform).toLowerCase();
}

export function relativePath(folder: string, file: string, platform = path): string {
  return withSlashes(platform.relative(folder, file), platform);
}

/** Also true of the folder itself. */
export function isInside(folder: string, file: string, platform = path): boolean {
  const relative = relativePath(folder, file, platform);
  return relative !== ".." && !relative.startsWith("../") && !platform.isAbsolute(relative);
}

/** The same for two results of `pathKey`, and quick enough to ask of thousands. */
export function isKeyWithin(folderKey: string, key: string): boolean {
  return key.startsWith(folderKey) && (key.length === folderKey.length || key[folderKey.length] === "/");
}

/** The folder, its parent, and so on up to the root. */
export function ancestors(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestors(parent)];
}

export function statOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** The top folder of the git checkout that holds the file. */
export function repositoryOf(file: string): string | undefined {
  return ancestors(path.dirname(file)).find((folder) => statOf(path.join(folder, ".git")));
}

/** Follows symbolic links, as far as the path exists. */
export function realPath(file: string): string {
  try {
    return fs.realpathSync(file);
  } catch {
    const parent = path.dirname(file);
    return parent === file ? file : path.join(realPath(parent), path.basename(file));
  }
}

export function isSourceFileName(file: string): boolean {
  return /\.([cm]?[jt]s|[jt]sx)$/i.test(file);
}

export function frameworkOf(file: string): Framework | undefined {
  return /\.vue$/i.test(file) ? "vue" : /\.svelte$/i.test(file) ? "svelte" : undefined;
}

/** Whether it is a script, or a component that may hold some. */
export function holdsCode(file: string): boolean {
  return isSourceFileName(file) || frameworkOf(file) !== undefined;
}

export function isDeclarationFileName(file: string): boolean {
  return /\.d\.([cm]?ts|[^./\\]+\.ts)$/i.test(file);
}
