import { ts } from "ts-morph";
import type { Loop } from "../../analysis/loop";
import { nextCall, testsOf } from "../../analysis/sources/cursor";
import { findAll, methodCall, quoted, someNode } from "../../analysis/syntax";
import { usesIndexFreely } from "../marks";
import { iterableBehind, loopOver } from "../pipeline/chains";
import { feedOf } from "../pipeline/feed";
import { terminalPlans } from "../pipeline/finish";
import { verbatim } from "../plan/code";
import { refuse } from "../plan/draft";
import { declined, type Match, type Plan, type Rule } from "../rule";
import { isAsyncIterable, readUntilNull } from "./model/awaited-cursor";
import { offsetsIn } from "./model/windows";

export const cursorLoop: Rule = {
  info: {
    id: "cursor-loop",
    family: "lookahead",
    title: "Driving a cursor by hand",
    finds:
      "A `while (cursor.hasNext())` loop, awaited or not, an iterator driven by `.next()` and `.done`, or a cursor read until it gives null, awaited or not.",
    why: "`for…of` or a chain cannot forget to advance, or advance twice. The cursor is called as often as before and is left open.",
    safeWhen: "The body takes exactly one item, before it does anything else.",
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
  looksAt: usesIndexFreely,
  recognise(loop) {
    const feed = /^(cursor|iterator|sentinel)$/.test(loop.source?.kind ?? "") ? feedOf(loop) : undefined;
    if (!feed) return readUntilNull(loop) ?? tangled(loop);
    // Such a loop fills a batch, which is the business of the loop around it.
    if (feed.source.isAsync && feed.source.conditions.length > 0) return undefined;
    const { kind, collection, isAsync } = feed.source;
    const keepingBody: Plan = (draft) => {
      if (kind === "sentinel") refuse(`the header that reads ${quoted(collection)} is already as short as it gets`);
      if (isAsync && isAsyncIterable(draft, collection)) return [loopOver(draft, feed, verbatim(collection))];
      return [loopOver(draft, feed, kind === "iterator" ? iterableBehind(draft, loop) : undefined)];
    };
    return {
      says: `Takes the items of ${quoted(collection)} one by one, calling \`next()\` itself.`,
      plans: isAsync ? [keepingBody] : [...terminalPlans(feed), keepingBody],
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
      `the body moves ${quoted(source.index!.name)} on by itself`,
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
  const calls = findAll(node, ts.isCallExpression).filter((call) => nextCall(call));
  const next = calls[0] ? quoted(calls[0]) : "`next()`";
  const reason =
    calls.length > 1
      ? `${next} is called in more than one place, so the loop does not take one item each time`
      : `${next} is not the first thing that the loop does each time: take the item at the top of the body`;
  return declined("Drives a cursor by hand.", reason);
}
