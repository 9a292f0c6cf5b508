import type { ts } from "ts-morph";
import type { SourceUnit } from "../source-unit";
import type { Disk } from "./disk";
import { memoRecent } from "./memo";
import { originOf } from "./parse";
import { pathKey } from "./paths";
import type { Project } from "./project";
import { loneChecker } from "./standalone";

const MAX_UNITS = 256;

/**
 * Units that never make anyone wait: the checker of each knows nothing but its own file. They have trees of their own, so
 * that what is concluded from such a checker can be thrown away with them.
 */
export class QuickUnits {
  readonly #units = new Map<string, SourceUnit | undefined>();
  #wereTypesAsked = false;

  constructor(
    private readonly disk: Disk,
    private readonly projectOf: (file: string) => Project,
    private readonly unitAround: (file: string, tree: ts.SourceFile) => SourceUnit,
  ) {}

  /** If `work` asked for no type, its result is the one that a full unit would give. */
  attempt<Result>(file: string, text: string, work: (unit: SourceUnit) => Result): { result: Result; isFinal: boolean } {
    const known = this.#units.get(pathKey(file));
    if (!known || originOf(known.file).source !== text) this.forget(file);
    try {
      const result = work(this.#unitOf(file, text) as SourceUnit);
      return { result, isFinal: !this.#wereTypesAsked };
    } finally {
      if (this.#wereTypesAsked) this.clear();
    }
  }

  forget(file: string): void {
    this.#units.delete(pathKey(file));
  }

  clear(): void {
    this.#units.clear();
    this.#wereTypesAsked = false;
  }

  #unitOf(file: string, given?: string): SourceUnit | undefined {
    return memoRecent(this.#units, MAX_UNITS, pathKey(file), () => {
      const text = given ?? this.disk.readFile(file);
      if (text === undefined) return undefined;
      const project = this.projectOf(file);
      const tree = project.parse(file, text, false);
      let checker: ts.TypeChecker | undefined;
      return {
        ...this.unitAround(file, tree),
        checker: () => {
          this.#wereTypesAsked = true;
          return (checker ??= loneChecker(tree, project.options));
        },
        imported: (specifier) => {
          const other = project.resolve(specifier, tree.fileName);
          return other === undefined ? undefined : this.#unitOf(other);
        },
      };
    });
  }
}
