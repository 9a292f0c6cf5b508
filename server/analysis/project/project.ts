import path from "node:path";
import { ts } from "ts-morph";
import type { Config } from "./config";
import type { Configs } from "./configs";
import type { Disk } from "./disk";
import { LIB_HOST, libFile, libText } from "./lib-files";
import { memo, memoRecent } from "./memo";
import { usesGlobal } from "./names";
import { DEFAULT_OPTIONS, isTypeScriptFile, originOf, parse } from "./parse";
import { IS_CASE_SENSITIVE, isDeclarationFileName, pathKey, withSlashes } from "./paths";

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
  readonly #slots = new Map<string, Slot>();
  readonly #isGlobal = new Map<string, boolean>();
  readonly #manifests = new Map<string, string | undefined>();
  #globalRoots: readonly string[] | undefined;
  #formatHost: ts.ModuleResolutionHost | undefined;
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
  }

  /** The tree that the programs already hold for this text, if any. */
  parsed(fileName: string, text: string): ts.SourceFile | undefined {
    const file = this.#files.get(pathKey(fileName));
    return file && originOf(file).source === text ? file : undefined;
  }

  parse(fileName: string, text: string, withJsDoc: boolean): ts.SourceFile {
    const name = withSlashes(fileName);
    const format = ts.getImpliedNodeFormatForFile(name, undefined, (this.#formatHost ??= this.#host()), this.options);
    return parse(name, text, { options: this.options, format, withJsDoc });
  }

  /** The project's own source file that an import leads to: no dependency, and no file of declarations. */
  resolve(specifier: string, importer: string): string | undefined {
    const options = { ...this.options, allowJs: true };
    const found = ts.resolveModuleName(specifier, importer, options, (this.#formatHost ??= this.#host())).resolvedModule;
    const name = found?.resolvedFileName;
    return name && !name.includes("/node_modules/") && !isDeclarationFileName(name) ? path.normalize(name) : undefined;
  }

  knows(fileName: string): boolean {
    return this.#files.has(pathKey(fileName)) || this.#isGlobal.has(pathKey(fileName));
  }

  textChanged(fileName: string): void {
    const key = pathKey(fileName);
    const wasGlobal = this.#isGlobal.get(key);
    if (wasGlobal !== undefined) {
      this.#isGlobal.delete(key);
      if (this.#affectsGlobals(fileName) !== wasGlobal) this.layoutChanged();
    }
    // Opening, saving and closing a document seldom change its text.
    const known = this.#files.get(key);
    if (known && originOf(known).source !== this.disk.readFile(fileName)) this.#dropTree(known.fileName);
  }

  /** Files came or went, so imports may lead elsewhere. The trees stay good. */
  layoutChanged(): void {
    this.#slots.clear();
    this.#globalRoots = undefined;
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
  programFor({ file, isOpen, upcoming }: ProgramRequest): ts.Program {
    const key = pathKey(file.fileName);
    if (this.#files.get(key) !== file) this.#dropTree(file.fileName);
    this.#files.set(key, file);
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
      rootNames = [...new Set([...this.#globals(), file.fileName, ...others])];
    }
    const projectReferences = this.config?.references.length ? this.config.references : undefined;
    slot.program = ts.createProgram({ rootNames, options: this.options, host: this.#host(), oldProgram, projectReferences });
    slot.isStale = false;
    this.#dropIdleFiles();
    return slot.program;
  }

  #dropTree(fileName: string): void {
    this.#files.delete(pathKey(fileName));
    for (const slot of this.#slots.values()) slot.isStale ||= slot.program?.getSourceFile(fileName) !== undefined;
  }

  #affectsGlobals(fileName: string): boolean {
    return memo(this.#isGlobal, pathKey(fileName), () => affectsGlobals(fileName, this.disk.readFile(fileName) ?? "export"));
  }

  #globals(): readonly string[] {
    return (this.#globalRoots ??= (this.config?.listed.fileNames ?? []).filter((name) => this.#affectsGlobals(name)));
  }

  #dropIdleFiles(): void {
    const held = new Set([...this.#slots.values()].flatMap(({ program }) => program?.getSourceFiles() ?? []));
    const idle = [...this.#files].filter(([, file]) => !held.has(file));
    if (idle.reduce((sum, [, file]) => sum + file.text.length, 0) > MAX_IDLE_TEXT)
      for (const [key] of idle) this.#files.delete(key);
  }

  #sourceFile(fileName: string, settings: ts.ScriptTarget | ts.CreateSourceFileOptions): ts.SourceFile | undefined {
    const known = libFile(fileName) ?? this.#files.get(pathKey(fileName));
    if (known) return known;
    const text = this.disk.readFile(fileName);
    if (text === undefined) return undefined;
    const format = typeof settings === "object" ? settings.impliedNodeFormat : undefined;
    const file = parse(fileName, text, { options: this.options, format, withJsDoc: !isTypeScriptFile(fileName) });
    this.#files.set(pathKey(fileName), file);
    return file;
  }

  #host(): ts.CompilerHost & { useSourceOfProjectReferenceRedirect(): boolean } {
    const { disk } = this;
    return {
      ...LIB_HOST,
      getSourceFile: (name, settings) => this.#sourceFile(name, settings),
      fileExists: (name) => libText(name) !== undefined || disk.fileExists(name),
      readFile: (name) =>
        name.endsWith("/package.json") ? memo(this.#manifests, name, () => disk.readFile(name)) : disk.readFile(name),
      directoryExists: disk.directoryExists,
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
