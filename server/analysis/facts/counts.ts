import { ts } from "ts-morph";
import { argumentsFor } from "../effects/members";
import { bindingOf, constantValueOf, isGlobal, isReassigned } from "../scope";
import { isPath, methodCall, numberOf, ownerOf, unwrap } from "../syntax";
import type { Certainty } from "../types/value-type";

/**
 * Whether a size or limit is a whole number of at least `least`. A value that comes from elsewhere is unknown;
 * one that is worked out in plain sight, and could come out wrong, is not.
 */
export function isCount(expression: ts.Expression, least: number, depth = 0): Certainty {
  const node = unwrap(expression);
  const literal = numberOf(node);
  if (literal !== undefined) return Number.isSafeInteger(literal) && literal >= least ? "yes" : "no";
  if (depth > 6 || isGlobal(node, "Infinity") || isGlobal(node, "NaN")) return "no";
  if (ownerOf(node, "length")) return least === 0 ? "yes" : "no";
  const of = (part: ts.Expression, atLeast = least): Certainty => isCount(part, atLeast, depth + 1);
  if (ts.isConditionalExpression(node)) return worstOf([of(node.whenTrue), of(node.whenFalse)]);
  if (ts.isBinaryExpression(node)) return isCountOperation(node, least, of);
  const call = methodCall(node);
  if (call && isGlobal(call.receiver, "Math")) {
    if (call.name === "min") return worstOf(call.args.map((part) => of(part)));
    const isWhole = (part: ts.Expression): boolean =>
      of(part, 0) !== "no" || /^(floor|ceil|round)$/.test(methodCall(part)?.name ?? "");
    return call.name === "max" && call.args.some((part) => of(part) === "yes") && call.args.every(isWhole) ? "unknown" : "no";
  }
  if (ts.isElementAccessExpression(node)) return "no";
  const binding = bindingOf(node);
  if (!binding) return isPath(node) || ts.isCallExpression(node) ? "unknown" : "no";
  const value = constantValueOf(binding);
  if (value) return of(value);
  if (isReassigned(binding) && binding.kind !== "parameter") return "no";
  const { declaration } = binding;
  const passed = ts.isParameter(declaration) ? argumentsFor(declaration) : [];
  const fallback = ts.isParameter(declaration) || ts.isBindingElement(declaration) ? declaration.initializer : undefined;
  return [...passed, ...(fallback ? [fallback] : [])].some((argument) => of(argument) === "no") ? "no" : "unknown";
}

function isCountOperation(
  node: ts.BinaryExpression,
  least: number,
  of: (part: ts.Expression, atLeast?: number) => Certainty,
): Certainty {
  switch (node.operatorToken.kind) {
    case ts.SyntaxKind.AsteriskToken:
    case ts.SyntaxKind.QuestionQuestionToken:
      return worstOf([of(node.left), of(node.right)]);
    case ts.SyntaxKind.BarBarToken:
      return worstOf([of(node.left, 0), of(node.right)]);
    case ts.SyntaxKind.PlusToken:
      return of(node.left) === "no" ? worstOf([of(node.left, 0), of(node.right)]) : worstOf([of(node.left), of(node.right, 0)]);
    case ts.SyntaxKind.PercentToken:
      return least > 0 ? "no" : worstOf([of(node.left), of(node.right, 1)]);
    default:
      return "no";
  }
}

function worstOf(answers: readonly Certainty[]): Certainty {
  return answers.includes("no") ? "no" : answers.includes("unknown") ? "unknown" : "yes";
}
