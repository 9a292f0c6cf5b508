import { ts } from "ts-morph";
import { type Loop, variableKey } from "../../../analysis/loop";
import { decideFirst, lengthKey, readingLength } from "../../../analysis/position";
import { isGlobal } from "../../../analysis/scope";
import { binaryOf, methodCall, ownerOf } from "../../../analysis/syntax";
import { addSums, comparisonOf, constantBeside, MIRRORED, sumOf } from "../../../analysis/terms";

export type Meaning = "number" | "count" | "first" | "not first" | "last" | "not last";

/** What an expression says about a slice's place among the others, if it says nothing else. */
export function meaningOf(loop: Loop, size: ts.Expression, node: ts.Expression): Meaning | undefined {
  if (!loop.source?.index) return undefined;
  const rounding = methodCall(node);
  const isRounded = !!rounding && isGlobal(rounding.receiver, "Math") && /^(floor|ceil|trunc|round)$/.test(rounding.name);
  const quotient = binaryOf(isRounded ? rounding.args[0] : node, ts.SyntaxKind.SlashToken);
  if (quotient && loop.same(quotient.right, size)) {
    if (loop.indexOffsetOf(quotient.left) === 0) return "number";
    return isRounded && rounding.name === "ceil" && loop.isCollection(ownerOf(quotient.left, "length")) ? "count" : undefined;
  }
  const comparison = ts.isBinaryExpression(node) ? comparisonOf(node) : undefined;
  if (!comparison) return undefined;
  const reading = readingLength(loop);
  const pastEnd = (a: ts.Expression, b: ts.Expression): boolean => {
    const difference = addSums(addSums(sumOf(withinLength(loop, a), reading), sumOf(b, reading), -1), sumOf(size, reading), -1);
    return (
      constantBeside(difference, { [variableKey(loop.source!.index!)]: 1, [lengthKey(loop, loop.source!.collection)]: -1 }) === 0
    );
  };
  const { left, right, relation } = comparison;
  const toEnd = pastEnd(left, right) ? relation : pastEnd(right, left) ? MIRRORED[relation] : undefined;
  if (toEnd) return toEnd === "<" ? "not last" : toEnd === ">=" ? "last" : undefined;
  const [ifFirst, ifLater] = [true, false].map((isFirst) => decideFirst(loop, isFirst)(node));
  return ifFirst === undefined || ifLater !== !ifFirst ? undefined : ifFirst ? "first" : "not first";
}

/** The `end` of `Math.min(end, xs.length)`; any other position as it is. */
export function withinLength(loop: Loop, position: ts.Expression): ts.Expression {
  const least = methodCall(loop.resolve(position), "min");
  const isLength = (part: ts.Expression): boolean =>
    constantBeside(sumOf(part, readingLength(loop)), { [lengthKey(loop, loop.source!.collection)]: 1 }) === 0;
  const [end, ...others] = least && isGlobal(least.receiver, "Math") ? least.args.filter((part) => !isLength(part)) : [];
  return end && others.length === 0 ? end : position;
}
