import path from "node:path";
import { ts } from "ts-morph";
import { FUNCTIONS } from "../../../generated/library";
import { keepsToEs5, whatRulesOut } from "../../analysis/project/language-level";
import { isRecord } from "../../analysis/project/packages";
import { isTypeScriptFile } from "../../analysis/project/parse";
import type { SourceUnit } from "../../analysis/source-unit";
import type { LibraryImport } from "../finding";
import { entryOf, extensionFor, filesFor, type LibraryFile } from "./copies";
import { isLibraryCopy } from "./copy-header";
import { dependencyExports, dependsOnLibrary } from "./dependency";
import { holdsFunction, placeFunction } from "./function-copies";
import { functionText } from "./function-text";
import { copiedNameOf, existingName, libraryReferences, PACKAGE_NAME, referencesTo } from "./imports";
import type { ModuleReference } from "./module-references";
import { neighbourhoodOf } from "./neighbourhood";
import { type DeliveryContext, DeliveryError, isPublished, placeCopy, shownPath } from "./placement";
import { customOf, specifierOf, targetsOf } from "./specifier";

export type Wanted = Pick<LibraryImport, "name" | "from">;

/** The module that a file gets a name from. */
export interface Source {
  readonly specifier: string;
  /** The file's import of it, if it has one. */
  readonly reference?: ModuleReference;
  readonly isDefault?: boolean;
  /** What has to be written for it to offer the name. */
  readonly files: readonly LibraryFile[];
}

/** Nothing stands in the way any more. What is left to work out is only for whoever makes the change. */
type Offered = () => Source;

function refuse(reason: string): never {
  throw new DeliveryError(reason);
}

/** One that exports its TypeScript as it is goes through a bundler, and some of those find no `a.ts` for `a.js`. */
function isModulePackage({ file, isTypeScript }: SourceUnit, { workspace }: DeliveryContext): boolean {
  const { type, main, exports } = workspace.packageOf(file.fileName)?.manifest ?? {};
  const entries = JSON.stringify([main, exports]);
  return type === "module" && !(isTypeScript && /(?<!\.d)\.tsx?"/.test(entries) && !/\.[cm]?js"/.test(entries));
}

function preferBraces(references: readonly ModuleReference[]): ModuleReference | undefined {
  return references.find(({ bindings }) => bindings) ?? references[0];
}

/** The file's import of the package, or of the copy that holds `copiedName`, with where that copy is. */
function importedAlready(
  copiedName: string,
  unit: SourceUnit,
  context: DeliveryContext,
  mayBePackage: boolean,
): { specifier: string; reference: ModuleReference; copy?: string } | undefined {
  const fits = (text: string): boolean => (text === PACKAGE_NAME ? mayBePackage : copiedNameOf(text) === copiedName);
  const reference = preferBraces(libraryReferences(unit).filter(({ specifier }) => fits(specifier.text)));
  if (!reference) return undefined;
  const targets = targetsOf(unit, reference.specifier.text);
  return { specifier: reference.specifier.text, reference, copy: targets.find(context.workspace.disk.fileExists) ?? targets[0] };
}

/** The copy of an entry point that this file imports, or that its package holds in a form that it could import. */
export function heldCopyOf(entry: string, unit: SourceUnit, context: DeliveryContext): string | undefined {
  const imported = importedAlready(entry, unit, context, false)?.copy;
  try {
    const copy = imported ?? placeCopy(unit, entry + extensionFor(unit), context);
    return imported ?? (isLibraryCopy(context.workspace.disk.readFile(copy) ?? "") ? copy : undefined);
  } catch (error) {
    if (error instanceof DeliveryError) return undefined;
    throw error;
  }
}

function entryPointSource(name: string, uses: readonly string[], unit: SourceUnit, context: DeliveryContext): Offered {
  const importer = path.normalize(unit.file.fileName);
  const entry = entryOf(name) ?? refuse(`the library has no export named ${name}`);
  if (unit.isTypeScript) refuseIfNoIterators(unit.options);
  const known = importedAlready(entry, unit, context, true);
  if (known && !known.copy) return () => ({ ...known, files: [] });
  if (!known && dependsOnLibrary(importer, context.workspace)) return () => ({ specifier: PACKAGE_NAME, files: [] });
  const copy = known?.copy ?? placeCopy(unit, entry + extensionFor(unit), context);
  const files = filesFor(copy, [name, ...uses], unit, context);
  return () => ({ specifier: specifierOf(unit, copy, isModulePackage(unit, context)), ...known, files });
}

function refuseIfNoIterators({ target = ts.ScriptTarget.Latest, downlevelIteration, lib }: ts.CompilerOptions): void {
  const isOldTarget = target < ts.ScriptTarget.ES2015;
  if (isOldTarget && !downlevelIteration) refuse(`the library needs iterators, and "target" is ES5 without "downlevelIteration"`);
  if (lib ? !lib.some((name) => /^lib\.es(6|20|next)/.test(name)) : isOldTarget)
    refuse(`the library needs iterators, and "lib" has nothing newer than ES5`);
}

