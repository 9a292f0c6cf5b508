import path from "node:path";
import { isInside, pathKey } from "./paths";

/** A file that is reached through a symbolic link has two names, and the compiler, an editor and a watcher may each use either. */
export class Links {
  /** Real folders, by the link that leads to each. */
  readonly #targets = new Map<string, string>();

  constructor(private readonly realPath: (file: string) => string) {}

  /** Remembers any link on the way, so that it can later be found from the real name. */
  namesOf(file: string): string[] {
    const real = this.realPath(file);
    let [link, target] = [file, real];
    while (
      link !== target &&
      path.basename(link) === path.basename(target) &&
      this.realPath(path.dirname(link)) === path.dirname(target)
    )
      [link, target] = [path.dirname(link), path.dirname(target)];
    if (pathKey(link) !== pathKey(target)) this.#targets.set(link, target);
    const linked = [...this.#targets].flatMap(([from, to]) =>
      isInside(to, real) ? [path.join(from, path.relative(to, real))] : [],
    );
    return [...new Set([file, real, ...linked])];
  }
}
