import { isBuiltin } from "node:module";
import { ts } from "ts-morph";
import { oncePer } from "../once-per";
import { declaredNames } from "../scope";
import { hasModifier, stringOf } from "../syntax";
import {
  type Effect,
  linksOf,
  make,
  marked,
  movedTo,
  note,
  once,
  outside,
  rootValueOf,
  type Site,
  store,
  stored,
  type Value,
  type Values,
  withLog,
  withTrail,
} from "./heap";
import { change, globalNamed } from "./objects";
import { openSite, recall, run } from "./run";
import { functionOf, ITEM, type Step, stepsOf, variable } from "./summary";

interface Exports {
  readonly named: Map<string, Step>;
  /** The modules of `export * from`. */
  readonly passedOn: Step[];
  /** The value of `export =`. */
  whole?: Step;
}

const exportsOf = oncePer((file: ts.SourceFile): Exports => {
  const exports: Exports = { named: new Map(), passedOn: [] };
  const { named } = exports;
  for (const node of file.statements) {
    if (ts.isExportDeclaration(node)) {
      const clause = node.exportClause;
      const owner = stringOf(node.moduleSpecifier) === undefined ? undefined : stepsOf(node);
      if (!clause) exports.passedOn.push(owner!);
      else if (ts.isNamespaceExport(clause)) named.set(clause.name.text, owner!);
      else
        for (const { name, propertyName: local = name } of clause.elements)
          named.set(name.text, owner ? { op: "get", node: local, owner, key: local.text } : stepsOf(local));
    } else if (ts.isExportAssignment(node)) {
      if (node.isExportEquals) exports.whole = stepsOf(node.expression);
      else named.set("default", stepsOf(node.expression));
    } else if (hasModifier(node, ts.SyntaxKind.DefaultKeyword) && !ts.isInterfaceDeclaration(node)) {
      named.set("default", ts.isFunctionDeclaration(node) ? functionOf(node) : stepsOf(node));
    } else if (hasModifier(node, ts.SyntaxKind.ExportKeyword)) {
      for (const name of declaredNames(node)) named.set(name.text, variable(name));
    }
  }
  return exports;
});

/** The `module` of a CommonJS file. */
export function moduleObjectOf(at: Site, file: ts.SourceFile): Value {
  const site = withLog(openSite(at, file.endOfFileToken), at.heap.sight.scope.runsInOrder(file) ? [] : undefined);
  const module = make(site, "object", [], "module");
  store(site, module, "exports", [make(site, "object", [], "exports")]);
  return module;
}

/** What `import * as` or `require` gives. */
export function load(at: Site, specifier: string): Values {
  const { heap } = at;
  const file = heap.sight.moduleAt(specifier, at.node);
  setUpGlobals(at, specifier);
  if (!file) return [outside(at, isBuiltin(specifier) ? specifier.replace(/^(node:)?/, "node:") : `npm:${specifier}`)];
  const site = openSite(at, file);
  const { named, passedOn, whole } = exportsOf(file);
  const isEsm = named.size + passedOn.length > 0;
  const loading = once(heap, file, "loading", () => ({ hasBegun: file === heap.sight.home.file, log: [] as Effect[] }));
  if (!loading.hasBegun) {
    loading.hasBegun = true;
    if (heap.sight.scope.runsInOrder(file)) loading.log = effectsOfLoading(site, file);
    else if (!isEsm) for (const statement of file.statements.filter(setsExports)) recall(site, stepsOf(statement));
  }
  // What a module does to others is put down to the file that names it, and further only through imports made for their effects.
  const isPassedOn = at.node.getSourceFile() === heap.sight.home.file || isForEffect(at.node);
  for (const { kind, of, key } of ts.isIdentifier(at.node) ? [] : loading.log)
    if (kind === "read" || isPassedOn) note(at, kind, of, key);
  if (isEsm) return [make(site, "module")];
  if (whole) return recall(site, whole);
  const [first, ...later] = stored(moduleObjectOf(at, file), "exports");
  return later.length > 0 ? later : [first!];
}

/** What loading the file reads and changes outside itself. */
function effectsOfLoading(at: Site, file: ts.SourceFile): Effect[] {
  const { heap } = at;
  const { fuel, limit } = heap;
  heap.limit = heap.sight.scope.callFuel;
  const log: Effect[] = [];
  const site = withLog(withTrail(at, { node: file, outer: undefined }), log);
  for (const statement of file.statements) {
    heap.fuel = heap.sight.scope.callFuel / 10;
    run(site, stepsOf(statement));
  }
  Object.assign(heap, { fuel, limit });
  const isOwn = (value: Value): boolean => value.frame === site.frame || linksOf(value)[0]?.node === file;
  const seen = { own: new Map() };
  const isFirst = (effect: Effect): boolean => once(seen, effect.of, effect.kind + effect.key, () => effect) === effect;
  return log.filter((effect) => /^(read|write)$/.test(effect.kind) && !isOwn(rootValueOf(effect.of)) && isFirst(effect));
}

function isForEffect(node: ts.Node): boolean {
  return ts.isImportDeclaration(node) ? !node.importClause : ts.isExpressionStatement(node.parent);
}

/** `dotenv.config()` does what importing "dotenv/config" does. */
export function setUpGlobals(at: Site, specifier: string): void {
  for (const [name, global] of SETTING_GLOBALS) if (name.test(specifier)) change(at, globalNamed(at, global), ITEM);
}

/** The globals that a package sets up merely by being loaded. */
const SETTING_GLOBALS: readonly (readonly [RegExp, string])[] = [
  [/^(@dotenvx\/dotenvx|dotenv)(-[\w-]+)?\/config/, "process.env"],
  [/^reflect-metadata$/, "Reflect"],
  [/^temporal-polyfill/, "Temporal"],
];

function setsExports(statement: ts.Statement): boolean {
  return /^(Object\.\w+\(|(var|let|const) \w+ = )?(module\.)?exports\b/.test(statement.getText());
}

/** An export of an ES module, or nothing if it has none of that name in sight. */
export function exportOf(at: Site, module: Value, key: string, searched = new Set<Value>()): Values | undefined {
  if (module.kind !== "module" || searched.has(module)) return undefined;
  searched.add(module);
  const site = openSite(at, module.node);
  const { named, passedOn } = exportsOf(module.node as ts.SourceFile);
  const step = named.get(key);
  // Reading an exported variable reads it as it is now; anything else was worked out when the module loaded.
  if (step)
    return step.op === "variable" || step.op === "get"
      ? run(movedTo(marked(at), site.node, site.frame), step)
      : recall(site, step);
  for (const other of passedOn) {
    const found = recall(site, other).flatMap((each) => [exportOf(at, each, key, searched)])[0];
    if (found) return found;
  }
  return undefined;
}

export function exportedNames(module: Value): string[] {
  return [...exportsOf(module.node as ts.SourceFile).named.keys()];
}
