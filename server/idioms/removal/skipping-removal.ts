import { ts } from "ts-morph";
import type { Loop } from "../../analysis/loop";
import { soleTest, testsIn } from "../../analysis/paths";
import { bindingOf, constantValueOf, isGlobal } from "../../analysis/scope";
import { methodCall, quoted, someNode, unwrap } from "../../analysis/syntax";
import { comparisonOf } from "../../analysis/terms";
import { readsThroughItem } from "../collect/find";
import type { Match, Rule } from "../rule";
import { describeSplicing, splicingPlans } from "./model/by-splice";
import { copiedBy, removalByCopyIndex } from "./model/by-copy-index";
import { type Splicing, splicingOf } from "./model/splicing";

export const skippingRemoval: Rule = {
  info: {
    id: "skipping-removal",
    family: "removal",
    title: "Removal skips items",
    finds:
      "A forward loop, `forEach` or `for…of` that splices from its own array and goes on as if nothing had moved; a cached length that the removal outdates; a splice by the index of a copy.",
    why: "Each removal moves the later items up, so the next one is never tested, or the wrong one goes.",
    safeWhen:
      "Never: the fix removes every match, which changes behaviour on purpose. If only one match is meant, leave the loop after it.",
    declines: "The loop leaves after the removal, steps back, or tests the position rather than the item.",
    example: {
      code: `function example(stock: number[]) {
  for (let i = 0; i < stock.length; i++) {
    if (stock[i] === 0) stock.splice(i, 1);
  }
  return stock;
}`,
      input: "[0, 0, 5]",
      output: "[5]",
    },
  },
  recognise(loop) {
    const splicing = splicingOf(loop);
    if (!splicing) return removalByCopyIndex(loop);
    const bug = bugIn(loop, splicing);
    return bug && { says: describeSplicing(loop, splicing, "the matching items"), bug, plans: splicingPlans(splicing) };
  },
};

function bugIn(loop: Loop, splicing: Splicing): Match["bug"] {
  const tests = testsIn(splicing.removes);
  const list = quoted(splicing.call.receiver);
  const isAboutPlace = (node: ts.Expression): boolean =>
    (loop.offsetOf(node) ?? 0) !== 0 ||
    loop.uses(
      node,
      loop.carried.filter((variable) => loop.assigns(variable)),
    );
  const usesIndex = tests.some((test) =>
    /\$index/.test(
      loop.key(test, (node) =>
        loop.isItem(node) ? "" : bindingOf(node) && bindingOf(node) === loop.source!.index ? "$index" : undefined,
      ),
    ),
  );
  if (
    splicing.offset !== 0 ||
    usesIndex ||
    !tests.some((test) => loop.usesItem(test)) ||
    tests.some((test) => loop.mentions(test, isAboutPlace))
  )
    return undefined;
  if (splicing.skips && !matchesAtMostOne(loop, splicing)) {
    return {
      fault: "the item after each removed one is skipped",
      goesWrong: `If ${list} is \`[a, b]\` and both match, \`b\` moves into the place of \`a\`, is never tested, and stays.`,
    };
  }
  const throwsPastEnd = splicing.overruns && readsThroughItem({ loop }, tests[0]!);
  return throwsPastEnd
    ? {
        fault: "the cached length outlives a removal",
        goesWrong: `If ${list} is \`[a, b]\` and \`a\` matches, the loop reads past the end and throws a TypeError.`,
      }
    : undefined;
}

/** A list made from a Set has no two equal items, so nothing that matches can be skipped. */
function matchesAtMostOne(loop: Loop, { removes, call }: Splicing): boolean {
  const sole = soleTest(removes);
  const comparison = sole && comparisonOf(sole.test);
  const isIdentity =
    comparison &&
    (comparison.relation === "===") !== sole.isNegated &&
    /^[=!]/.test(comparison.relation) &&
    (loop.isItem(comparison.left) || loop.isItem(comparison.right));
  const made = constantValueOf(bindingOf(call.receiver));
  const from = made && (copiedBy(made) ?? made);
  const isDistinct = (node: ts.Node): boolean =>
    (ts.isNewExpression(node) && isGlobal(node.expression, "Set")) || methodCall(node, "keys") !== undefined;
  return !!isIdentity && !!from && someNode(unwrap(constantValueOf(bindingOf(from)) ?? from), isDistinct);
}
