import path from "node:path";
import { memo } from "./memo";
import { ancestors, namesIn, pathKey, realPath, statOf } from "./paths";
import { readTextIfAny } from "./source-text";

/** The files as the compiler sees them: unsaved text over the disk, with answers about the disk's layout remembered. */
export class Disk {
  readonly #overlays = new Map<string, { readonly name: string; readonly text: string }>();
  readonly #kinds = new Map<string, "file" | "folder" | undefined>();
  readonly #listings = new Map<string, readonly string[]>();
  readonly #realPaths = new Map<string, string>();

  overlayOf(file: string): string | undefined {
    return this.#overlays.get(pathKey(file))?.text;
  }

  setOverlay(file: string, text: string | undefined): void {
    if (text === undefined) this.#overlays.delete(pathKey(file));
    else this.#overlays.set(pathKey(file), { name: path.basename(file), text });
  }

  forgetLayout(): void {
    this.#kinds.clear();
    this.#listings.clear();
    this.#realPaths.clear();
  }

  /** Only what is known of one file and of the folders above it. */
  forgetFile(file: string): void {
    for (const name of ancestors(file)) this.#kinds.delete(pathKey(name));
    this.#listings.clear();
    this.#realPaths.delete(file);
  }

  isSaved(file: string): boolean {
    return this.#kindOf(file) === "file";
  }

  readonly namesIn = (folder: string): readonly string[] => {
    const key = pathKey(folder);
    const saved = memo(this.#listings, key, () => namesIn(folder));
    const unsaved = [...this.#overlays].flatMap(([file, { name }]) =>
      path.dirname(file) === key && !saved.includes(name) ? name : [],
    );
    return unsaved.length > 0 ? [...saved, ...unsaved] : saved;
  };

  readonly readFile = (file: string): string | undefined => this.overlayOf(file) ?? readTextIfAny(file);

  readonly fileExists = (file: string): boolean => this.#overlays.has(pathKey(file)) || this.isSaved(file);

  readonly directoryExists = (folder: string): boolean => {
    if (this.#kindOf(folder) === "folder") return true;
    const key = pathKey(path.resolve(folder));
    return [...this.#overlays.keys()].some((file) => file.startsWith(key) && ancestors(path.dirname(file)).includes(key));
  };

  readonly realpath = (file: string): string => memo(this.#realPaths, file, () => realPath(file));

  #kindOf(file: string): "file" | "folder" | undefined {
    return memo(this.#kinds, pathKey(file).replace(/(?<=[^:])\/$/, ""), () => {
      const stats = statOf(file);
      return stats && (stats.isDirectory() ? "folder" : "file");
    });
  }
}
