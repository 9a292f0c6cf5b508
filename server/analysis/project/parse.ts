import { ts } from "ts-morph";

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

export function isTypeScriptFile(fileName: string): boolean {
  return /\.([cm]?ts|tsx)$/i.test(fileName);
}

export function isTypeChecked(fileName: string, text: string, options: ts.CompilerOptions): boolean {
  const comments = (ts.getLeadingCommentRanges(text, 0) ?? []).map(({ pos, end }) => text.slice(pos, end));
  const directive = comments.findLast((comment) => /^\/\/\/?\s*@ts-(no)?check\b/.test(comment));
  if (directive) return !directive.includes("@ts-nocheck");
  return isTypeScriptFile(fileName) || options.checkJs === true;
}

export interface ParseOptions {
  readonly options: ts.CompilerOptions;
  readonly format: ts.ResolutionMode;
  /** JSDoc is a third of the time to parse documented JavaScript, and only the type checker reads the result. */
  readonly withJsDoc: boolean;
}

export function parse(fileName: string, text: string, { options, format, withJsDoc }: ParseOptions): ts.SourceFile {
  return ts.createSourceFile(fileName, text, {
    languageVersion: ts.ScriptTarget.Latest,
    impliedNodeFormat: format,
    setExternalModuleIndicator: (ts as unknown as Internals).getSetExternalModuleIndicator(options),
    jsDocParsingMode: withJsDoc ? ts.JSDocParsingMode.ParseForTypeErrors : ts.JSDocParsingMode.ParseNone,
  });
}
