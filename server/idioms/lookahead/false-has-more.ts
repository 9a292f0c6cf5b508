import { ts } from "ts-morph";
import type { Loop } from "../../analysis/loop";
import { bindingOf } from "../../analysis/scope";
import { findAll, ownerOf, quoted } from "../../analysis/syntax";
import { comparisonAbout } from "../../analysis/terms";
import type { Code } from "../plan/code";
import type { Draft } from "../plan/draft";
import type { Rule } from "../rule";
import { type Limit, limitOf } from "./model/limits";
import { answering, paging } from "./model/pages";

/** Only its name tells a flag that promises more items from one that rightly says "full". */
const PROMISES_MORE = /(?:^m|[a-z]M|_m)ore(?![a-z])|hasNext|[tT]runcated/;

export const falseHasMore: Rule = {
  info: {
    id: "false-has-more",
    family: "lookahead",
    title: '"Has more" with nothing left',
    finds: "A flag named for there being more, set because the page is full.",
    why: "A source with exactly one page of items claims a next page, which is empty.",
    safeWhen: "Never: the fix looks for one more item, which changes behaviour on purpose.",
    declines: "The flag is named for something else, such as `isFull`, or the loop really looks at the next item.",
    example: {
      code: `function example(hits: string[]) {
  const page: string[] = [];
  let hasMore = false;
  for (const hit of hits) {
    page.push(hit);
    if (page.length === 2) {
      hasMore = true;
      break;
    }
  }
  return { page, hasMore };
}`,
      input: '["a", "b"]',
      output: '{ page: ["a", "b"], hasMore: false }',
    },
  },
  recognise(loop) {
    const limit = limitOf(loop);
    if (!limit) return undefined;
    const { flag, moment, list, size, feed } = limit;
    const guess = (flag ?? limit.answer) ? undefined : guessAfter(loop, limit);
    if (!guess && !(flag && moment === "after" && PROMISES_MORE.test(flag.binding.name))) return undefined;
    const name = quoted(flag?.binding.name ?? guess!.name);
    const plan = (draft: Draft): Code[] =>
      flag ? paging(draft, limit, flag) : answering(draft, guess!.test, (hasMore) => paging(draft, limit, hasMore));
    return {
      says: `Fills ${quoted(list.binding.name)} with up to ${quoted(size)} of ${feed.says}, and sets ${name} when it is full.`,
      bug: {
        fault: `${name} is true although nothing is left`,
        goesWrong: `With exactly ${quoted(size)} items to take, ${name} is true and the next page is empty.`,
      },
      plans: [plan],
    };
  },
};

/** `hasMore = page.length === size`, after the loop. */
function guessAfter(loop: Loop, { list, size }: Limit): { name: string; test: ts.Expression } | undefined {
  for (const test of loop.following.flatMap((statement) => findAll(statement, ts.isBinaryExpression))) {
    const comparison = comparisonAbout(test, (side) => bindingOf(ownerOf(side, "length")) === list.binding);
    const { parent } = test;
    const name = ts.isVariableDeclaration(parent) || ts.isPropertyAssignment(parent) ? parent.name.getText() : "";
    if (comparison && /^(===|>=)$/.test(comparison.relation) && loop.same(comparison.right, size) && PROMISES_MORE.test(name))
      return { name, test };
  }
  return undefined;
}
