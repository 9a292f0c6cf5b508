import { ts } from "ts-morph";
import type { Loop } from "../../analysis/loop";
import { testsOf } from "../../analysis/sources/cursor";
import { methodCall, quoted, someNode } from "../../analysis/syntax";
import { iterableBehind, loopOver } from "../pipeline/chains";
import { feedOf } from "../pipeline/feed";
import { terminalPlans } from "../pipeline/finish";
import { refuse } from "../plan/draft";
import { declined, type Match, type Plan, type Rule } from "../rule";
import { offsetsIn } from "./model/windows";

export const cursorLoop: Rule = {
  info: {
    id: "cursor-loop",
    family: "lookahead",
    title: "Driving a cursor by hand",
    finds:
      "A `while (cursor.hasNext())` loop, an iterator driven by `.next()` and `.done`, or a cursor read until it gives null.",
    why: "`for…of` or a chain cannot forget to advance, or advance twice. The cursor is called as often as before and is left open.",
    safeWhen: "Each round takes exactly one item, before it does anything else.",
    declines: "The body takes further items, or only sometimes takes one.",
    example: {
      code: `function example(sizes: number[]) {
  const iterator = sizes.values();
  let total = 0;
  for (let step = iterator.next(); !step.done; step = iterator.next()) {
    total += step.value;
  }
  return total;
}`,
      input: "[1, 2]",
      output: "3",
    },
  },
  recognise(loop) {
    const feed = /^(cursor|iterator|sentinel)$/.test(loop.source?.kind ?? "") ? feedOf(loop) : undefined;
    if (!feed) return tangled(loop);
    const { kind, collection } = feed.source;
    const keepingBody: Plan = (draft) => {
      if (kind === "sentinel") refuse("the body is more than a chain can say, and the header is already as short as it gets");
      return [loopOver(draft, feed, kind === "iterator" ? iterableBehind(draft, loop) : undefined)];
    };
    return {
      says: `Takes the items of ${quoted(collection)} one by one, calling \`next()\` itself.`,
      plans: [...terminalPlans(feed), keepingBody],
    };
  },
};

function tangled(loop: Loop): Match | undefined {
  const { node, source } = loop;
  const skipsAhead =
    source?.range?.isMovedInBody && source.range.step === 1 && !loop.shows(/splice/) && offsetsIn(loop).join() === "0,1";
  if (skipsAhead)
    return declined(
      `Peeks at the next item of ${quoted(source.collection)}, and sometimes takes it too.`,
      "a round takes one item or two",
    );
  if (
    !ts.isIterationStatement(node, false) ||
    ts.isForOfStatement(node) ||
    ts.isForInStatement(node) ||
    !node.getText().includes(".next(")
  )
    return undefined;
  const tests = ts.isDoStatement(node) ? [node.expression] : testsOf(node as ts.WhileStatement);
  const asks = tests.some((test) => someNode(test, (part) => ts.isCallExpression(part) && methodCall(part, "hasNext")));
  const checksDone = someNode(
    node,
    (part) =>
      ts.isIdentifier(part) &&
      part.text === "done" &&
      (ts.isPropertyAccessExpression(part.parent) || ts.isBindingElement(part.parent)),
  );
  if (!asks && !checksDone) return undefined;
  return declined("Drives a cursor by hand.", "a round does not simply take one item first and then work on it");
}
