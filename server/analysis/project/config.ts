import path from "node:path";
import { ts } from "ts-morph";
import { frameworkOf, IS_CASE_SENSITIVE, isInside, pathKey, relativePath, withSlashes } from "./paths";
import { readTextIfAny } from "./source-text";

type Globs = [base: string, extensions: readonly string[], excludes: readonly string[] | undefined, includes: readonly string[]];

/** The compiler's own matcher for `include` and `exclude`. It is not public, but no other gives the same answers. */
interface Internals {
  matchFiles(
    ...args: [
      ...Globs,
      boolean,
      string,
      undefined,
      (folder: string) => { files: string[]; directories: string[] },
      (file: string) => string,
    ]
  ): string[];
}

const NO_INPUT_ERRORS = new Set([18002, 18003]);

function describe({ file, start, messageText }: ts.Diagnostic, configPath: string): string {
  const message = ts.flattenDiagnosticMessageText(messageText, " ");
  if (!file || start === undefined) return message;
  const where =
    pathKey(file.fileName) === pathKey(configPath) ? "" : `${relativePath(path.dirname(configPath), file.fileName)}, `;
  return `${where}line ${file.getLineAndCharacterOfPosition(start).line + 1}: ${message}`;
}

/** What compilers before version 6 assume where a tsconfig is silent. */
function withOlderDefaults(options: ts.CompilerOptions): ts.CompilerOptions {
  const isNodeModule = (options.module ?? 0) >= ts.ModuleKind.Node16 && options.module !== ts.ModuleKind.Preserve;
  if (isNodeModule) return { strict: false, ...options };
  const target = options.target ?? ts.ScriptTarget.ES5;
  const module = options.module ?? (target > ts.ScriptTarget.ES5 ? ts.ModuleKind.ES2015 : ts.ModuleKind.CommonJS);
  const resolution = module === ts.ModuleKind.CommonJS ? { moduleResolution: ts.ModuleResolutionKind.Node10 } : {};
  return { strict: false, target, module, ...resolution, ...options };
}

/** A tsconfig.json or jsconfig.json. Loading one lists no folder: that waits until a program needs it. */
export class Config {
  readonly folder: string;
  readonly options: ts.CompilerOptions;
  readonly references: readonly ts.ProjectReference[];
  /** The first thing wrong with it. Whatever could be understood still applies. */
  readonly fault: string | undefined;
  /** The keys of its own file and of those it extends. */
  readonly sources: readonly string[];
  /** Whether it has `files` or `include`. */
  readonly namesItsInputs: boolean;
  readonly #namedFiles: ReadonlySet<string>;
  #globs: Globs | undefined;
  #listed: ts.ParsedCommandLine | undefined;

  /** `compilerVersion` is the major version that the project has installed. */
  constructor(
    readonly file: string,
    compilerVersion: number | undefined,
  ) {
    const parsed = this.#parse((base, extensions, excludes, includes) => {
      this.#globs = [base, extensions, excludes, includes];
      return [];
    });
    const error = ts.getConfigFileParsingDiagnostics(parsed).find(({ code }) => !NO_INPUT_ERRORS.has(code));
    const isOlder = compilerVersion !== undefined && compilerVersion < 6;
    const types = compilerVersion === undefined || isOlder ? ["*"] : [];
    this.folder = path.dirname(file);
    this.options = { types, ...(isOlder ? withOlderDefaults(parsed.options) : parsed.options) };
    this.references = parsed.projectReferences ?? [];
    this.fault = error && describe(error, file);
    const extended = (parsed.options.configFile as ts.TsConfigSourceFile | undefined)?.extendedSourceFiles ?? [];
    this.sources = [file, ...extended].map((name) => pathKey(name));
    this.namesItsInputs = "include" in parsed.raw || "files" in parsed.raw;
    this.#namedFiles = new Set(parsed.fileNames.map((name) => pathKey(name)));
  }

  /** False for a config that only refers to others. */
  get hasInputs(): boolean {
    return this.#namedFiles.size > 0 || this.#globs !== undefined;
  }

  /** With every input file. */
  get listed(): ts.ParsedCommandLine {
    return (this.#listed ??= this.#parse(ts.sys.readDirectory));
  }

  forgetListing(): void {
    this.#listed = undefined;
  }

  /** Whether `files` or `include` takes the file in. It need not exist. */
  includes(file: string): boolean {
    if (this.#namedFiles.has(pathKey(file))) return true;
    if (!this.#globs) return false;
    const onlyTheWayThere = (folder: string): { files: string[]; directories: string[] } => {
      const [next, ...rest] = isInside(folder, file) ? relativePath(folder, file).split("/") : [];
      return { files: next && rest.length === 0 ? [next] : [], directories: next && rest.length > 0 ? [next] : [] };
    };
    const matchFiles = (ts as unknown as Internals).matchFiles;
    const [base, extensions, excludes, includes] = this.#globs;
    const globs: Globs = [base, frameworkOf(file) ? [path.extname(file)] : extensions, excludes, includes];
    return matchFiles(...globs, IS_CASE_SENSITIVE, base, undefined, onlyTheWayThere, (name) => name).length > 0;
  }

  #parse(readDirectory: ts.ParseConfigHost["readDirectory"]): ts.ParsedCommandLine {
    const name = withSlashes(this.file);
    const host = {
      useCaseSensitiveFileNames: IS_CASE_SENSITIVE,
      fileExists: ts.sys.fileExists,
      readFile: readTextIfAny,
      readDirectory,
    };
    return ts.parseJsonSourceFileConfigFileContent(
      ts.readJsonConfigFile(name, readTextIfAny),
      host,
      path.dirname(name),
      undefined,
      name,
    );
  }
}
