import { ts } from "ts-morph";
import type { SourceUnit } from "../source-unit";
import { LIB_HOST, libFile, libText } from "./lib-files";
import { DEFAULT_OPTIONS, isTypeChecked, isTypeScript, originOf, parse } from "./parse";

export function singleFileProgram(file: ts.SourceFile, options: ts.CompilerOptions): ts.Program {
  return ts.createProgram(
    [file.fileName],
    { ...options, allowNonTsExtensions: true },
    {
      ...LIB_HOST,
      getSourceFile: (name) => libFile(name) ?? (name === file.fileName ? file : undefined),
      fileExists: (name) => name === file.fileName || libText(name) !== undefined,
      readFile: libText,
      writeFile: () => undefined,
      getCurrentDirectory: () => "/",
      getCanonicalFileName: (name) => name,
      useCaseSensitiveFileNames: () => true,
      getNewLine: () => "\n",
    },
  );
}

/** Quick to make, as it has not even the lib files. Whatever the file does not declare itself is unknown to it. */
export function loneChecker(file: ts.SourceFile, options: ts.CompilerOptions): ts.TypeChecker {
  return singleFileProgram(file, { ...options, lib: undefined, noLib: true, noResolve: true, types: [] }).getTypeChecker();
}

/** A unit that never touches the disk: one file and the lib files. Its imports resolve to nothing. */
export function standaloneUnit(fileName: string, text: string, overrides: ts.CompilerOptions = {}): SourceUnit {
  const options = { ...DEFAULT_OPTIONS, ...overrides };
  const file = parse(fileName, text, { options, format: undefined, withJsDoc: false });
  const isCommonJs = /\.c[jt]s$/.test(fileName) || (fileName.endsWith(".js") && !ts.isExternalModule(file));
  let checker: ts.TypeChecker | undefined;
  return {
    file,
    options,
    component: originOf(file).component,
    isTypeScript: isTypeScript(file),
    isTypeChecked: isTypeChecked(file, options),
    moduleKind: () => (isCommonJs ? "commonjs" : "esm"),
    checker: () => (checker ??= singleFileProgram(file, options).getTypeChecker()),
  };
}
