import path from "node:path";
import ignore, { type Ignore } from "ignore";
import { memo } from "../analysis/project/memo";
import { ancestors, IS_CASE_SENSITIVE, relativePath, statOf } from "../analysis/project/paths";
import { readTextIfAny } from "../analysis/project/source-text";

/** The ignore files that apply in one folder, outermost first. */
export class IgnoreRules {
  private constructor(private readonly layers: readonly { folder: string; rules: Ignore }[]) {}

  /** From the root of the folder's repository down. Outside a repository, from the nearest package. */
  static at(folder: string, known = new Map<string, IgnoreRules>(), holds = hasEntry): IgnoreRules {
    const above = ancestors(folder);
    const nearestWith = (name: string): string | undefined => above.find((other) => holds(other, name));
    const top = nearestWith(".git") ?? nearestWith("package.json") ?? folder;
    const downTo = (other: string): IgnoreRules =>
      memo(known, `${top}\0${other}`, () => (other === top ? new IgnoreRules([]) : downTo(path.dirname(other))).entering(other));
    const all = downTo(folder);
    // Whoever names an ignored folder wants to see what is in it.
    return new IgnoreRules(
      all.layers.filter((layer) => layer.folder === folder || !new IgnoreRules([layer]).ignores(folder, true)),
    );
  }

  entering(folder: string): IgnoreRules {
    const texts = [path.join(".git", "info", "exclude"), ".gitignore"]
      .map((name) => path.join(folder, name))
      .flatMap((file) => (statOf(file) && readTextIfAny(file)) ?? []);
    if (texts.length === 0) return this;
    const rules = ignore({ ignorecase: !IS_CASE_SENSITIVE, allowRelativePaths: true }).add(texts.join("\n"));
    return new IgnoreRules([...this.layers, { folder, rules }]);
  }

  ignores(file: string, isFolder: boolean): boolean {
    for (const { folder, rules } of this.layers.toReversed()) {
      const { ignored, unignored } = rules.test(relativePath(folder, file) + (isFolder ? "/" : ""));
      if (ignored || unignored) return ignored;
    }
    return false;
  }
}

function hasEntry(folder: string, name: string): boolean {
  return statOf(path.join(folder, name)) !== undefined;
}

/** Gives a test that remembers what it has read, so it is only for one piece of work. */
export function ignoredFolders(): (folder: string) => boolean {
  const [rules, entries] = [new Map<string, IgnoreRules>(), new Map<string, boolean>()];
  const holds = (folder: string, name: string): boolean => memo(entries, `${folder}\0${name}`, () => hasEntry(folder, name));
  return (folder) => IgnoreRules.at(path.dirname(folder), rules, holds).ignores(folder, true);
}
