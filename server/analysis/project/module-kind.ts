import { ts } from "ts-morph";
import type { ModuleKind } from "../source-unit";
import { occurrences, topLevelNames, usesGlobal } from "./names";
import { isTypeScriptFile } from "./parse";
import { frameworkOf } from "./paths";

/** What lies around a file. The functions may read the disk, and are asked only when the file itself does not tell. */
export interface Surroundings {
  readonly options: ts.CompilerOptions;
  /** `"type": "module"`. */
  readonly isModulePackage: boolean;
  loadingByPages(): "classic" | "module" | undefined;
  isUsedByOtherFiles(globalNames: readonly string[]): boolean;
}

const BROWSER_GLOBALS =
  "window document localStorage sessionStorage location alert self importScripts chrome jQuery $ angular".split(" ");
const SCRIPT_COMMENT = /\/\/ ==UserScript==|\/\*\s*(exported\s|eslint-env\s+browser)/;
const COMMONJS_GLOBALS = ["require", "module", "exports"];

function hasModuleSyntax(file: ts.SourceFile): boolean {
  const isImportOrExport = (statement: ts.Statement): boolean =>
    ts.isImportDeclaration(statement) ||
    ts.isExportDeclaration(statement) ||
    ts.isExportAssignment(statement) ||
    (ts.isImportEqualsDeclaration(statement) && ts.isExternalModuleReference(statement.moduleReference)) ||
    (ts.canHaveModifiers(statement) &&
      (ts.getModifiers(statement) ?? []).some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword));
  const hasImportMeta = (node: ts.Node): boolean | undefined =>
    ts.isMetaProperty(node) ? node.keywordToken === ts.SyntaxKind.ImportKeyword : ts.forEachChild(node, hasImportMeta);
  return file.statements.some(isImportOrExport) || (file.text.includes("import.meta") && hasImportMeta(file) === true);
}

/** A `require` or an export that runs whatever the host is. */
function isPlainlyCommonJs(file: ts.SourceFile): boolean {
  const opening = /^(?:(?:const|let|var)\s[^=;]+=\s*)?require\s*\(|^(?:module\.)?exports\b/;
  return file.statements.some((statement) => opening.test(file.text.slice(statement.getStart(file), statement.end)));
}

/** UMD and AMD wrappers are written to run where there is no `require`. */
function adaptsToItsHost(file: ts.SourceFile): boolean {
  const isProbed = (name: string): boolean => occurrences(file, name).some(({ parent }) => ts.isTypeOfExpression(parent));
  return COMMONJS_GLOBALS.some(isProbed) || usesGlobal(file, "define");
}

/** For a file with no sign of a module system. Undefined if nothing points to a browser. */
function kindInBrowser(file: ts.SourceFile, around: Surroundings): ModuleKind | undefined {
  if (file.text.startsWith("#!")) return undefined;
  const loading = around.loadingByPages();
  if (loading) return loading === "module" ? "esm" : "script";
  return SCRIPT_COMMENT.test(file.text) || BROWSER_GLOBALS.some((name) => usesGlobal(file, name)) ? "script" : undefined;
}

function kindOfJavaScript(file: ts.SourceFile, around: Surroundings): ModuleKind {
  if (hasModuleSyntax(file)) return "esm";
  if (isPlainlyCommonJs(file)) return "commonjs";
  if (adaptsToItsHost(file)) return "script";
  if (COMMONJS_GLOBALS.some((name) => usesGlobal(file, name))) return "commonjs";
  return kindInBrowser(file, around) ?? (around.isModulePackage || /x$/i.test(file.fileName) ? "esm" : "commonjs");
}

function kindOfTypeScript(file: ts.SourceFile, around: Surroundings): ModuleKind {
  const { module = ts.ModuleKind.ESNext, outFile, configFilePath } = around.options;
  // An import would turn a global file into a module, and hide its names from the files that share them.
  if (!hasModuleSyntax(file) && !(configFilePath && ts.isExternalModule(file))) {
    const isGlobal = outFile || module === ts.ModuleKind.None || kindInBrowser(file, around) === "script";
    if (isGlobal || around.isUsedByOtherFiles(topLevelNames(file))) return "script";
  }
  const followsPackage = module >= ts.ModuleKind.Node16 && module !== ts.ModuleKind.Preserve;
  return module === ts.ModuleKind.CommonJS || (followsPackage && !around.isModulePackage) ? "commonjs" : "esm";
}

/** For TypeScript, the kind of module that it is compiled to. */
export function moduleKindOf(file: ts.SourceFile, around: Surroundings): ModuleKind {
  if (/\.m[jt]s$/i.test(file.fileName)) return "esm";
  if (/\.c[jt]s$/i.test(file.fileName)) return "commonjs";
  if (frameworkOf(file.fileName)) return !hasModuleSyntax(file) && isPlainlyCommonJs(file) ? "commonjs" : "esm";
  return isTypeScriptFile(file.fileName) ? kindOfTypeScript(file, around) : kindOfJavaScript(file, around);
}