/** A copy goes through the user's build, so its syntax has to be within the project's reach. */
function refuseIfTooNew(name: string, unit: SourceUnit, { workspace }: DeliveryContext): void {
  const { year, isLazy, takes, javascript } = FUNCTIONS[name] ?? refuse(`the library has no function named ${name}`);
  if (keepsToEs5(unit)) refuse(`this file keeps to ES5, and ${name} is written in ES${year}`);
  const features =
    year > 2015 ? (["async iteration"] as const) : isLazy || takes === "other" ? (["generators", "iteration"] as const) : [];
  const usesBuiltIns = /\b(?:Map|Set|Number\.is|Object\.is|Array\.from)/.test(javascript);
  const obstacle = [...features, ...(usesBuiltIns ? (["Map"] as const) : [])]
    .map((each) => whatRulesOut(unit, each))
    .find(Boolean);
  if (obstacle) refuse(`${name} is written in ES${year}, which ${obstacle} rules out`);
  const tools = workspace.packageOf(unit.file.fileName)?.manifest.devDependencies;
  const usesBuble = isRecord(tools) && Object.keys(tools).some((tool) => /\bbuble$/.test(tool));
  if (usesBuble && (isLazy || (/\(const \S.* of /.test(javascript) && !/\bfor \(\w+ \S+ of /.test(unit.file.text))))
    refuse(`${name} needs ${isLazy ? "a generator" : "`for…of`"}, which Bublé does not compile`);
}

function functionSource(name: string, unit: SourceUnit, context: DeliveryContext): Offered {
  const importer = path.normalize(unit.file.fileName);
  const isDependency = dependencyExports(name, importer, context.workspace);
  const known = importedAlready(name, unit, context, isDependency);
  if (known && !known.copy) return () => ({ ...known, files: [] });
  if (!known && isDependency) return () => ({ specifier: PACKAGE_NAME, files: [] });
  const entry = entryOf(name);
  if (!known && entry && heldCopyOf(entry, unit, context)) return entryPointSource(name, [], unit, context);

  const copy = known?.copy ?? placeFunction(name, unit, context);
  const isThere = holdsFunction(copy, name, unit, context);
  if (!isThere) refuseIfTooNew(name, unit, context);
  return () => {
    const files = isThere ? [] : [{ path: copy, text: functionText(unit, name, context.workspace.packageOf(importer)) }];
    return { specifier: specifierOf(unit, copy, isModulePackage(unit, context)), ...known, files };
  };
}

/** Node cannot see the names in lodash's one CommonJS file, and bundlers cannot shake it, so its habit is a module a function. */
function packageSource(name: string, specifier: string, unit: SourceUnit, context: DeliveryContext): Source {
  const reference = referencesTo(unit, { kind: "package", specifier }).find(({ bindings }) => bindings);
  if (reference || !/^lodash(?:-es)?$/.test(specifier)) return { specifier, reference, files: [] };
  const pattern = new RegExp(`(\\})?\\s*(?:from\\s*|=\\s*require\\()["']${specifier}(/(?!fp\\b)\\w+(\\.js)?)?["']`);
  const elsewhere = (): RegExpExecArray | null => {
    const home = context.workspace.packageOf(unit.file.fileName);
    const [importer] = (home && neighbourhoodOf(home.folder, context).importers.get(specifier)) ?? [];
    return importer ? pattern.exec(context.workspace.disk.readFile(importer) ?? "") : null;
  };
  const [, braces, ownModule, ending] = customOf(unit, (text) => pattern.exec(text) ?? undefined) ?? elsewhere() ?? [];
  const isRequire = !unit.isTypeScript && unit.moduleKind() === "commonjs";
  if (!ownModule && (braces || isRequire || specifier === "lodash-es")) return { specifier, files: [] };
  const needsEnding = ownModule ? ending : isModulePackage(unit, context) || /\.m[jt]s$/.test(unit.file.fileName);
  return { specifier: `${specifier}/${name}${needsEnding ? ".js" : ""}`, isDefault: true, files: [] };
}

function projectSource(name: string, file: string, unit: SourceUnit, context: DeliveryContext): Offered {
  const reference = referencesTo(unit, { kind: "project", file }).find(({ bindings }) => bindings);
  if (reference) return () => ({ specifier: reference.specifier.text, reference, files: [] });
  const { workspace } = context;
  const home = workspace.packageOf(unit.file.fileName);
  const where = `${name} is in ${shownPath(file, unit, context)}`;
  if (workspace.packageOf(file) !== home) refuse(`${where}, which belongs to another package`);
  if (home && isPublished(home, unit.file.fileName) && !isPublished(home, file)) refuse(`${where}, which is not published`);
  if (isTypeScriptFile(file) !== unit.isTypeScript) refuse(`${where}, which is in another language`);
  const isEsm = /^export\b/m.test(workspace.disk.readFile(file) ?? "");
  if (!unit.isTypeScript && isEsm !== (unit.moduleKind() === "esm")) refuse(`${where}, which is another kind of module`);
  return () => ({ specifier: specifierOf(unit, file, isModulePackage(unit, context)), files: [] });
}

/**
 * Where `unit` gets a name from. Nothing if it has the name and we have no copy to look after. `uses` are the methods that are
 * called on the stream. Throws a `DeliveryError`.
 */
export function sourceOf(
  wanted: Wanted,
  uses: readonly string[],
  unit: SourceUnit,
  context: DeliveryContext,
): Source | undefined {
  return offerOf(wanted, uses, unit, context)?.();
}

/** Throws what `sourceOf` would, for less work. */
export function offerOf(
  { name, from }: Wanted,
  uses: readonly string[],
  unit: SourceUnit,
  context: DeliveryContext,
): Offered | undefined {
  if (from && from.kind !== "function" && existingName(unit, name, from)) return undefined;
  if (unit.moduleKind() === "script") refuse(`a classic script cannot import ${name}`);
  if (unit.isTypeScript && unit.options.verbatimModuleSyntax && unit.moduleKind() === "commonjs")
    refuse(`"verbatimModuleSyntax" allows no import in a CommonJS file`);
  if (!from) return entryPointSource(name, uses, unit, context);
  if (from.kind === "function") return functionSource(name, unit, context);
  return from.kind === "package"
    ? () => packageSource(name, from.specifier, unit, context)
    : projectSource(name, from.file, unit, context);
}
