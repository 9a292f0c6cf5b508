import { ts } from "ts-morph";
import { loadedSpecifier } from "../../analysis/effects/summary";
import { bindingOf, declaredNames } from "../../analysis/scope";
import { frameworkOf } from "../../analysis/project/paths";
import { hasModifier, isAssignment } from "../../analysis/syntax";
import type { Span } from "../../analysis/source-unit";
import { Cycles } from "../modules/cycles";
import type { Sources } from "../modules/sources";
import { Refusal } from "../refusal";
import { instrument, type LoopPlan } from "../rounds/instrument";
import { writeLoop } from "../rounds/write-loop";
import { findRoute } from "../slice/route";
import { Slicer } from "../slice/slicer";
import { isFunction, isSuperCall, lastName, lineAt, ownNodes, walk } from "../slice/syntax";
import { findTarget } from "../slice/target";
import type { EvaluateRequest } from "../types";
import { ComponentSetUp } from "./component";
import { Inputs, syntaxErrors, type Input } from "./inputs";
import { writeProbe } from "./probe";
import { ProgramWriter, type Slice } from "./program-writer";
import { startOf } from "./statements";
import { tracedAt } from "./traced";
import { Writer } from "./writer";

export interface Program {
  readonly code: Writer;
  readonly span: Span;
  readonly inputs: readonly Input[];
  readonly repeats: boolean;
  readonly loadFirst: readonly string[];
  readonly doubtfulLines: readonly number[];
  /** Whether it loads other modules. */
  readonly loads?: boolean;
  /** If a loop is traced. */
  readonly plans?: readonly LoopPlan[];
}

/** The smallest program that gives the value asked for. Throws a `Refusal` if there is none. */
export async function buildProgram(request: EvaluateRequest, sources: Sources, signal?: AbortSignal): Promise<Program> {
  const { path, place, args = [] } = request;
  const trace = Boolean(request.trace);
  const file = sources.parse(path);
  if (place === "everything") refuseSyntaxErrors(file, [{ start: 0, end: file.end }]);
  const isPositional = Array.isArray(args) && args.length > 0;
  const { target, loop } = trace ? tracedAt(file, request) : { target: findTarget(file, place, isPositional) };
  if ([...target.before, target.node].some((node) => ownNodes(node, isSuperCall).length > 0)) {
    throw new Refusal("A call of `super` cannot be evaluated by itself. Try a statement after it.");
  }
  const route = findRoute(target, isPositional);
  const slicer = new Slicer(file, target, route, sources);
  const slice: Slice = { target, route, slicer, inputs: new Inputs(route, slicer, args) };
  const watched = trace || target.shows === "names" ? [] : slicer.watchChanged();
  const cycles = /\bexports?\b/.test(file.text) ? new Cycles(path, sources) : undefined;
  const component = frameworkOf(path) && new ComponentSetUp(file, slicer, target.node, args);
  slicer.settle();
  do {
    component?.update();
    slice.inputs.update();
    if (cycles) keepExports(file, await cycles.namesImportedBack(specifiersOf(slice), signal), slicer);
  } while (slicer.settle());

  const code = new Writer(file);
  // Outside the slice, but they say how all of it is to be read.
  code.write(
    (/^\s*(\/\/.*\s*|\/\*[^]*?\*\/\s*)*/.exec(file.text)?.[0].match(/@jsx\w*\s+[^\s*]+/g) ?? [])
      .map((pragma) => `/** ${pragma} */`)
      .join(" "),
  );
  if (isStrict(file)) code.write(`"use strict";`);
  component?.writeStart(code);
  const instrumented = loop && instrument(loop);
  const loads = specifiersOf(slice).length > 0;
  new ProgramWriter(slice, code, loads, () => {
    for (const statement of target.before) code.copy({ start: startOf(statement), end: statement.end }, "", ";");
    if (loop && instrumented) writeLoop(loop, instrumented, code, false);
    else writeProbe(target, watched, trace, code);
  }).writeAll(file.statements);
  refuseSyntaxErrors(file, [...code.copied, target.span]);
  const doubtfulLines = [...new Set(slicer.leftInDoubt().map((node) => lineAt(file, node.getStart())))];
  // A function is hoisted, so it exists in time whatever the order.
  const exported = file.statements.filter((each) => !ts.isFunctionDeclaration(each)).flatMap(exportedNames);
  const loadFirst = exported.some((name) => cycles?.isNeededToLoad(name)) ? specifiersOf(slice) : [];
  const repeats = route.loops.length > 0;
  return {
    code,
    loads,
    span: target.span,
    inputs: [...(component?.inputs ?? []), ...slice.inputs.all],
    repeats,
    loadFirst,
    doubtfulLines,
    plans: instrumented?.plans,
  };
}

