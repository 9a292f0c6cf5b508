import { isBuiltin } from "node:module";
import path from "node:path";
import { ts } from "ts-morph";
import { codeOfComponent } from "../../analysis/project/component";
import { withoutLoneCrs } from "../../analysis/project/line-ends";
import { frameworkOf } from "../../analysis/project/paths";
import type { SourceUnit } from "../../analysis/source-unit";
import type { Resolution } from "../runtime/contract";
import type { ProjectFiles } from "../types";
import type { Summary } from "./cycles";
import { TextCache } from "./text-cache";
import type { Transpiled } from "./transpile";
import { UnbuiltFiles } from "./unbuilt";

type Dialect = Pick<SourceUnit, "options" | "moduleKind">;

const DECLARATION_FILE = /\.d\.([\w-]+\.)?[cm]?ts$/;
const ASSET = /\.(s?css|sass|less|styl|svg|png|jpe?g|gif|webp|avif|ico|woff2?|ttf|mp[34]|html|md|txt)(\?.*)?$/i;

/** What outlives an evaluation. The budgets are in characters of source; a syntax tree takes some 30 times that memory. */
export class Caches {
  readonly parsed = new TextCache<ts.SourceFile>(2_000_000);
  readonly summaries = new TextCache<Summary>(10_000_000);
  readonly transpiled = new TextCache<Transpiled>(10_000_000);
}

/** The project's files as one evaluation sees them. */
export class Sources {
  private readonly resolutions = new Map<string, Resolution>();
  private readonly dialects = new Map<string, Dialect>();
  private readonly files = new Map<string, ts.SourceFile>();
  private readonly unbuilt = new UnbuiltFiles();

  constructor(
    private readonly project: ProjectFiles,
    readonly caches: Caches,
  ) {}

  textOf(file: string): string {
    try {
      return this.project.textOf(file);
    } catch (error) {
      throw new Error(`${file}: ${(error as Error).message}`, { cause: error });
    }
  }

  /** With parent links. Always as a module, so that `await (x)` at the top is no call. */
  parse(file: string): ts.SourceFile {
    let source = this.files.get(file);
    if (source) return source;
    const text = this.textOf(file);
    source = this.caches.parsed.get(file, text, () => parseAsModule(file, text));
    this.files.set(file, source);
    return source;
  }

  /** A file that cannot be read matters only if it is loaded, and is reported then. */
  tryParse(file: string): ts.SourceFile | undefined {
    try {
      return this.parse(file);
    } catch {
      return undefined;
    }
  }

  /** Asking the project costs a parse, and neighbours of one kind get the same answer. */
  dialectOf(file: string): Dialect {
    const key = path.dirname(file) + path.extname(file);
    let dialect = this.dialects.get(key);
    if (!dialect) this.dialects.set(key, (dialect = this.project.unitOf(file)));
    return dialect;
  }

  resolve(specifier: string, importer: string): Resolution {
    const key = `${path.dirname(importer)}\0${specifier}`;
    let resolution = this.resolutions.get(key);
    if (!resolution) this.resolutions.set(key, (resolution = this.find(specifier, path.resolve(importer))));
    return resolution;
  }

  private find(specifier: string, importer: string): Resolution {
    const { options, moduleKind } = this.dialectOf(importer);
    if (isBuiltin(specifier) && !options.paths?.[specifier]) return { kind: "package", isBuiltIn: true };
    // A bundler's rules accept every spelling that the stricter ones do.
    const lenient = {
      ...options,
      module: ts.ModuleKind.Preserve,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      allowJs: true,
      resolveJsonModule: true,
    };
    const mode = moduleKind() === "commonjs" ? ts.ModuleKind.CommonJS : ts.ModuleKind.ESNext;
    const search = (host: ts.ModuleResolutionHost): ts.ResolvedModuleFull | undefined =>
      ts.resolveModuleName(specifier, importer, lenient, host, undefined, undefined, mode).resolvedModule;

    const found = search({ ...ts.sys, fileExists: (file) => !DECLARATION_FILE.test(file) && ts.sys.fileExists(file) });
    if (found) {
      const file = path.resolve(found.resolvedFileName);
      if (found.extension === ts.Extension.Json) return { kind: "json", path: file };
      // A package of the same monorepo may point at its TypeScript source, which Node could not load.
      const isLinkedSource = /\.([cm]?ts|[jt]sx)$/.test(file) && !file.split(path.sep).includes("node_modules");
      return found.isExternalLibraryImport && !isLinkedSource
        ? { kind: "package", isBuiltIn: false }
        : { kind: "source", path: file };
    }
    if (frameworkOf(specifier)) return { kind: "component", path: specifier };
    if (ASSET.test(specifier))
      return { kind: "asset", path: specifier.startsWith(".") ? path.resolve(path.dirname(importer), specifier) : specifier };
    const fileExists = (file: string): boolean =>
      file.endsWith("package.json") ? ts.sys.fileExists(file) : this.unbuilt.sourceOf(file) !== undefined;
    const output = search({ fileExists, readFile: ts.sys.readFile })?.resolvedFileName;
    const source = output && this.unbuilt.sourceOf(output);
    if (source) return { kind: "source", path: source };
    return search(ts.sys)?.isExternalLibraryImport === false ? { kind: "types" } : { kind: "package", isBuiltIn: false };
  }
}

function parseAsModule(file: string, text: string): ts.SourceFile {
  const framework = frameworkOf(file);
  const { code = text, scriptKind } = framework ? codeOfComponent(withoutLoneCrs(text), framework) : {};
  return ts.createSourceFile(file, code.slice(0, text.length), PARSE_AS_MODULE, true, scriptKind);
}

const PARSE_AS_MODULE: ts.CreateSourceFileOptions = {
  languageVersion: ts.ScriptTarget.Latest,
  jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
  setExternalModuleIndicator: (file) => Object.assign(file, { externalModuleIndicator: true }),
};
