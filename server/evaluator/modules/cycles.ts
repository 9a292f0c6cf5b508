import path from "node:path";
import { setImmediate } from "node:timers/promises";
import { ts } from "ts-morph";
import { loadedSpecifier } from "../../analysis/effects/summary";
import { isReference } from "../../analysis/scope";
import { isFunction, lastName, ownNodes, walk } from "../slice/syntax";
import type { Sources } from "./sources";

interface Load {
  readonly specifier: string;
  /** `undefined` where it may take any. */
  readonly names: readonly string[] | undefined;
}

export interface Summary {
  readonly loads: readonly Load[];
  readonly memberNames: ReadonlySet<string>;
  /** The imported names that it uses as it loads, as `class A extends B` does. */
  readonly namesUsedAtOnce: readonly string[];
}

/**
 * Finds the exports of the evaluated file that the modules it loads may import back. Those modules get the slice,
 * not the whole file, so it has to hold these exports too.
 */
export class Cycles {
  private readonly named = new Set<string>();
  private readonly mentioned = new Set<string>();
  private readonly usedAtOnce = new Set<string>();
  private readonly seen = new Set<string>();
  private isTakenWhole = false;

  constructor(
    private readonly entry: string,
    private readonly sources: Sources,
  ) {}

  async namesImportedBack(specifiers: readonly string[], signal?: AbortSignal): Promise<Set<string>> {
    const pending = specifiers.map((specifier): [string, Load] => [this.entry, { specifier, names: [] }]);
    for (const [importer, { specifier, names }] of pending) {
      const target = this.sources.resolve(specifier, importer);
      if (target.kind !== "source" || signal?.aborted) continue;
      const isEntry = target.path === path.resolve(this.entry);
      for (const name of names ?? []) (isEntry ? this.named : this.mentioned).add(name);
      this.isTakenWhole ||= isEntry && names === undefined;
      if (isEntry || this.seen.has(target.path)) continue;
      this.seen.add(target.path);
      // The graph may be a whole project, and the server has other requests to answer.
      await setImmediate();
      const summary = this.summaryOf(target.path);
      for (const name of summary?.memberNames ?? []) this.mentioned.add(name);
      for (const name of summary?.namesUsedAtOnce ?? []) this.usedAtOnce.add(name);
      for (const load of summary?.loads ?? []) pending.push([target.path, load]);
    }
    return this.isTakenWhole ? new Set([...this.named, ...this.mentioned]) : this.named;
  }

  /** Whether some module cannot load before this export exists. The project then loads that module first, and so must we. */
  isNeededToLoad(name: string): boolean {
    return this.usedAtOnce.has(name) && (this.named.has(name) || this.isTakenWhole);
  }

  private summaryOf(file: string): Summary | undefined {
    try {
      return this.sources.caches.summaries.get(file, this.sources.textOf(file), () => summarise(this.sources.parse(file)));
    } catch {
      return undefined; // An unreadable file is reported if it is loaded.
    }
  }
}

function summarise(file: ts.SourceFile): Summary {
  const used = new Set<string>();
  const memberNames = new Set<string>();
  const loads: Load[] = [];
  const atOnce = new Set(
    ownNodes(file, isReference)
      .filter(({ parent }) => !ts.isExportSpecifier(parent))
      .map(({ text }) => text),
  );
  const namesUsedAtOnce: string[] = [];
  walk(file, (node) => {
    const specifier = loadedSpecifier(node) ?? (ts.isExternalModuleReference(node) ? lastName(node.expression) : undefined);
    // A module that only some function loads is rarely loaded at all, and following those would reach most of a project.
    if (specifier !== undefined && !ts.findAncestor(node, isFunction)) loads.push({ specifier, names: undefined });
    if (isReference(node)) used.add(node.text);
    if (ts.isPropertyAccessExpression(node)) memberNames.add(node.name.text);
    if (ts.isBindingElement(node)) memberNames.add(lastName(node.propertyName ?? node.name) ?? "");
  });
  for (const statement of file.statements) {
    const from =
      ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement) ? lastName(statement.moduleSpecifier) : undefined;
    if (from === undefined) continue;
    if (ts.isExportDeclaration(statement)) {
      // A re-export takes nothing itself: what counts is whether some file then asks for the name.
      if (!statement.isTypeOnly) loads.push({ specifier: from, names: undefined });
      continue;
    }
    const { name, namedBindings: bindings } = (statement as ts.ImportDeclaration).importClause ?? {};
    const importedAmong = (locals: ReadonlySet<string>): string[] =>
      (bindings && ts.isNamedImports(bindings) ? bindings.elements : [])
        .filter((element) => locals.has(element.name.text))
        .map((element) => (element.propertyName ?? element.name).text)
        .concat(name && locals.has(name.text) ? ["default"] : []);
    const names = importedAmong(used);
    namesUsedAtOnce.push(...importedAmong(atOnce));
    if (bindings && ts.isNamespaceImport(bindings) && used.has(bindings.name.text))
      loads.push({ specifier: from, names: undefined });
    if (names.length > 0 || (!name && !bindings)) loads.push({ specifier: from, names });
  }
  return { loads, memberNames, namesUsedAtOnce };
}
