import { ts } from "ts-morph";
import { singleFileProgram } from "./standalone";

export interface CompileError {
  readonly code: number;
  readonly message: string;
}

/** Complaints about which files are roots. Our programs hold only part of a project, so these mean nothing. */
const ABOUT_ROOTS = new Set([6059, 6307]);

export function errorsOf(program: ts.Program, file: ts.SourceFile): CompileError[] {
  const { declaration, composite } = program.getCompilerOptions();
  const diagnostics = [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
    ...(declaration || composite ? program.getDeclarationDiagnostics(file) : []),
  ];
  return diagnostics
    .filter(({ category, code }) => category === ts.DiagnosticCategory.Error && !ABOUT_ROOTS.has(code))
    .map(({ code, messageText }) => ({ code, message: ts.flattenDiagnosticMessageText(messageText, "\n").split("\n")[0] ?? "" }));
}

/** What an engine would reject before running the file, such as a name declared twice or a `continue` outside a loop. */
export function syntaxErrorsOf(file: ts.SourceFile): CompileError[] {
  const options = { allowJs: true, noLib: true, noResolve: true, types: [], target: ts.ScriptTarget.ESNext, jsx: ts.JsxEmit.Preserve };
  return errorsOf(singleFileProgram(file, options), file);
}

/** The errors in `after` beyond those in `before`. Positions move in a rewrite, so errors are compared by their words. */
export function addedErrors(before: readonly CompileError[], after: readonly CompileError[]): CompileError[] {
  const left = new Map<string, number>();
  for (const { message } of before) left.set(message, (left.get(message) ?? 0) + 1);
  return after.filter(({ message }) => {
    const count = left.get(message) ?? 0;
    left.set(message, count - 1);
    return count <= 0;
  });
}
