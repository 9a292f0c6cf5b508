import { ts } from "ts-morph";
import type { Loop } from "./loop";
import type { Path } from "./paths";
import { isAccess, isFunction, type Nothing, nothingOf, stringOf, unwrap } from "./syntax";
import { comparisonAbout, isEquality } from "./terms";

/** A test read as "is there one yet?": `x`, `x !== undefined`, `x == null`. */
export interface PresenceTest {
  readonly subject: ts.Expression;
  /** The real values that the test would take for a missing one. */
  readonly rulesOut: "falsy" | "nullish" | Nothing;
  /** The test's answer for that empty value, or for a real one. */
  answerFor(nothing: Nothing | undefined): boolean;
}

/** Any test that is not a comparison with an empty value is a test of its own truth. */
export function presenceTestOf(test: ts.Expression): PresenceTest {
  const comparison = comparisonAbout(test, (side) => !nothingOf(side) && stringOf(side) === undefined);
  const left = comparison && unwrap(comparison.left);
  const isTypeOf = !!left && ts.isTypeOfExpression(left) && stringOf(comparison.right) === "undefined";
  const empty = comparison && isEquality(comparison) ? (isTypeOf ? "undefined" : nothingOf(comparison.right)) : undefined;
  if (!empty) return { subject: test, rulesOut: "falsy", answerFor: (nothing) => !nothing };
  const isLoose = comparison!.isLoose && !isTypeOf;
  return {
    subject: isTypeOf ? left.expression : comparison!.left,
    rulesOut: isLoose ? "nullish" : empty,
    answerFor: (nothing) => (isLoose ? !!nothing : nothing === empty) === (comparison!.relation === "==="),
  };
}

/** Whether a path surely throws before its first effect, by reading a property of something that is not there yet. */
export function readsThroughNothing(
  loop: Loop,
  { tests, declarations }: Path,
  isMissing: (node: ts.Expression) => unknown,
): boolean {
  const throws = (node: ts.Node): boolean => {
    if (isAccess(node) && !ts.isOptionalChain(node) && isMissing(loop.resolve(node.expression))) return true;
    // The rest of an optional chain may not run.
    if (ts.isOptionalChain(node)) return throws(node.expression);
    if (ts.isConditionalExpression(node)) return throws(node.condition);
    const isShortCircuit = ts.isBinaryExpression(node) && /^(&&|\|\||\?\?)$/.test(node.operatorToken.getText());
    return isShortCircuit ? throws(node.left) : !isFunction(node) && !!ts.forEachChild(node, throws);
  };
  const early = declarations.filter(({ effectsBefore }) => effectsBefore === 0);
  return [...tests.map(({ test }) => test), ...early.map(({ node }) => node)].some(throws);
}
