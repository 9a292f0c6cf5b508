import { ts } from "ts-morph";
import type { Component } from "../source-unit";
import { codeOfComponent } from "./component";
import { withoutLoneCrs } from "./line-ends";
import { frameworkOf } from "./paths";

/** What a file outside any tsconfig is held to. */
export const DEFAULT_OPTIONS: ts.CompilerOptions = {
  strict: true,
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  jsx: ts.JsxEmit.Preserve,
  allowJs: true,
  skipLibCheck: true,
  noEmit: true,
  types: [],
};

/** The compiler has no public way to parse a file ahead of its program, yet with the program's idea of a module. */
interface Internals {
  getSetExternalModuleIndicator(options: ts.CompilerOptions): (file: ts.SourceFile) => void;
}

type Parsed = ts.SourceFile & { parseDiagnostics: readonly ts.DiagnosticWithLocation[] };

/** `0755` and `"\033"`. The compiler complains of them and reads them well; outside strict mode they are JavaScript. */
const LEGACY_OCTALS = new Set([1121, 1487, 1488, 1489]);

export function isTypeScriptFile(fileName: string): boolean {
  return /\.([cm]?ts|tsx)$/i.test(fileName);
}

interface Origin {
  /** The text as it stands in the file. */
  readonly source: string;
  readonly component?: Component;
}

/** Of the trees whose text is not their file's. */
const origins = new WeakMap<ts.SourceFile, Origin>();

export function originOf(file: ts.SourceFile): Origin {
  return origins.get(file) ?? { source: file.text };
}

export function scriptKindOf(file: ts.SourceFile): ts.ScriptKind {
  return (file as ts.SourceFile & { scriptKind: ts.ScriptKind }).scriptKind;
}

export function isTypeScript(file: ts.SourceFile): boolean {
  return scriptKindOf(file) === ts.ScriptKind.TS || scriptKindOf(file) === ts.ScriptKind.TSX;
}

export function isTypeChecked(file: ts.SourceFile, options: ts.CompilerOptions): boolean {
  const { text } = file;
  const start = originOf(file).component?.scripts[0]?.start ?? 0;
  const comments = (ts.getLeadingCommentRanges(start > 0 ? text.slice(start) : text, 0) ?? []).map(({ pos, end }) =>
    text.slice(start + pos, start + end),
  );
  const directive = comments.findLast((comment) => /^\/\/\/?\s*@ts-(no)?check\b/.test(comment));
  if (directive) return !directive.includes("@ts-nocheck");
  return isTypeScript(file) || options.checkJs === true;
}

export function parseErrorsOf(file: ts.SourceFile): readonly ts.DiagnosticWithLocation[] {
  return (file as Parsed).parseDiagnostics;
}

export interface ParseOptions {
  readonly options: ts.CompilerOptions;
  readonly format: ts.ResolutionMode;
  /** JSDoc is a third of the time to parse documented JavaScript, and only the type checker reads the result. */
  readonly withJsDoc: boolean;
}

/** Parses text that is code alone, whatever the file's name. */
export function parseCode(
  fileName: string,
  code: string,
  { options, format, withJsDoc }: ParseOptions,
  kind?: ts.ScriptKind,
): ts.SourceFile {
  const settings = {
    languageVersion: ts.ScriptTarget.Latest,
    impliedNodeFormat: format,
    setExternalModuleIndicator: (ts as unknown as Internals).getSetExternalModuleIndicator(options),
    jsDocParsingMode: withJsDoc ? ts.JSDocParsingMode.ParseForTypeErrors : ts.JSDocParsingMode.ParseNone,
  };
  const file = ts.createSourceFile(fileName, code, settings, false, kind) as Parsed;
  if (!isTypeScript(file)) file.parseDiagnostics = file.parseDiagnostics.filter(({ code }) => !LEGACY_OCTALS.has(code));
  return file;
}

export function parse(fileName: string, source: string, settings: ParseOptions): ts.SourceFile {
  const text = withoutLoneCrs(source);
  const framework = frameworkOf(fileName);
  const { code = text, scriptKind, component } = framework ? codeOfComponent(text, framework) : {};
  const file = parseCode(fileName, code, settings, scriptKind);
  if (component || code !== source) origins.set(file, { source, component });
  return file;
}
