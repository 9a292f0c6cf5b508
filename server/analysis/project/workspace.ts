import path from "node:path";
import type { ts } from "ts-morph";
import type { ModuleKind, SourceUnit, Span } from "../source-unit";
import type { Config } from "./config";
import { CONFIG_NAME, Configs } from "./configs";
import { Disk } from "./disk";
import { errorsOf, syntaxErrorsOf, type CompileError } from "./errors";
import { Links } from "./links";
import { memo, memoRecent } from "./memo";
import { moduleKindOf } from "./module-kind";
import { Packages, type Package } from "./packages";
import { isPageName, Pages } from "./pages";
import { isTypeChecked, isTypeScript, isTypeScriptFile, originOf } from "./parse";
import { frameworkOf, holdsCode, pathKey, realPath, statOf } from "./paths";
import { Project } from "./project";
import { QuickUnits } from "./quick-units";
import { mayHaveLoop } from "./screening";
import { readSource, refuseIfLarge } from "./source-text";

const MAX_PROJECTS = 4;
const MAX_OPEN_UNITS = 16;
const MAX_IMPORTED_UNITS = 256;

/** A page that may load scripts, or some tool's settings. */
function describesCode(file: string): boolean {
  return isPageName(file) || /^\.|^browserslist$|\.jsonc?$/.test(path.basename(file));
}

/** Turns paths into source units, and keeps what it has learnt until it is told of a change. */
export class Workspace {
  readonly disk = new Disk();
  packages = new Packages();
  configs = new Configs(this.packages);
  readonly quickUnits = new QuickUnits(
    this.disk,
    (file) => this.#projectOf(file),
    (file, tree) => this.#createUnit(file, tree),
  );
  readonly #links = new Links(this.disk.realpath);
  #pages = new Pages();
  readonly #projects = new Map<Config | undefined, Project>();
  readonly #openKeys = new Set<string>();
  readonly #openUnits = new Map<string, SourceUnit>();
  /** Of the files that are not open only the last is kept, so that a long run holds no trees. */
  #lastUnit: SourceUnit | undefined;
  readonly #importedUnits = new Map<string, SourceUnit | undefined>();
  #expected: readonly string[] = [];
  /** Only decides which of the expected files share a program, so it may be out of date. */
  readonly #withLoops = new Map<string, boolean>();

