// Which loop a trace is about.
import { ts } from "ts-morph";
import type { Span } from "../../analysis/source-unit";
import { findAll, isFunction, walk } from "../../analysis/syntax";
import { stepsOf } from "../slice/chain";
import { LAZY_SOURCES } from "../slice/known-calls";
import { lineAt } from "../slice/syntax";
import { nodeAt } from "../slice/target";
import type { Place } from "../types";
import { bodyOf, headOf, loopShapeOf, usesResult, wholeStatementOf, type LoopShape } from "./shapes";

/** The loop that the place means, or `undefined` where there is none or a chain is better shown stage by stage. */
export function findLoop(file: ts.SourceFile, place: Place): LoopShape | undefined {
  if (place === "everything") return outermost(file.statements.at(-1) ?? file, isShownByRound);
  if ("start" in place && place.start < place.end) {
    const selected = outermost(file, (loop) => isWithin(headOf(loop).getStart(), place) && isShownByRound(loop));
    if (selected) return selected;
  }
  const line = "line" in place ? place.line : lineAt(file, place.start);
  const start = file.getLineStarts()[line - 1];
  if (start === undefined) return undefined;
  const text = file.text.slice(start, file.getLineEndOfPosition(start));
  const code = { start: start + text.length - text.trimStart().length, end: start + text.trimEnd().length };
  const offset = "line" in place ? code.start : Math.max(code.start, Math.min(place.start, code.end - 1));
  const node = nodeAt(file, offset);
  const startsHere = (loop: LoopShape): boolean =>
    [headOf(loop), wholeStatementOf(loop.node)].some((part) => isWithin(part.getStart(), code)) && isShownByRound(loop);
  const around = loopsAround(node);
  const named = around.findLast(startsHere) ?? outermost(file, startsHere, code);
  if (named) return named;

  const statement = ts.findAncestor(node, ts.isStatement);
  const holder = around.find(isShownByRound) ?? around.find((loop) => isInBlockOf(loop, node));
  if (holder && headOf(holder).getStart() >= (statement?.getStart() ?? 0)) return holder;
  if (!statement || ts.isBlock(statement) || ts.isIterationStatement(statement, false)) return holder;
  // `const total = items` with `.reduce(…)` on the next line, or a function with the loop inside.
  const inside = outermost(statement, isShownByRound);
  if (inside && (!holder || !ts.isIfStatement(statement))) return inside;
  return holdsPipeline(statement) ? undefined : holder;
}

function isWithin(offset: number, { start, end }: Span): boolean {
  return start <= offset && offset < end;
}

/** Innermost first. */
function loopsAround(node: ts.Node): LoopShape[] {
  const loops: LoopShape[] = [];
  for (let at: ts.Node | undefined = node; at; at = at.parent) {
    const loop = loopShapeOf(ts.isLabeledStatement(at) && at.statement.getStart() > node.getStart() ? at.statement : at);
    if (loop) loops.push(loop);
  }
  return loops;
}

function outermost(root: ts.Node, test: (loop: LoopShape) => boolean, near?: Span): LoopShape | undefined {
  let found: LoopShape | undefined;
  walk(root, (node) => {
    if (found || (near && (node.end < near.start || node.pos > near.end))) return false;
    const loop = loopShapeOf(node);
    if (loop && test(loop)) found = loop;
    return true;
  });
  return found;
}

/** Stages show what goes in and out of `map` or `filter`. They say nothing of statements, or of what `reduce` carries. */
function isShownByRound(loop: LoopShape): boolean {
  if (!loop.callback || !usesResult(loop)) return true;
  const { parent } = loop.node;
  const chain = ts.isPropertyAccessExpression(parent) && ts.isCallExpression(parent.parent) ? parent.parent : loop.node;
  const steps = stepsOf(chain);
  if (stepsOf(loop.node).length === 0 || loop.source === loop.node.arguments[0]) return true;
  const source = steps[0]!.expression.expression;
  const isStream = ts.isCallExpression(source) && LAZY_SOURCES.has(source.expression.getText());
  if ((isStream && steps.length > 1) || steps.filter((step) => step.arguments.some(isFunction)).length > 1) return false;
  return ts.isBlock(bodyOf(loop)) || (loop.method.startsWith("reduce") && steps.length <= 2);
}

function isInBlockOf(loop: LoopShape, node: ts.Node): boolean {
  const body = bodyOf(loop);
  return ts.isBlock(body) && body.pos <= node.pos && node.end <= body.end;
}

function holdsPipeline(statement: ts.Statement): boolean {
  const code = ts.isIfStatement(statement) || ts.isSwitchStatement(statement) ? statement.expression : statement;
  return findAll(code, ts.isCallExpression).some((call) => loopShapeOf(call) && stepsOf(call).length > 0);
}
