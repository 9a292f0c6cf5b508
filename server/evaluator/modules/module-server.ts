import { SourceMap, type SourceMapPayload } from "node:module";
import { ts } from "ts-morph";
import { scriptKindOf } from "../../analysis/project/parse";
import { frameworkOf } from "../../analysis/project/paths";
import { STACK_FRAME, type ChildQuestion, type CompiledModule, type LoadMode } from "../runtime/contract";
import type { Location } from "../types";
import type { Sources } from "./sources";
import { emitOptions, transpile, type Transpiled } from "./transpile";

interface Served {
  readonly transpiled: Transpiled;
  /** From a 1-based line of the compiler's input to a line of the file. */
  readonly lineInFile: (line: number) => number | undefined;
  map?: SourceMap;
}

/** Compiles for the child, which then needs no compiler of its own, and leads its stack traces back to the source. */
export class ModuleServer {
  private readonly served = new Map<string, Served>();
  private readonly data = new Set<string>();

  constructor(private readonly sources: Sources) {}

  get files(): string[] {
    return [...this.served.keys(), ...this.data];
  }

  answer(question: ChildQuestion): unknown {
    if (question.ask === "resolve") return this.sources.resolve(question.specifier, question.importer);
    const text = this.sources.textOf(question.path);
    if (question.ask === "compile") return this.compile(question.path, text, question.mode, (line) => line);
    this.data.add(question.path);
    return text;
  }

  /** Throws a `SyntaxError` that names the place. */
  compile(path: string, text: string, mode: LoadMode, lineInFile: Served["lineInFile"]): CompiledModule {
    const { options, moduleKind } = this.sources.dialectOf(path);
    const emit = emitOptions(options, text);
    const framework = frameworkOf(path);
    // The compiler goes by a file's ending.
    const name = framework ? `${path}.${ts.ScriptKind[scriptKindOf(this.sources.parse(path))].toLowerCase()}` : path;
    const transpiled = this.sources.caches.transpiled.get(`${name}\0${mode}\0${JSON.stringify(emit)}`, text, () =>
      transpile(name, text, emit, mode),
    );
    const { code, error } = transpiled;
    if (error) throw new SyntaxError(`${error.message} (${path}:${lineInFile(error.line) ?? 1})`);
    this.served.set(path, { transpiled, lineInFile });
    const isForNode =
      options.moduleResolution === undefined
        ? options.module !== undefined && options.module >= ts.ModuleKind.Node16 && options.module <= ts.ModuleKind.NodeNext
        : options.moduleResolution === ts.ModuleResolutionKind.Node16 ||
          options.moduleResolution === ts.ModuleResolutionKind.NodeNext;
    const isModule = moduleKind() === "esm";
    return {
      path,
      code,
      framework,
      prefers: isModule ? "import" : "require",
      hasNodeInterop: isModule && (isForNode || /\.m[jt]s$/.test(path)),
    };
  }

  /** The project's frames of a stack trace, innermost first. */
  framesOf(stack: string): Location[] {
    const frames = stack.split("\n").flatMap((line) => this.locate(line) ?? []);
    return frames.filter((frame, index) => frame.path !== frames[index - 1]?.path || frame.line !== frames[index - 1]?.line);
  }

  /** `text`, with the stack traces in it reduced to the project's frames at their true lines. */
  remap(text: string, hidden: string): string {
    return text.replace(STACK_FRAME, (whole, indent: string, frame: string) => {
      const place = this.locate(`${indent}at ${frame}`);
      if (place) return `\n${indent}at ${place.path}:${place.line}`;
      return frame.includes(hidden) ||
        /node:internal|<anonymous>\)$/.test(frame) ||
        this.files.some((file) => frame.includes(file))
        ? ""
        : whole;
    });
  }

  private locate(frame: string): Location | undefined {
    const [, where = "", line, column] = /^ +at (.*):(\d+):(\d+)\)?$/.exec(frame) ?? [];
    for (const [path, served] of this.served) {
      if (where !== path && !where.endsWith(`(${path}`) && where !== `async ${path}`) continue;
      served.map ??= new SourceMap(JSON.parse(served.transpiled.sourceMap) as SourceMapPayload);
      const entry = served.map.findEntry(Number(line) - 1, Number(column) - 1);
      const inFile =
        "originalLine" in entry && entry.generatedLine === Number(line) - 1
          ? served.lineInFile(entry.originalLine + 1)
          : undefined;
      return inFile === undefined ? undefined : { path, line: inFile };
    }
    return undefined;
  }
}
