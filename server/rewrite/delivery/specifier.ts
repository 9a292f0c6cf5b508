import path from "node:path";
import { ts } from "ts-morph";
import { isTypeScriptFile } from "../../analysis/project/parse";
import { namesIn, relativePath } from "../../analysis/project/paths";
import { readTextIfAny } from "../../analysis/project/source-text";
import type { SourceUnit } from "../../analysis/source-unit";

type Ending = "ts" | "js" | "none";

const NEIGHBOURS_ASKED = 10;

/** How a text spells its relative imports of code, if it has any. */
function endingIn(text: string): Ending | undefined {
  const specifiers = [...text.matchAll(/^(?:import|export|\})[^"'\n]*\bfrom\s*["'](\.\.?\/[^"']+)["']/gm)].map(
    (match) => match[1] ?? "",
  );
  if (specifiers.some((specifier) => /\.[cm]?tsx?$/.test(specifier))) return "ts";
  if (specifiers.some((specifier) => path.extname(specifier) === "")) return "none";
  return specifiers.some((specifier) => /\.[cm]?jsx?$/.test(specifier)) ? "js" : undefined;
}

function customaryEnding({ file }: SourceUnit): Ending | undefined {
  const folder = path.dirname(file.fileName);
  let ending = endingIn(file.text);
  for (const name of ending ? [] : namesIn(folder).filter(isTypeScriptFile).slice(0, NEIGHBOURS_ASKED)) {
    ending ??= endingIn(readTextIfAny(path.join(folder, name)) ?? "");
  }
  return ending;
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
  const needsEnding = !copy.endsWith(".ts") || (isNodeResolution && unit.moduleKind() === "esm");
  const allowsTs = Boolean(allowImportingTsExtensions || rewriteRelativeImportExtensions);
  const custom = customaryEnding(unit);
  if (custom === "ts" ? allowsTs || !configFilePath : custom === "js" || (custom === "none" && !needsEnding))
    return custom as Ending;
  if (allowsTs) return "ts";
  // Emitted ES modules are run by Node or a browser, and neither guesses an ending.
  const runsAsEmitted = unit.moduleKind() === "esm" && (configFilePath ? !noEmit : isModulePackage);
  return needsEnding || (runsAsEmitted && (isModulePackage || moduleResolution !== ts.ModuleResolutionKind.Bundler))
    ? "js"
    : "none";
}

export function relativeSpecifier(importer: string, target: string, platform = path): string {
  const relative = relativePath(platform.dirname(importer), target, platform);
  return relative.startsWith("../") ? relative : `./${relative}`;
}

/** How `unit` names a copy, in the way that its module resolution and its neighbours do. */
export function specifierOf(unit: SourceUnit, copy: string, isModulePackage: boolean): string {
  const specifier = relativeSpecifier(unit.file.fileName, copy);
  if (!unit.isTypeScript) return specifier;
  const ending = endingFor(unit, copy, isModulePackage);
  return ending === "none" ? specifier.replace(/\.ts$/, "") : specifier.replace(/ts$/, ending);
}
