import { ts } from "ts-morph";
import { jumpsOutOf, targetOfJump } from "../jumps";
import { type Binding, bindingOf, constantValueOf, isWritten } from "../scope";
import { referencesIn, seedOf } from "../seeds";
import { type Step, stepsOf, targetOf } from "../steps";
import { binaryOf, findAll, isIncrement, isPath, operandsOf, ownerOf, statementsOf, unwrap } from "../syntax";
import { addSums, comparisonOf, keyOf, MIRRORED, type Reading, type Relation, type Sum, sumOf } from "../terms";
import type { Range, Source } from "./source";

type Header = ts.ForStatement | ts.WhileStatement;

interface Bound {
  readonly index: Binding;
  /** The loop goes on while `index + rest relation 0`. */
  readonly relation: Relation;
  readonly rest: Sum;
  /** A `--` in the test itself, and whether the test sees the value from before it. */
  readonly decrement?: { readonly isPostfix: boolean };
}

/** A `for` or `while` that walks an index along a collection, in either direction. */
export function indexSource(
  node: Header,
  incrementor = ts.isForStatement(node) ? node.incrementor : undefined,
): Source | undefined {
  const test = ts.isForStatement(node) ? node.condition : node.expression;
  const parts = test ? operandsOf(test, ts.SyntaxKind.AmpersandAmpersandToken) : [];
  for (const part of parts) {
    const lengths = new Set<Binding>();
    const reading = readingLengths(node, lengths);
    const bound = boundOf(part, node, reading);
    const source = bound && sourceFrom(node, bound, motionOf(node, bound, incrementor), reading, lengths);
    if (source) return { ...source, conditions: parts.filter((other) => other !== part) };
  }
  return undefined;
}

/** Reads `n` as the `xs.length` that it was given, and notes each such variable. */
function readingLengths(node: Header, lengths: Set<Binding>): Reading {
  const resolve = (expression: ts.Expression): ts.Expression => {
    const binding = bindingOf(expression);
    const value = binding && (seedOf(binding, node)?.value ?? constantValueOf(binding));
    if (!value || !isLengthSum(value) || stepOfIndex(node, binding)) return unwrap(expression);
    lengths.add(binding);
    return unwrap(value);
  };
  return { resolve, key: (code) => keyOf(code) };
}

function isLengthSum(value: ts.Expression): boolean {
  const node = unwrap(value);
  const isLess =
    ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.MinusToken && ts.isNumericLiteral(node.right);
  return !!ownerOf(isLess ? node.left : node, "length");
}

/** Whether the variable is what the loop moves, unlike a cached length that shrinks with a removal. */
function stepOfIndex(node: Header, binding: Binding): boolean {
  const inHeader = [
    ts.isForStatement(node) ? node.incrementor : undefined,
    ts.isForStatement(node) ? node.condition : node.expression,
  ];
  if (inHeader.some((part) => part && referencesIn(binding, part).some(isWritten))) return true;
  if (!referencesIn(binding, node.statement).some(isWritten)) return false;
  const subscripts = findAll(node.statement, ts.isElementAccessExpression).map((access) => access.argumentExpression);
  if (subscripts.some((subscript) => bindingOf(subscript) === binding)) return true;
  // `xs[n - 1]` beside `xs[i]` is a look at the end. With no other subscript, it is the item.
  const isOffset = (subscript: ts.Expression): boolean =>
    bindingOf(binaryOf(subscript, ts.SyntaxKind.MinusToken)?.left) === binding;
  return subscripts.length > 0 && subscripts.every(isOffset);
}

function boundOf(test: ts.Expression, node: Header, reading: Reading): Bound | undefined {
  const comparison = comparisonOf(test);
  const left = unwrap(comparison?.left ?? test);
  const zero: Sum = { constant: 0, terms: new Map() };
  const right = comparison ? sumOf(comparison.right, reading) : zero;
  if (isIncrement(left)) {
    const index = left.operator === ts.SyntaxKind.MinusMinusToken ? bindingOf(left.operand) : undefined;
    const decrement = { isPostfix: ts.isPostfixUnaryExpression(left) };
    return index && { index, relation: comparison?.relation ?? "!==", rest: addSums(zero, right, -1), decrement };
  }
  if (!comparison) return undefined;
  const difference = addSums(sumOf(left, reading), right, -1);
  for (const [key, { node: term, times }] of difference.terms) {
    const index = bindingOf(term);
    if (!index || Math.abs(times) !== 1 || !referencesIn(index, node).some(isWritten)) continue;
    const oriented = addSums(zero, difference, times as 1 | -1);
    const rest = { constant: oriented.constant, terms: new Map([...oriented.terms].filter(([other]) => other !== key)) };
    return { index, relation: times === 1 ? comparison.relation : MIRRORED[comparison.relation], rest };
  }
  return undefined;
}

