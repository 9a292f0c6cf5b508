import path from "node:path";
import type { Disk } from "./disk";
import { ancestors, isKeyWithin, pathKey } from "./paths";

/** What the compiler has been told of the disk's layout. A file that it never looked for may come and go without a new program. */
export class Lookups {
  readonly #files = new Map<string, boolean>();
  readonly #folders = new Map<string, boolean>();

  constructor(private readonly disk: Disk) {}

  readonly fileExists = (file: string): boolean => this.#note(this.#files, file, this.disk.fileExists(file));

  readonly directoryExists = (folder: string): boolean =>
    this.#note(this.#folders, folder.replace(/(?<=[^:])\/$/, ""), this.disk.directoryExists(folder));

  has(file: string): boolean {
    return this.#files.has(pathKey(file));
  }

  /** Whether an answer about this path, or about one above or below it, no longer holds. */
  areOutdatedAt(place: string, mayBeFolder: boolean): boolean {
    const key = pathKey(place);
    const within = (answers: Map<string, boolean>): string[] =>
      mayBeFolder ? [...answers.keys()].filter((other) => isKeyWithin(key, other)) : [key];
    const above = ancestors(path.dirname(place)).map((folder) => pathKey(folder));
    return (
      within(this.#files).some((file) => this.#files.has(file) && this.#files.get(file) !== this.disk.fileExists(file)) ||
      [...above, ...within(this.#folders)].some(
        (folder) => this.#folders.has(folder) && this.#folders.get(folder) !== this.disk.directoryExists(folder),
      )
    );
  }

  clear(): void {
    this.#files.clear();
    this.#folders.clear();
  }

  #note(answers: Map<string, boolean>, name: string, answer: boolean): boolean {
    answers.set(pathKey(name), answer);
    return answer;
  }
}
