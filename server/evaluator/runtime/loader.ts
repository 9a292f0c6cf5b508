import { createRequire } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { runInThisContext } from "node:vm";
import * as library from "../../../operators/index";
import * as sampleHelpers from "../../samples/story/helpers";
import { component, MACROS, PLAIN_EXPORTS } from "./component";
import { RUNTIME, type ChildQuestion, type CompiledModule, type LoadMode, type Resolution } from "./contract";
import { element } from "./elements";
import { importPackage, requirePackage } from "./packages";
import type { Probe } from "./probe";
import { standIn } from "./stand-ins";

interface LoadedModule {
  exports: unknown;
  readonly id: string;
  readonly filename: string;
}

interface Started {
  readonly module: LoadedModule;
  readonly finished?: unknown;
}

/** Loads the project's own files, which the parent compiles on request. A module in a cycle is seen half-filled, as in Node. */
export class Loader {
  private readonly modules = new Map<string, LoadedModule>();
  /** Files that were imported with `import()` and may not have finished. */
  private readonly pending = new Map<string, Promise<unknown>>();
  private main: LoadedModule | undefined;
  private running: unknown;
  private readonly entryIsSetUp = gate();
  private readonly allIsLoaded = gate();

  constructor(
    private readonly ask: (question: ChildQuestion) => unknown,
    private readonly entry: CompiledModule,
    private readonly probe: Probe,
  ) {}

  async run(loadFirst: readonly string[]): Promise<void> {
    for (const specifier of loadFirst) await this.import(specifier, this.entry);
    this.allIsLoaded.open();
    await this.start({ kind: "source", path: this.entry.path }, "import").finished;
    await this.running;
  }

  /** To a module that imports it, the entry has finished once it comes to its target, which then waits for that module. */
  private startEntry(): Started {
    this.main = this.register(this.entry.path);
    this.running = this.execute(this.entry, this.main, "import", this.probe);
    return { module: this.main, finished: Promise.race([this.running, this.entryIsSetUp.opened]) };
  }

  private register(path: string, exports: unknown = {}): LoadedModule {
    const module = { exports, id: path, filename: path };
    this.modules.set(path, module);
    return module;
  }

  private execute(compiled: CompiledModule, module: LoadedModule, mode: LoadMode, probe?: Probe): unknown {
    const { path, code } = compiled;
    const resolve = (specifier: string): string => {
      const target = this.resolve(specifier, compiled);
      return "path" in target ? target.path : createRequire(path).resolve(specifier);
    };
    const require = Object.assign((specifier: string) => this.require(specifier, compiled), {
      resolve,
      main: this.main,
      cache: {},
    });
    const runtime = {
      probe,
      element,
      component,
      ready: () => {
        this.entryIsSetUp.open();
        return this.allIsLoaded.opened;
      },
      require,
      load: (specifier: string) => this.import(specifier, compiled),
      import: (specifier: unknown) => this.importLater(String(specifier), compiled),
      meta: {
        url: pathToFileURL(path).href,
        filename: path,
        dirname: dirname(path),
        resolve: (specifier: string) => pathToFileURL(resolve(specifier)).href,
      },
    };
    const scope = {
      ...(probe && { ...library, ...sampleHelpers, standIn }),
      ...(compiled.framework && MACROS[compiled.framework]),
      exports: module.exports,
      require,
      module,
      __filename: path,
      __dirname: dirname(path),
      [RUNTIME]: runtime,
    };
    // The inner function lets the file declare any of these names for itself.
    const wrapper = `(function (${Object.keys(scope).join(", ")}) { return ${mode === "import" ? "async " : ""}function () {\n${code}\n}; })`;
    const prepare = runInThisContext(wrapper, { filename: path, lineOffset: -1, displayErrors: false }) as (
      ...values: unknown[]
    ) => () => unknown;
    return prepare(...Object.values(scope)).call(module.exports);
  }

  private resolve(specifier: string, importer: CompiledModule): Resolution {
    const plain = specifier.startsWith("file:") ? fileURLToPath(specifier) : specifier;
    return this.ask({ ask: "resolve", specifier: plain, importer: importer.path }) as Resolution;
  }

  private require(specifier: string, importer: CompiledModule): unknown {
    const target = this.resolve(specifier, importer);
    return target.kind === "package" ? requirePackage(specifier, importer) : this.start(target, "require").module.exports;
  }

  private async import(specifier: string, importer: CompiledModule): Promise<{ exports: unknown }> {
    const target = this.resolve(specifier, importer);
    if (specifier === importer.framework) {
      const real = await importPackage(specifier, importer).catch(() => undefined);
      return { exports: { __esModule: true, ...(real?.exports as object), ...PLAIN_EXPORTS[specifier] } };
    }
    if (target.kind === "package") return importPackage(specifier, importer);
    const { module, finished } = this.start(target, "import");
    await finished;
    return module;
  }

  private async importLater(specifier: string, importer: CompiledModule): Promise<unknown> {
    const key = `${dirname(importer.path)}\0${specifier}`;
    const loading =
      this.pending.get(key) ??
      this.import(specifier, importer).then(({ exports }) =>
        (exports as { __esModule?: boolean } | undefined)?.__esModule ? exports : { ...(exports as object), default: exports },
      );
    this.pending.set(key, loading);
    return loading;
  }

  private start(target: Exclude<Resolution, { kind: "package" }>, mode: LoadMode): Started {
    if (target.kind === "types") return { module: this.register("") };
    const { kind, path } = target;
    if (kind === "component") throw new Error(`This code needs ${path}, and Unloop cannot import a component.`);
    const known = this.modules.get(path);
    if (known) return { module: known };
    if (path === this.entry.path) return this.startEntry();
    if (kind === "json") return { module: this.register(path, parseJson(this.ask({ ask: "json", path }) as string, path)) };
    if (kind === "asset") return { module: this.register(path, assetStandIn(path)) };
    const compiled = this.ask({ ask: "compile", path, mode }) as CompiledModule;
    const module = this.register(path);
    return { module, finished: this.execute(compiled, module, mode) };
  }
}

function gate(): { opened: Promise<void>; open(): void } {
  let open = (): void => {};
  return { opened: new Promise((resolve) => (open = resolve)), open };
}

function parseJson(text: string, path: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new SyntaxError(`${path}: ${(error as Error).message}`, { cause: error });
  }
}

/** What a bundler would give: for a style sheet its class names, for anything else its address. */
function assetStandIn(path: string): unknown {
  const classNames = new Proxy({}, { get: (_, name) => (typeof name === "string" && name !== "then" ? name : undefined) });
  return { __esModule: true, default: /\.(s?css|sass|less|styl)$/.test(path) ? classNames : path };
}
