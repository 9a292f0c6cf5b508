import { existsSync } from "node:fs";
import path from "node:path";
import { URI } from "vscode-uri";

export const SOURCE_EXTENSIONS = ["ts", "tsx", "mts", "cts", "js", "jsx", "mjs", "cjs", "vue", "svelte"];
const EXTENSION_OF_LANGUAGE = new Map([
  ["typescript", "ts"],
  ["typescriptreact", "tsx"],
  ["javascript", "js"],
  ["javascriptreact", "jsx"],
  ["vue", "vue"],
  ["svelte", "svelte"],
]);

/** Clients spell one Windows file as `file:///C:/a.ts` or `file:///c%3A/a.ts`; both give the same path. */
export function pathOfUri(uri: string): string | undefined {
  const parsed = URI.parse(uri);
  return parsed.scheme === "file" ? parsed.fsPath : undefined;
}

export function uriOfPath(file: string): string {
  return URI.file(file).toString();
}

export function isWithin(file: string, folder: string): boolean {
  return file === folder || file.startsWith(folder.endsWith(path.sep) ? folder : folder + path.sep);
}

export function isSourceFile(file: string): boolean {
  return SOURCE_EXTENSIONS.includes(path.extname(file).slice(1));
}

/** Why the server holds no text for a document. */
export function whyUnread(uri: string): string {
  const { scheme, path: name } = URI.parse(uri);
  if (scheme === "vscode-notebook-cell")
    return "Unloop does not read notebook cells. Copy the code into a file or an untitled document.";
  if (/^git/.test(scheme)) return "This is a version from Git. Open the file itself to use Unloop on it.";
  if (scheme !== "file" && scheme !== "untitled")
    return `Unloop reads files on disk and untitled documents, and this is a ${scheme}: document.`;
  return `${path.posix.basename(name)} is not an open TypeScript or JavaScript document, nor a Vue or Svelte one.`;
}

export interface Location {
  readonly path: string;
  readonly isUntitled: boolean;
}

/** Where the service should think a document lives. One with no usable name gets a made-up one, in `home` if need be. */
export function locate(uri: string, languageId: string, home: () => string): Location | undefined {
  const { scheme, fsPath } = URI.parse(uri);
  if (scheme !== "file" && scheme !== "untitled") return undefined;
  const named = scheme === "file" || path.isAbsolute(fsPath) ? fsPath : path.join(home(), fsPath);
  if (isSourceFile(named)) return { path: named, isUntitled: scheme === "untitled" };

  const extension = EXTENSION_OF_LANGUAGE.get(languageId);
  if (!extension) return undefined;
  let stem = named;
  while (existsSync(`${stem}.${extension}`)) stem += "_";
  return { path: `${stem}.${extension}`, isUntitled: true };
}
