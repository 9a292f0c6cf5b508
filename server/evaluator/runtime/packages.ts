// Packages and built-ins are loaded by Node itself, as from the file that imports them.
import Module, { createRequire, isBuiltin } from "node:module";
import * as library from "../../../operators/index";
import type { CompiledModule } from "./contract";

/** What one way of loading says of a package that only the other way can load. */
const WRONG_WAY = [
  "MODULE_NOT_FOUND",
  "ERR_MODULE_NOT_FOUND",
  "ERR_PACKAGE_PATH_NOT_EXPORTED",
  "ERR_UNSUPPORTED_DIR_IMPORT",
  "ERR_REQUIRE_ESM",
  "ERR_REQUIRE_ASYNC_MODULE",
  "ERR_UNKNOWN_FILE_EXTENSION",
];

export function requirePackage(specifier: string, importer: CompiledModule): unknown {
  try {
    return createRequire(importer.path)(specifier);
  } catch (error) {
    if (specifier === "unloop" && isWrongWay(error)) return library;
    throw error;
  }
}

/** The package in the shape that compiled imports expect. Boxed, because a package may export `then`. */
export async function importPackage(specifier: string, importer: CompiledModule): Promise<{ exports: unknown }> {
  const byRequire = async (): Promise<{ exports: unknown }> => ({
    exports: fromCommonJs(requirePackage(specifier, importer), importer),
  });
  const byImport = async (): Promise<{ exports: unknown }> => {
    const namespace = await importFrom(importer.path)(specifier);
    const isCommonJs =
      "default" in namespace &&
      Object.values(createRequire(importer.path).cache).some((each) => each?.exports === namespace.default);
    return { exports: isCommonJs ? fromCommonJs(namespace.default, importer) : view(namespace, namespace.default) };
  };
  const [first, second] = importer.prefers === "require" || isBuiltin(specifier) ? [byRequire, byImport] : [byImport, byRequire];
  try {
    return await first();
  } catch (error) {
    if (!isWrongWay(error)) throw error;
    return second().catch((secondError: unknown) => Promise.reject(isWrongWay(secondError) ? error : secondError));
  }
}

function fromCommonJs(exports: unknown, importer: CompiledModule): unknown {
  const marked = exports as { __esModule?: boolean; default?: unknown } | undefined;
  return marked?.__esModule && (importer.hasNodeInterop || !("default" in marked)) ? view(marked, marked) : exports;
}

function view(source: object, defaultExport: unknown): object {
  const shown = Object.defineProperty({}, "__esModule", { value: true });
  for (const key of Object.keys(source).filter((name) => name !== "default" && name !== "__esModule")) {
    Object.defineProperty(shown, key, { enumerable: true, get: () => (source as Record<string, unknown>)[key] });
  }
  return defaultExport === undefined ? shown : Object.assign(shown, { default: defaultExport });
}

/** Node has no stable way to `import()` on behalf of another file, other than to compile code under that file's name. */
function importFrom(path: string): (specifier: string) => Promise<Record<string, unknown>> {
  const module = new Module(path) as Module & { _compile(code: string, path: string): void };
  module._compile("module.exports = (specifier) => import(specifier);", path);
  return module.exports as ReturnType<typeof importFrom>;
}

function isWrongWay(error: unknown): boolean {
  return WRONG_WAY.includes((error as NodeJS.ErrnoException | undefined)?.code ?? "");
}