  open(file: string, text: string): void {
    this.#openKeys.add(pathKey(file));
    for (const name of this.#links.namesOf(file)) this.#setOverlay(name, text);
  }

  close(file: string): void {
    this.#openKeys.delete(pathKey(file));
    this.#openUnits.delete(pathKey(file));
    for (const name of this.#links.namesOf(file)) if (!this.isOpen(name)) this.#setOverlay(name, undefined);
  }

  isOpen(file: string): boolean {
    return this.#openKeys.has(pathKey(file));
  }

  /** Imports are resolved from where a file really is. A link above its whole package changes nothing, so that is left in. */
  homeOf(file: string): string {
    const folder = this.packageOf(file)?.folder ?? path.dirname(file);
    const real = realPath(file);
    return path.join(realPath(folder), path.relative(folder, file)) === real ? file : real;
  }

  /** Runs `work` as if the files had these texts. */
  supposing<Result>(files: readonly { path: string; text: string }[], work: () => Result): Result {
    const before = files.map((file) => ({ path: file.path, text: this.disk.overlayOf(file.path) }));
    try {
      for (const file of files) this.#setOverlay(file.path, file.text);
      return work();
    } finally {
      for (const file of before.reverse()) this.#setOverlay(file.path, file.text);
    }
  }

  /** Answers whether what was found in other files may have changed. */
  changedOnDisk(place: string): boolean {
    return [...this.#links.namesOf(place)].map((name) => this.#changedOnDisk(name)).includes(true);
  }

  /** Announces a run over many files, so that they can share programs. */
  expect(files: readonly string[]): void {
    this.#expected = files;
  }

  /** Throws a `FileError`. */
  textOf(file: string): string {
    const overlay = this.disk.overlayOf(file);
    if (overlay !== undefined) refuseIfLarge(Buffer.byteLength(overlay));
    return overlay ?? readSource(file).text;
  }

  packageOf(file: string): Package | undefined {
    return this.packages.around(path.dirname(file))[0];
  }

  unitOf(file: string, text = this.textOf(file)): SourceUnit {
    const key = pathKey(file);
    const known = this.#openUnits.get(key) ?? this.#lastUnit;
    if (known && pathKey(known.file.fileName) === key && originOf(known.file).source === text) return known;
    const project = this.#projectOf(file);
    const unit = this.#createUnit(file, project.parsed(file, text) ?? project.parse(file, text, false));
    this.#openUnits.delete(key);
    if (this.isOpen(file)) return memoRecent(this.#openUnits, MAX_OPEN_UNITS, key, () => unit);
    return (this.#lastUnit = unit);
  }

  /** Whether the file's types can be had without first reading all that it imports. */
  hasTypesOf(file: string): boolean {
    return this.#projectOf(file).hasProgramFor(file);
  }

  /** Reads all that a file imports. If `checkCancelled` throws, the next call goes on from there. */
  loadTypesOf(file: string, checkCancelled: () => void): void {
    this.#programFor(this.unitOf(file).file, checkCancelled);
  }

  /** What the project's compiler says about a file; for JavaScript that it does not check, what an engine would. */
  errorsIn(
    file: string,
    { changed, checkCancelled }: { changed?: readonly Span[]; checkCancelled?: () => void } = {},
  ): CompileError[] {
    const project = this.#projectOf(file);
    const text = this.textOf(file);
    const unit = this.unitOf(file, text);
    if (!unit.isTypeChecked) return syntaxErrorsOf(unit.file, changed);
    const tree = unit.isTypeScript ? unit.file : project.parse(file, text, true);
    return errorsOf(this.#programFor(tree, checkCancelled), tree, checkCancelled);
  }

  #createUnit(fileName: string, file: ts.SourceFile): SourceUnit {
    const project = this.#projectOf(fileName);
    const { options } = project;
    let moduleKind: ModuleKind | undefined;
    const findModuleKind = (): ModuleKind => {
      const home = this.packageOf(fileName);
      return moduleKindOf(file, {
        options,
        isModulePackage: home?.manifest.type === "module",
        loadingByPages: () => this.#pages.loadingOf(fileName, home?.folder ?? path.dirname(path.dirname(fileName))),
        isUsedByOtherFiles: (names) => project.isUsedByOtherFiles(fileName, names),
      });
    };
    return {
      file,
      options,
      component: originOf(file).component,
      isTypeScript: isTypeScript(file),
      isTypeChecked: isTypeChecked(file, options),
      typescriptVersion: this.packages.typescriptVersion(path.dirname(fileName)),
      // Not a getter: V8 keeps a literal's getters in its old generation, from where they would hold on to each file's tree.
      moduleKind: () => (moduleKind ??= findModuleKind()),
      imported: (specifier) => this.#imported(project.resolve(specifier, file.fileName)),
      resolve: (specifier) => project.resolve(specifier, file.fileName),
      readFile: this.disk.readFile,
      checker: () => this.#programFor(file).getTypeChecker(),
    };
  }

  #imported(file: string | undefined): SourceUnit | undefined {
    if (file === undefined) return undefined;
    return memoRecent(this.#importedUnits, MAX_IMPORTED_UNITS, pathKey(file), () => {
      const tree = this.#projectOf(file).sharedTree(file);
      return tree && this.#createUnit(file, tree);
    });
  }

  #projectOf(file: string): Project {
    const { config } = this.configs.choose(file);
    return memoRecent(this.#projects, MAX_PROJECTS, config, () => new Project(config, this.disk, this.configs));
  }

  #programFor(file: ts.SourceFile, checkCancelled?: () => void): ts.Program {
    const fileName = path.normalize(file.fileName);
    const project = this.#projectOf(fileName);
    const belongs = (other: string): boolean =>
      (isTypeScriptFile(other) || (frameworkOf(other) !== undefined && frameworkOf(fileName) !== undefined)) &&
      this.configs.choose(other).config === project.config &&
      memo(this.#withLoops, other, () => mayHaveLoop(this.disk.readFile(other) ?? ""));
    const upcoming = (count: number): string[] => {
      const next = this.#expected.indexOf(fileName) + 1;
      return next > 0 ? this.#expected.slice(next, next + count).filter(belongs) : [];
    };
    return project.programFor({ file, isOpen: this.isOpen(fileName), upcoming, checkCancelled });
  }

  #setOverlay(file: string, text: string | undefined): void {
    const before = this.disk.overlayOf(file);
    if (before === text) return;
    this.disk.setOverlay(file, text);
    if ((before === undefined || text === undefined) && !this.disk.isSaved(file)) this.#layoutChanged(file, false);
    this.#textChanged(file);
  }

  #changedOnDisk(place: string): boolean {
    const stats = statOf(place);
    // What has gone may have been a folder.
    const mayBeFolder = stats ? stats.isDirectory() : !holdsCode(place);
    if (this.#configures(place, mayBeFolder)) {
      this.#forgetAll();
      return true;
    }
    const projects = [...this.#projects.values()];
    const isKnown = projects.some((project) => project.knows(place));
    let matters = stats?.isDirectory() || projects.some((project) => project.dependsOn(place)) || describesCode(place);
    if (!stats || !isKnown || !this.disk.isSaved(place)) {
      if (mayBeFolder) this.disk.forgetLayout();
      else this.disk.forgetFile(place);
      this.configs.forgetListings();
      this.#forgetUnits();
      matters = this.#layoutChanged(place, mayBeFolder) || matters;
    }
    const files = mayBeFolder ? projects.flatMap((project) => project.knownBelow(place)) : [place];
    for (const file of files) if (this.disk.overlayOf(file) === undefined) matters = this.#textChanged(file) || matters;
    return matters;
  }

  /** Whether a change there can alter how files are compiled. */
  #configures(place: string, mayBeFolder: boolean): boolean {
    const name = path.basename(place);
    if (CONFIG_NAME.test(name) || this.configs.dependOn(place)) return true;
    if (name === "package.json" && [...this.#projects.values()].some((project) => project.hasLookedFor(place))) return true;
    // Tools keep their caches in hidden folders there.
    const isDependency = /[\\/]node_modules(?:$|[\\/](?!\.(?!pnpm)))/.test(place);
    return (mayBeFolder || name === "package.json") && (isDependency || this.packages.dependOn(place));
  }

  /** Answers whether other files may mean something else now. So does the next. */
  #textChanged(file: string): boolean {
    this.#importedUnits.delete(pathKey(file));
    this.quickUnits.forget(file);
    return [...this.#projects.values()].map((project) => project.textChanged(file)).includes(true);
  }

  #layoutChanged(place: string, mayBeFolder: boolean): boolean {
    const matters = [...this.#projects.values()].map((project) => project.layoutChanged(place, mayBeFolder)).includes(true);
    if (matters) this.#importedUnits.clear();
    return matters;
  }

  /** A unit remembers what the files around it say: which pages load it, and which browsers it is for. */
  #forgetUnits(): void {
    this.#pages = new Pages();
    this.#openUnits.clear();
    this.quickUnits.clear();
    this.#lastUnit = undefined;
  }

  #forgetAll(): void {
    this.#projects.clear();
    this.packages = new Packages();
    this.configs = new Configs(this.packages);
    this.disk.forgetLayout();
    this.#importedUnits.clear();
    this.#forgetUnits();
  }
}
