import path from "node:path";
import ignore, { type Ignore } from "ignore";
import { ancestors, IS_CASE_SENSITIVE, relativePath, statOf } from "../analysis/project/paths";
import { readTextIfAny } from "../analysis/project/source-text";

/** The ignore files that apply in one folder, outermost first. */
export class IgnoreRules {
  private constructor(private readonly layers: readonly { folder: string; rules: Ignore }[]) {}

  /** From the root of the folder's repository down. Outside a repository, from the nearest package. */
  static at(folder: string): IgnoreRules {
    const above = ancestors(folder);
    const nearestWith = (name: string): number => above.findIndex((other) => statOf(path.join(other, name)));
    const top = [nearestWith(".git"), nearestWith("package.json")].find((index) => index >= 0) ?? 0;
    const all = above.slice(0, top + 1).reduceRight((rules, other) => rules.entering(other), new IgnoreRules([]));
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

export function isIgnoredFolder(folder: string): boolean {
  return IgnoreRules.at(path.dirname(folder)).ignores(folder, true);
}