export function isStrict(file: ts.SourceFile): boolean {
  return file.statements.some(
    (statement, index) =>
      ts.isImportDeclaration(statement) ||
      ts.isExportDeclaration(statement) ||
      ts.isExportAssignment(statement) ||
      hasModifier(statement, ts.SyntaxKind.ExportKeyword) ||
      (index === 0 &&
        ts.isExpressionStatement(statement) &&
        ts.isStringLiteral(statement.expression) &&
        statement.expression.text === "use strict"),
  );
}

/** A half-typed line elsewhere in the file is no obstacle. */
export function refuseSyntaxErrors(file: ts.SourceFile, spans: readonly Span[]): void {
  const error = syntaxErrors(file).find(({ start }) => spans.some((span) => span.start <= start && start <= span.end));
  if (error)
    throw new Refusal(
      `Line ${lineAt(file, error.start)} has a syntax error: ${ts.flattenDiagnosticMessageText(error.messageText, " ")}`,
    );
}

/** The modules that the slice loads as it starts, in order. */
function specifiersOf({ slicer, target }: Slice): string[] {
  const specifiers: string[] = [];
  for (const code of [...slicer.keptCode().sort((a, b) => a.pos - b.pos), ...target.before, target.node]) {
    walk(code, (node) => {
      const from = ts.isImportDeclaration(node)
        ? node.moduleSpecifier
        : ts.isExternalModuleReference(node)
          ? node.expression
          : undefined;
      const specifier = lastName(from) ?? loadedSpecifier(node);
      if (specifier !== undefined) specifiers.push(specifier);
      return !isFunction(node);
    });
  }
  return specifiers;
}

function keepExports(file: ts.SourceFile, wanted: ReadonlySet<string>, slicer: Slicer): void {
  if (wanted.size === 0) return;
  for (const statement of file.statements) {
    if (!exportedNames(statement).some((name) => wanted.has(name))) continue;
    if (!ts.isVariableStatement(statement)) slicer.keepStatement(statement);
    for (const name of declaredNames(statement)) if (wanted.has(name.text)) slicer.need(bindingOf(name));
  }
}

function exportedNames(statement: ts.Statement): string[] {
  if (ts.isExportAssignment(statement) || hasModifier(statement, ts.SyntaxKind.DefaultKeyword)) return ["default"];
  if (hasModifier(statement, ts.SyntaxKind.ExportKeyword)) return declaredNames(statement).map(({ text }) => text);
  if (ts.isExportDeclaration(statement)) {
    const clause = statement.exportClause;
    return !clause ? [] : ts.isNamedExports(clause) ? clause.elements.map(({ name }) => name.text) : [clause.name.text];
  }
  if (!ts.isExpressionStatement(statement) || !isAssignment(statement.expression)) return [];
  const { left, right } = statement.expression;
  if (left.getText() === "module.exports")
    return ts.isObjectLiteralExpression(right) ? right.properties.flatMap(({ name }) => lastName(name) ?? []) : [];
  return /^(module\.)?exports\./.test(left.getText()) ? [lastName(left) ?? ""] : [];
}
