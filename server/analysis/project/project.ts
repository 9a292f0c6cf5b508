import path from "node:path";
import { ts } from "ts-morph";
import type { Config } from "./config";
import type { Configs } from "./configs";
import type { Disk } from "./disk";
import { LIB_HOST, libFile, libText } from "./lib-files";
import { Lookups } from "./lookups";
import { memo, memoRecent } from "./memo";
import { usesGlobal } from "./names";
import { DEFAULT_OPTIONS, isTypeScriptFile, originOf, parse } from "./parse";
import { IS_CASE_SENSITIVE, isDeclarationFileName, isKeyWithin, isSourceFileName, pathKey, withSlashes } from "./paths";

/** One for each of the last few documents edited, and one for files that are not open. */
const MAX_PROGRAMS = 4;
/** In characters. A syntax tree takes some twenty times its text. */
const MAX_IDLE_TEXT = 4_000_000;
const MAX_BATCH = 512;
const BATCH = "";

interface Slot {
  program?: ts.Program;
  isStale: boolean;
}

export interface ProgramRequest {
  readonly file: ts.SourceFile;
  readonly isOpen: boolean;
  /** Up to `count` files of this project that will be asked about next. */
  upcoming(count: number): readonly string[];
  /** Called between files; it throws to stop. What has been parsed by then is kept for the next try. */
  readonly checkCancelled?: () => void;
}

/** The checker binds every file in one go. Doing so beforehand, file by file, can be interrupted. */
interface Internals {
  bindSourceFile(file: ts.SourceFile, options: ts.CompilerOptions): void;
}

/** Whether a file can change what another means without being imported by it. */
function affectsGlobals(fileName: string, text: string): boolean {
  if (isDeclarationFileName(fileName) || !/^\s*(?:import|export)\b/m.test(text)) return isTypeScriptFile(fileName);
  return /\bdeclare\s+(?:global|module)\b|^\/\/\/\s*<reference\s/m.test(text);
}

/** The programs of one config, or of the files that have none. Each holds only what its files can see. */
export class Project {
  readonly options: ts.CompilerOptions;
  readonly #files = new Map<string, ts.SourceFile>();
  /** The JavaScript among them that was parsed without its JSDoc. */
  readonly #undocumented = new WeakSet<ts.SourceFile>();
  readonly #slots = new Map<string, Slot>();
  /** The open files that have had a program. Their imports are parsed, even if it has been dropped since. */
  readonly #built = new Set<string>();
  readonly #isGlobal = new Map<string, boolean>();
  readonly #manifests = new Map<string, string | undefined>();
  readonly #lookups: Lookups;
  #resolutions: ts.ModuleResolutionCache | undefined;
  /** Those of `resolve`, which finds JavaScript whatever the config says. */
  #ownResolutions: ts.ModuleResolutionCache | undefined;
  #optionsWithJs: ts.CompilerOptions | undefined;
  #globalRoots: readonly string[] | undefined;
  /** A folder has come, which may hold declarations. */
  #mayLackGlobals = false;
  #formatHost: ts.CompilerHost | undefined;
  #batchSize = 1;

  constructor(
    readonly config: Config | undefined,
    private readonly disk: Disk,
    private readonly configs: Configs,
  ) {
    // Files that no config joins share no globals.
    const options = config?.options ?? { ...DEFAULT_OPTIONS, moduleDetection: ts.ModuleDetectionKind.Force };
    // A component goes into a program under its own name.
    this.options = { ...options, libReplacement: false, allowNonTsExtensions: true };
    this.#lookups = new Lookups(disk);
  }

  /** The tree that the programs already hold for this text, if any. */
  parsed(fileName: string, text: string): ts.SourceFile | undefined {
    const file = this.#files.get(pathKey(fileName));
    return file && originOf(file).source === text ? file : undefined;
  }

  /** The tree of a file as it is now. Programs share it, unless they need its JSDoc. */
  sharedTree(fileName: string): ts.SourceFile | undefined {
    const name = withSlashes(fileName);
    return this.#files.get(pathKey(name)) ?? this.#read(name, this.#formatOf(name), false);
  }

