import { isBuiltin } from "node:module";
import path from "node:path";
import { ts } from "ts-morph";
import { isTypeScriptFile } from "../../analysis/project/parse";
import { ancestors, isInside, isSourceFileName, namesIn, relativePath } from "../../analysis/project/paths";
import { readTextIfAny } from "../../analysis/project/source-text";
import type { SourceUnit } from "../../analysis/source-unit";

type Ending = "ts" | "js" | "none";

const NEIGHBOURS_ASKED = 10;

const SPECIFIER = /(?:^[ \t]*(?:import|export|\})[^"'\n]*\bfrom\s*|=\s*require\()["']([^"']+)["']/gm;

function specifiersIn(text: string): string[] {
  return [...text.matchAll(SPECIFIER)].map((match) => match[1] ?? "");
}

/** Tests have a runner of their own, which may take imports that the program's own does not. */
const TEST_FILE = /\.(test|spec)\.\w+$/;

/** A few files in the same language: those beside it, and then those in the folders above, short of the package's own. */
function neighboursOf({ file, isTypeScript }: SourceUnit): string[] {
  const folders = ancestors(path.dirname(file.fileName));
  const top = folders.findIndex((folder) => namesIn(folder).includes("package.json"));
  const isAlike = (name: string): boolean =>
    isSourceFileName(name) && isTypeScriptFile(name) === isTypeScript && (!TEST_FILE.test(name) || TEST_FILE.test(file.fileName));
  return folders
    .slice(0, Math.max(top, 1))
    .flatMap((folder) =>
      namesIn(folder)
        .filter(isAlike)
        .map((name) => path.join(folder, name)),
    )
    .slice(0, NEIGHBOURS_ASKED);
}

/** The first answer from the file's own text, or else from its neighbours'. */
export function customOf<Answer>(unit: SourceUnit, ask: (text: string) => Answer | undefined): Answer | undefined {
  let answer = ask(unit.file.text);
  for (const file of answer === undefined ? neighboursOf(unit) : []) answer ??= ask(readTextIfAny(file) ?? "");
  return answer;
}

/** How a text spells its imports of the project's own code, if it has any. */
function endingIn(text: string): Ending | undefined {
  const specifiers = specifiersIn(text).filter((specifier) => /^(?:\.\.?|[@~])\//.test(specifier));
  if (specifiers.some((specifier) => /\.[cm]?tsx?$/.test(specifier))) return "ts";
  if (specifiers.some((specifier) => path.extname(specifier) === "")) return "none";
  return specifiers.some((specifier) => /\.[cm]?jsx?$/.test(specifier)) ? "js" : undefined;
}

/** A Vue or Svelte component always goes through a bundler. */
function isUnbundledEsm(unit: SourceUnit): boolean {
  return unit.moduleKind() === "esm" && !unit.component;
}

function endingFor(unit: SourceUnit, copy: string, isModulePackage: boolean): Ending {
  const {
    module = 0,
    moduleResolution,
    configFilePath,
    noEmit,
    allowImportingTsExtensions,
    rewriteRelativeImportExtensions,
  } = unit.options;
  const isNodeResolution =
    moduleResolution === ts.ModuleResolutionKind.Node16 ||
    moduleResolution === ts.ModuleResolutionKind.NodeNext ||
    (module >= ts.ModuleKind.Node16 && module !== ts.ModuleKind.Preserve);
  const needsEnding = /\.[cm][jt]s$/.test(copy) || (isNodeResolution && isUnbundledEsm(unit));
  const allowsTs = Boolean(allowImportingTsExtensions || rewriteRelativeImportExtensions);
  const custom = customOf(unit, endingIn);
  if (custom === "ts" ? allowsTs || !configFilePath : custom === "js" || (custom === "none" && !needsEnding))
    return custom as Ending;
  if (allowsTs) return "ts";
  // Emitted ES modules are run by Node or a browser, and neither guesses an ending.
  const runsAsEmitted = isUnbundledEsm(unit) && (configFilePath ? !noEmit : isModulePackage);
  return needsEnding || (runsAsEmitted && (isModulePackage || moduleResolution !== ts.ModuleResolutionKind.Bundler))
    ? "js"
    : "none";
}

export function relativeSpecifier(importer: string, target: string, platform = path): string {
  const relative = relativePath(platform.dirname(importer), target, platform);
  return relative.startsWith("../") ? relative : `./${relative}`;
}

/** The `paths` of the form `"@/*": ["src/*"]`. */
function aliasesOf({ options }: SourceUnit): { prefix: string; folder: string }[] {
  const base = options.baseUrl ?? options["pathsBasePath"];
  return Object.entries(options.paths ?? {}).flatMap(([pattern, [target]]) =>
    typeof base === "string" && /.\*$/.test(pattern) && target && /(?:^|\/)\*$/.test(target)
      ? [{ prefix: pattern.slice(0, -1), folder: path.resolve(base, target.slice(0, -1)) }]
      : [],
  );
}

/** The path that a relative or aliased specifier stands for. Nothing for a package. */
export function pathOf(unit: SourceUnit, specifier: string): string | undefined {
  if (specifier.startsWith(".")) return path.resolve(path.dirname(unit.file.fileName), specifier);
  const alias = aliasesOf(unit).find(({ prefix }) => specifier.startsWith(prefix));
  return alias && path.join(alias.folder, specifier.slice(alias.prefix.length));
}

/** The files that a specifier may name, likeliest first. */
export function targetsOf(unit: SourceUnit, specifier: string): string[] {
  const target = pathOf(unit, specifier);
  if (!target) return [];
  const stems = [target, path.join(target, "index")];
  const typed = [target.replace(/js$/, "ts"), ...stems.flatMap((stem) => [`${stem}.ts`, `${stem}.tsx`])];
  const plain = [target, ...stems.flatMap((stem) => [`${stem}.js`, `${stem}.jsx`])];
  return (unit.isTypeScript ? [...typed, ...plain] : [...plain, ...typed]).filter(isSourceFileName);
}

/** An alias is taken only from a file that uses it: `paths` alone does not show that whatever runs the file knows it. */
function shortestSpecifier(unit: SourceUnit, target: string): string {
  const relative = relativeSpecifier(unit.file.fileName, target);
  const used = relative.startsWith("../") ? specifiersIn(unit.file.text) : [];
  const alias = aliasesOf(unit).find(
    ({ prefix, folder }) => isInside(folder, target) && used.some((specifier) => specifier.startsWith(prefix)),
  );
  return alias ? alias.prefix + relativePath(alias.folder, target) : relative;
}

/** In an ES package, or in a file for Node, only the file itself can show that a bundler fills in its endings. */
function leavesEndingsOut(unit: SourceUnit, isModulePackage: boolean): boolean {
  const isForNode = unit.file.fileName.endsWith(".mjs") || specifiersIn(unit.file.text).some(isBuiltin);
  const mayRunAsItIs = isUnbundledEsm(unit) && (isModulePackage || isForNode);
  return (mayRunAsItIs ? endingIn(unit.file.text) : customOf(unit, endingIn)) === "none";
}

/** How `unit` names a file of the project, in the way that its module resolution and its neighbours do. */
export function specifierOf(unit: SourceUnit, target: string, isModulePackage: boolean): string {
  const specifier = shortestSpecifier(unit, target);
  const bare = specifier.replace(/(?<![./])(?:\/index)?\.[jt]sx?$/, "");
  if (!unit.isTypeScript) return leavesEndingsOut(unit, isModulePackage) ? bare : specifier;
  const ending = endingFor(unit, target, isModulePackage);
  return ending === "none" ? bare : ending === "js" ? specifier.replace(/tsx?$/, "js") : specifier;
}
