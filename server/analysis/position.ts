import { ts } from "ts-morph";
import type { Decide } from "./flow";
import { type Loop, variableKey } from "./loop";
import { binaryOf, type Nothing, nothingOf, numberOf } from "./syntax";
import { addSums, comparisonAbout, constantBeside, decideQuantity, isEquality, type Reading, sumOf } from "./terms";

/** Reads a cached `n` as the length that it holds. */
export function readingLength(loop: Loop): Reading {
  const variable = loop.source?.range?.lengthVariable;
  const value = variable && (variable.declaration as ts.VariableDeclaration).initializer;
  const resolve = (node: ts.Expression): ts.Expression =>
    value && loop.key(node) === variableKey(variable) ? loop.resolve(value) : loop.resolve(node);
  return { resolve, key: (node) => loop.key(node) };
}

export function lengthKey(loop: Loop, list: ts.Expression): string {
  return `${loop.key(list)}.length`;
}

/** Answers tests of the index in the loop's first round, or in any later one. */
export function decideFirst(loop: Loop, isFirst: boolean): Decide {
  const { index, range } = loop.source ?? {};
  if (!index || !range || range.isBackward) return () => undefined;
  return (test) =>
    decideQuantity(test, loop, { [variableKey(index)]: 1 }, isFirst ? [range.low, range.low] : [range.low + 1, Infinity]);
}

/** Answers tests of the index against the length in the loop's last round, or in any earlier one. */
export function decideLast(loop: Loop, isLast: boolean): Decide {
  const { index, range, collection } = loop.source ?? {};
  if (!index || !range || range.isBackward) return () => undefined;
  const distance = { [variableKey(index)]: 1, [lengthKey(loop, collection!)]: -1 };
  const reading = readingLength(loop);
  return (test) => decideQuantity(test, reading, distance, isLast ? [range.high, range.high] : [-Infinity, range.high - 1]);
}

/** Answers tests of a list's length, given whether it is empty. */
export function decideEmpty(loop: Loop, list: ts.Expression, isEmpty: boolean): Decide {
  return (test) => decideQuantity(test, loop, { [lengthKey(loop, list)]: 1 }, isEmpty ? [0, 0] : [1, Infinity]);
}

/** The empty value of `i > 0 ? xs[i - 1] : null`, in any of its spellings. */
export function guardedPrevious(loop: Loop, expression: ts.Expression): Nothing | undefined {
  const node = loop.resolve(expression);
  if (!ts.isConditionalExpression(node)) return undefined;
  const atFirst = decideFirst(loop, true)(node.condition);
  if (atFirst === undefined || decideFirst(loop, false)(node.condition) !== !atFirst) return undefined;
  const [first, later] = atFirst ? [node.whenTrue, node.whenFalse] : [node.whenFalse, node.whenTrue];
  return loop.offsetOf(later) === -1 ? nothingOf(first) : undefined;
}

/** Whether this is the item before the loop's own, for every item but the first. */
export function isPrevious(loop: Loop, expression: ts.Expression): boolean {
  return loop.offsetOf(expression) === -1 || !!guardedPrevious(loop, expression);
}

export function firstAnswer(...deciders: readonly Decide[]): Decide {
  return (test) => deciders.reduce<boolean | undefined>((answer, decide) => answer ?? decide(test), undefined);
}

/** `(i + offset) % size === 0`, or its opposite. */
export function multipleTestOf(
  loop: Loop,
  test: ts.Expression,
): { offset: number; size: ts.Expression; isNegated: boolean } | undefined {
  const comparison = comparisonAbout(loop.resolve(test), (side) => binaryOf(loop.resolve(side), ts.SyntaxKind.PercentToken));
  const remainder = binaryOf(loop.resolve(comparison?.left ?? test), ts.SyntaxKind.PercentToken);
  const offset = remainder && loop.indexOffsetOf(remainder.left);
  if (offset === undefined || (comparison && !isEquality(comparison))) return undefined;
  const isZero = !comparison || numberOf(comparison.right) === 0;
  // `i % size === size - 1` is `(i + 1) % size === 0`.
  const isHighest =
    !isZero && constantBeside(addSums(sumOf(comparison.right, loop), sumOf(remainder!.right, loop), -1), {}) === -1;
  return isZero || isHighest
    ? { offset: isZero ? offset : offset + 1, size: remainder!.right, isNegated: comparison?.relation !== "===" }
    : undefined;
}