function sourceFrom(
  node: Header,
  bound: Bound,
  motion: Motion | undefined,
  reading: Reading,
  lengths: Set<Binding>,
): Omit<Source, "conditions"> | undefined {
  const { index } = bound;
  const seed = seedOf(index, node)?.value;
  if (!seed || !motion) return undefined;
  const start = sumOf(seed, reading);
  const ends = start.terms.size > 0 ? backwardEnds(start, bound, motion.step) : forwardEnds(start, bound, motion.step);
  if (
    !ends ||
    !isPath(ends.collection) ||
    !Number.isInteger(ends.low) ||
    !Number.isInteger(ends.high) ||
    ends.low < 0 ||
    lengths.size > 1
  )
    return undefined;
  const [lengthVariable] = lengths;
  const isMoved = (binding: Binding): boolean =>
    referencesIn(binding, node.statement).some(
      (id) => isWritten(id) && !motion.plumbing.some(({ pos, end }) => pos <= id.pos && id.end <= end),
    );
  const { collection, ...limits } = ends;
  const range: Range = {
    ...limits,
    step: motion.step,
    isLengthCached: ends.isBackward || !!lengthVariable,
    lengthVariable,
    isMovedInBody: [index, ...lengths].some(isMoved),
  };
  return { kind: "index", collection, index, range, scaffolding: [index], plumbing: motion.plumbing };
}

type Ends = Pick<Range, "isBackward" | "low" | "high" | "lead" | "margin"> & { readonly collection: ts.Expression };

function forwardEnds(start: Sum, { relation, rest, decrement }: Bound, step: Range["step"]): Ends | undefined {
  const terms = [...rest.terms.values()];
  const length = terms.find(({ node, times }) => times === -1 && ownerOf(node, "length"));
  const [margin, ...others] = terms.filter((term) => term !== length);
  if (!length || decrement || others.length > 0 || (margin && margin.times !== 1) || (typeof step === "number" && step < 0))
    return undefined;
  // `!==` is a bound only where the index cannot start or step past it.
  const isExact = relation === "!==" && start.constant === 0 && rest.constant === 0 && step === 1 && !margin;
  if (relation !== "<" && relation !== "<=" && !isExact) return undefined;
  const high = -rest.constant - (relation === "<=" ? 0 : 1);
  return { collection: ownerOf(length.node, "length")!, isBackward: false, low: start.constant, high, margin: margin?.node };
}

function backwardEnds(start: Sum, { relation, rest, decrement }: Bound, step: Range["step"]): Ends | undefined {
  const [length, ...others] = start.terms.values();
  const collection = length?.times === 1 && others.length === 0 ? ownerOf(length.node, "length") : undefined;
  if (!collection || rest.terms.size > 0 || step !== -1) return undefined;
  const isExact = relation === "!==" && start.constant === 0 && rest.constant === 0 && decrement?.isPostfix;
  if (relation !== ">" && relation !== ">=" && !isExact) return undefined;
  const lowestTested = 0 - rest.constant + (relation === ">=" ? 0 : 1);
  const [low, high] = [lowestTested - (decrement?.isPostfix ? 1 : 0), start.constant - (decrement ? 1 : 0)];
  const lead = low === 1 && high === 0 ? 1 : 0;
  return { collection, isBackward: true, low: low - lead, high: high - lead, lead };
}

/** What moves the index in every round, and where that is written. */
interface Motion {
  readonly step: Range["step"];
  readonly plumbing: ts.Node[];
}

function motionOf(node: Header, { index, decrement }: Bound, incrementor: ts.Expression | undefined): Motion | undefined {
  if (decrement) return incrementor ? undefined : { step: -1, plumbing: [] };
  const amountOf = ([step, ...others]: Step[]): Range["step"] | undefined =>
    step?.kind === "add" && others.length === 0 && bindingOf(targetOf(step)) === index
      ? Math.abs(step.by ?? 0) === 1
        ? step.by
        : step.value
      : undefined;
  if (incrementor) {
    const step = amountOf(stepsOf(incrementor));
    return step === undefined ? undefined : { step, plumbing: [] };
  }
  const last = statementsOf(node.statement).at(-1);
  const step = last && ts.isExpressionStatement(last) ? amountOf(stepsOf(last.expression)) : undefined;
  return step !== undefined && !continuesEarly(node) ? { step, plumbing: [last!] } : { step: 0, plumbing: [] };
}

export function continuesEarly(node: ts.IterationStatement, within: ts.Node = node.statement): boolean {
  return jumpsOutOf(within).some((jump) => ts.isContinueStatement(jump) && targetOfJump(jump) === node);
}