  parse(fileName: string, text: string, withJsDoc: boolean): ts.SourceFile {
    const name = withSlashes(fileName);
    return parse(name, text, { options: this.options, format: this.#formatOf(name), withJsDoc });
  }

  /** The project's own source file that an import leads to: no dependency, and no file of declarations. */
  resolve(specifier: string, importer: string): string | undefined {
    const host = (this.#formatHost ??= this.#host());
    const options = (this.#optionsWithJs ??= { ...this.options, allowJs: true });
    this.#ownResolutions ??= ts.createModuleResolutionCache(host.getCurrentDirectory(), host.getCanonicalFileName, options);
    const found = ts.resolveModuleName(specifier, importer, options, host, this.#ownResolutions).resolvedModule;
    const name = found?.resolvedFileName;
    return name && !name.includes("/node_modules/") && !isDeclarationFileName(name) ? path.normalize(name) : undefined;
  }

  knows(fileName: string): boolean {
    return this.#files.has(pathKey(fileName)) || this.#isGlobal.has(pathKey(fileName));
  }

  /** Whether an import has led to the file, or a program holds it. */
  dependsOn(fileName: string): boolean {
    return this.#files.has(pathKey(fileName)) || this.#lookups.has(fileName);
  }

  hasLookedFor(fileName: string): boolean {
    return this.#lookups.has(fileName);
  }

  knownBelow(folder: string): string[] {
    return [...new Set([...this.#files.keys(), ...this.#isGlobal.keys()])].filter((key) => isKeyWithin(pathKey(folder), key));
  }

  /** Whether a program has been built for this file, so that the next one costs little. */
  hasProgramFor(fileName: string): boolean {
    return (
      this.#built.has(pathKey(fileName)) ||
      [...this.#slots.values()].some(({ program }) => program?.getSourceFile(withSlashes(fileName)))
    );
  }

  /** Answers whether other files may depend on it. */
  textChanged(fileName: string): boolean {
    const key = pathKey(fileName);
    const wasGlobal = this.#isGlobal.get(key);
    this.#isGlobal.delete(key);
    const changesGlobals = wasGlobal !== undefined && this.#affectsGlobals(fileName) !== wasGlobal;
    if (changesGlobals) this.#forgetPrograms();
    // Opening, saving and closing a document seldom change its text.
    const known = this.#files.get(key);
    if (known && originOf(known).source !== this.disk.readFile(fileName)) this.#dropTree(known.fileName);
    return changesGlobals || known !== undefined;
  }

  /** A file or folder may have come or gone. Answers whether there is a new global, or an import may now lead elsewhere. */
  layoutChanged(place: string, mayBeFolder: boolean): boolean {
    if (mayBeFolder) this.#mayLackGlobals ||= this.disk.directoryExists(place);
    const isNewGlobal = !mayBeFolder && this.#isNewGlobal(place);
    if (isNewGlobal) this.#forgetPrograms();
    if (!this.#lookups.areOutdatedAt(place, mayBeFolder)) return isNewGlobal;
    this.#forgetPrograms();
    this.#lookups.clear();
    this.#resolutions = this.#ownResolutions = undefined;
    return true;
  }

  isUsedByOtherFiles(fileName: string, globalNames: readonly string[]): boolean {
    return (this.config?.listed.fileNames ?? []).some((other) => {
      const text = pathKey(other) === pathKey(fileName) ? "" : (this.disk.readFile(other) ?? "");
      const mentioned = globalNames.filter((name) => text.includes(name));
      if (mentioned.length === 0) return false;
      const file = this.parsed(other, text) ?? this.parse(other, text, false);
      // Namespaces and interfaces merge, so two global files that declare one name share it too.
      const merges = (name: string): boolean =>
        !ts.isExternalModule(file) && new RegExp(`\\b(namespace|interface)\\s+${name}\\b`).test(text);
      return mentioned.some((name) => usesGlobal(file, name) || merges(name));
    });
  }

  /** A program that holds this very tree. */
  programFor({ file, isOpen, upcoming, checkCancelled }: ProgramRequest): ts.Program {
    if (this.#mayLackGlobals && this.#globalRoots?.join() !== this.#listGlobals().join()) this.#forgetPrograms();
    this.#mayLackGlobals = false;
    const key = pathKey(file.fileName);
    if (this.#files.get(key) !== file) this.#dropTree(file.fileName);
    this.#files.set(key, file);
    this.#undocumented.delete(file);
    for (const { program, isStale } of this.#slots.values()) {
      if (!isStale && program?.getSourceFile(file.fileName) === file) return program;
    }

    const slot = memoRecent(this.#slots, MAX_PROGRAMS, isOpen ? key : BATCH, (): Slot => ({ isStale: true }));
    const oldProgram = slot.program;
    let rootNames = oldProgram?.getRootFileNames() ?? [];
    if (!rootNames.includes(file.fileName)) {
      // A program for each file of a long run would take quadratic time, so each new one serves twice as many.
      const others = isOpen ? [] : upcoming(Math.min(this.#batchSize, MAX_BATCH) - 1).map((name) => withSlashes(name));
      if (!isOpen) this.#batchSize *= 2;
      rootNames = [...new Set([...(this.#globalRoots ??= this.#listGlobals()), file.fileName, ...others])];
    }
    const projectReferences = this.config?.references.length ? this.config.references : undefined;
    const host = this.#programHost(checkCancelled);
    const program = ts.createProgram({ rootNames, options: this.options, host, oldProgram, projectReferences });
    for (const each of checkCancelled ? program.getSourceFiles() : []) {
      checkCancelled?.();
      (ts as unknown as Internals).bindSourceFile(each, this.options);
    }
    slot.program = program;
    slot.isStale = false;
    if (isOpen) this.#built.add(key);
    // Most edits leave the program with the files that it had.
    if (!isOpen || program.getSourceFiles().length !== oldProgram?.getSourceFiles().length) this.#dropIdleFiles();
    return program;
  }

  /** The trees stay good. */
  #forgetPrograms(): void {
    this.#slots.clear();
    this.#globalRoots = undefined;
  }

  #formatOf(name: string): ts.ResolutionMode {
    return ts.getImpliedNodeFormatForFile(name, undefined, (this.#formatHost ??= this.#host()), this.options);
  }

  #isNewGlobal(fileName: string): boolean {
    if (!this.#globalRoots || this.#isGlobal.has(pathKey(fileName)) || !isSourceFileName(fileName)) return false;
    return this.disk.isSaved(fileName) && !!this.config?.includes(fileName) && this.#affectsGlobals(fileName);
  }

  #dropTree(fileName: string): void {
    this.#files.delete(pathKey(fileName));
    for (const slot of this.#slots.values()) slot.isStale ||= slot.program?.getSourceFile(fileName) !== undefined;
  }

  #affectsGlobals(fileName: string): boolean {
    return memo(this.#isGlobal, pathKey(fileName), () => affectsGlobals(fileName, this.disk.readFile(fileName) ?? "export"));
  }

  #listGlobals(): readonly string[] {
    return (this.config?.listed.fileNames ?? []).filter((name) => this.#affectsGlobals(name));
  }

  #dropIdleFiles(): void {
    const held = new Set([...this.#slots.values()].flatMap(({ program }) => program?.getSourceFiles() ?? []));
    const idle = [...this.#files].filter(([, file]) => !held.has(file));
    if (idle.reduce((sum, [, file]) => sum + file.text.length, 0) > MAX_IDLE_TEXT)
      for (const [key] of idle) this.#files.delete(key);
  }

  #sourceFile(fileName: string, settings: ts.ScriptTarget | ts.CreateSourceFileOptions): ts.SourceFile | undefined {
    const known = libFile(fileName) ?? this.#files.get(pathKey(fileName));
    if (known && !this.#undocumented.has(known)) return known;
    return this.#read(fileName, typeof settings === "object" ? settings.impliedNodeFormat : undefined, true);
  }

  #read(fileName: string, format: ts.ResolutionMode, isForProgram: boolean): ts.SourceFile | undefined {
    const text = this.#lookups.fileExists(fileName) ? this.disk.readFile(fileName) : undefined;
    if (text === undefined) return undefined;
    const isJavaScript = !isTypeScriptFile(fileName);
    const file = parse(fileName, text, { options: this.options, format, withJsDoc: isJavaScript && isForProgram });
    if (isJavaScript && !isForProgram) this.#undocumented.add(file);
    this.#files.set(pathKey(fileName), file);
    return file;
  }

  /** Programs share what imports have been resolved to, which takes longer than anything but parsing. */
  #programHost(checkCancelled: (() => void) | undefined): ts.CompilerHost {
    const base = this.#host();
    const cache = (this.#resolutions ??= ts.createModuleResolutionCache(
      base.getCurrentDirectory(),
      base.getCanonicalFileName,
      this.options,
    ));
    const host: ts.CompilerHost = {
      ...base,
      getSourceFile: (name, settings) => (checkCancelled?.(), this.#sourceFile(name, settings)),
      getModuleResolutionCache: () => cache,
      resolveModuleNameLiterals: (literals, importer, reference, options, file) =>
        literals.map((literal) => {
          const mode = ts.getModeForUsageLocation(file, literal, reference?.commandLine.options ?? options);
          return ts.resolveModuleName(literal.text, importer, options, host, cache, reference, mode);
        }),
    };
    return host;
  }

  #host(): ts.CompilerHost & { useSourceOfProjectReferenceRedirect(): boolean } {
    const { disk } = this;
    return {
      ...LIB_HOST,
      getSourceFile: (name, settings) => this.#sourceFile(name, settings),
      fileExists: (name) => libText(name) !== undefined || this.#lookups.fileExists(name),
      readFile: (name) =>
        name.endsWith("/package.json") ? memo(this.#manifests, name, () => disk.readFile(name)) : disk.readFile(name),
      directoryExists: this.#lookups.directoryExists,
      realpath: (name) => withSlashes(disk.realpath(name)),
      getDirectories: ts.sys.getDirectories,
      getParsedCommandLine: (name) => this.configs.load(name)?.listed,
      // As in an editor: a referenced project's types come from its sources, so it need not have been built.
      useSourceOfProjectReferenceRedirect: () => true,
      writeFile: () => undefined,
      getCurrentDirectory: () => withSlashes(this.config?.folder ?? path.resolve("/")),
      getCanonicalFileName: (name) => (IS_CASE_SENSITIVE ? name : name.toLowerCase()),
      useCaseSensitiveFileNames: () => IS_CASE_SENSITIVE,
      getNewLine: () => "\n",
    };
  }
}
