import { ts } from "ts-morph";
import type { Span } from "../source-unit";
import { parseCode, parseErrorsOf, scriptKindOf } from "./parse";
import { singleFileProgram } from "./standalone";

export interface CompileError {
  readonly code: number;
  readonly message: string;
  readonly span: Span;
  /** It only says that something is never used. */
  readonly isAboutDisuse: boolean;
}

/** Complaints about which files are roots. Our programs hold only part of a project, so these mean nothing. */
const ABOUT_ROOTS = new Set([6059, 6307]);

/** The compiler throws away a half-used checker only if it is stopped by an exception of its own kind. */
function interruptibly<Result>(checkCancelled: (() => void) | undefined, work: (token?: ts.CancellationToken) => Result): Result {
  if (!checkCancelled) return work();
  let reason: unknown;
  const isCancellationRequested = (): boolean => {
    try {
      checkCancelled();
    } catch (error) {
      reason = error;
    }
    return reason !== undefined;
  };
  const throwIfCancellationRequested = (): void => {
    if (isCancellationRequested()) throw new ts.OperationCanceledException();
  };
  try {
    return work({ isCancellationRequested, throwIfCancellationRequested });
  } catch (error) {
    throw reason ?? error;
  }
}

export function errorsOf(program: ts.Program, file: ts.SourceFile, checkCancelled?: () => void): CompileError[] {
  const { declaration, composite } = program.getCompilerOptions();
  const diagnostics = interruptibly(checkCancelled, (token) => [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file, token),
    ...(declaration || composite ? program.getDeclarationDiagnostics(file, token) : []),
  ]);
  return diagnostics
    .filter(({ category, code }) => category === ts.DiagnosticCategory.Error && !ABOUT_ROOTS.has(code))
    .map(({ code, messageText, start = 0, length = 0, reportsUnnecessary }) => ({
      code,
      message: ts.flattenDiagnosticMessageText(messageText, "\n").split("\n")[0] ?? "",
      span: { start, end: start + length },
      isAboutDisuse: Boolean(reportsUnnecessary),
    }));
}

type WithBlock = ts.FunctionLikeDeclaration & { readonly body: ts.Block };

function hasBlock(node: ts.Node): node is WithBlock {
  return ts.isFunctionLike(node) && "body" in node && node.body?.kind === ts.SyntaxKind.Block;
}

/** The outermost functions that `accept` takes, in source order. */
export function functionsIn(file: ts.SourceFile, accept: (owner: WithBlock) => boolean): WithBlock[] {
  const found: WithBlock[] = [];
  const visit = (node: ts.Node): void => (hasBlock(node) && accept(node) ? void found.push(node) : ts.forEachChild(node, visit));
  visit(file);
  return found;
}

export function touches(spans: readonly Span[], node: ts.Node): boolean {
  return spans.some(({ start, end }) => start <= node.end && end >= node.pos);
}

/** The text with every function that no span touches emptied. What is in one cannot make another's syntax wrong. */
function textAround(file: ts.SourceFile, spans: readonly Span[]): string {
  let text = "";
  let position = 0;
  for (const { body } of functionsIn(file, (owner) => !touches(spans, owner))) {
    text += `${file.text.slice(position, body.pos)} {}`;
    position = body.end;
  }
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
