import path from "node:path";
import type { ts } from "ts-morph";
import { loneChecker } from "../../analysis/project/standalone";
import type { SourceUnit } from "../../analysis/source-unit";
import type { Sources } from "../modules/sources";

/** How many imports away, and for how many steps in all, loading a file is followed. Calls are followed further. */
const NEAR = { distance: 2, steps: 20_000 };
/** Files beyond this much text are judged as packages are. */
const MOST_CHARACTERS = 500_000;

/** The project's files as the analysis takes them, without types: a type checker would cost seconds on the first evaluation. */
export class ProjectView {
  readonly home: SourceUnit;
  private readonly units = new Map<string, SourceUnit>();
  private readonly near = new Set<ts.Node>();
  private characters = 0;

  constructor(
    file: ts.SourceFile,
    private readonly sources: Sources,
    private readonly stepsSpent: () => number,
  ) {
    this.home = this.add(file, 0);
  }

  isNear(file: ts.Node): boolean {
    return this.near.has(file);
  }

  private add(file: ts.SourceFile, distance: number): SourceUnit {
    const unit: SourceUnit = {
      file,
      options: {},
      isTypeScript: false,
      isTypeChecked: false,
      moduleKind: () => this.sources.dialectOf(file.fileName).moduleKind(),
      checker: () => loneChecker(file, {}),
      imported: (specifier) => this.imported(specifier, file, distance + 1),
    };
    this.units.set(path.resolve(file.fileName), unit);
    this.characters += file.end;
    if (distance === 0 || (distance <= NEAR.distance && this.stepsSpent() <= NEAR.steps)) this.near.add(file);
    return unit;
  }

  private imported(specifier: string, importer: ts.SourceFile, distance: number): SourceUnit | undefined {
    const target = this.sources.resolve(specifier, importer.fileName);
    if (target.kind !== "source") return undefined;
    if (this.units.has(target.path)) return this.units.get(target.path);
    const file = distance > 1 && this.characters > MOST_CHARACTERS ? undefined : this.sources.tryParse(target.path);
    return file && this.add(file, distance);
  }
}
