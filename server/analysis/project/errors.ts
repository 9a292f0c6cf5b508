import { ts } from "ts-morph";
import type { Span } from "../source-unit";
import { parseCode, parseErrorsOf, scriptKindOf } from "./parse";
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

/** The text with every function that no span touches emptied. What is in one cannot make another's syntax wrong. */
function textAround(file: ts.SourceFile, spans: readonly Span[]): string {
  let text = "";
  let position = 0;
  const visit = (parent: ts.Node): void =>
    ts.forEachChild(parent, (node) => {
      const isBody = ts.isBlock(node) && ts.isFunctionLike(parent);
      if (!isBody || spans.some(({ start, end }) => start <= node.end && end >= node.pos)) return visit(node);
      text += `${file.text.slice(position, node.pos)} {}`;
      position = node.end;
    });
  visit(file);
  return text + file.text.slice(position);
}

/**
 * What an engine would reject before running the file, such as a name declared twice or a `continue` outside a loop.
 * Only the slow type checker finds those, so with `changed` it is shown no more than it needs.
 */
export function syntaxErrorsOf(file: ts.SourceFile, changed: readonly Span[] | undefined): CompileError[] {
  const options = {
    allowJs: true,
    noLib: true,
    noResolve: true,
    types: [],
    target: ts.ScriptTarget.ESNext,
    jsx: ts.JsxEmit.Preserve,
  };
  const parses = parseErrorsOf(file).length === 0;
  const text = changed && parses ? textAround(file, changed) : file.text;
  const reduced = parseCode(file.fileName, text, { options, format: undefined, withJsDoc: false }, scriptKindOf(file));
  return errorsOf(singleFileProgram(reduced, options), reduced);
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
