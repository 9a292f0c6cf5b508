import { ts } from "ts-morph";
import type { Loop } from "../../analysis/loop";
import { decideLast } from "../../analysis/position";
import type { Seed } from "../../analysis/seeds";
import { WHOLE } from "../../analysis/sources/source";
import { findAll, quoted } from "../../analysis/syntax";
import { comparisonOf } from "../../analysis/terms";
import { allOf, knowsPlace, shows } from "../marks";
import type { Code, Name } from "../plan/code";
import { type Draft, refuse } from "../plan/draft";
import { declareResult } from "../plan/results";
import type { Rule } from "../rule";
import { type Limit, limitOf } from "./model/limits";
import { answering, askingCursor, paging, peeking, taking } from "./model/pages";

export const takeLimit: Rule = {
  info: {
    id: "take-limit",
    family: "lookahead",
    title: 'A limit, and "has more"',
    finds: "A loop that fills a list up to a limit, and perhaps notes whether there is more.",
    why: '"More items match" and "the source has more" are different questions. `takeWithMore` answers the first and `peekable` the second, and the rewrite asks the one that the loop did.',
    safeWhen: "The limit is a known whole number, and reading one item more or fewer goes unnoticed.",
    declines:
      "The source is a generator that the loop reads further than the operator would, or the limit is a budget other than a count.",
    example: {
      code: `function example(hits: string[]) {
  const page: string[] = [];
  let hasMore = false;
  for (const hit of hits) {
    if (page.length === 2) {
      hasMore = true;
      break;
    }
    page.push(hit);
  }
  return { page, hasMore };
}`,
      input: '["a", "b", "c"]',
      output: '{ page: ["a", "b"], hasMore: true }',
    },
  },
  looksAt: allOf(shows(/\.push\(/), knowsPlace),
  recognise(loop) {
    const limit = limitOf(loop);
    if (!limit) return undefined;
    const { feed, list, size, flag, moment } = limit;
    const asked = flag ? undefined : (limit.answer ?? restTestAfter(loop, limit));
    const question = moment === "before" ? "the source has more" : moment === "after" ? "it is full" : "more of them follow";
    const says = `Fills ${quoted(list.binding.name)} with up to ${quoted(size)} of ${feed.says}${(flag ?? asked) ? `, and notes whether ${question}` : ""}.`;
    const plan = (draft: Draft): Code[] => {
      if (!flag && !asked) return [declareResult(draft, list, taking(draft, limit))];
      if (moment === "after") refuse(`${quoted(flag?.binding.name ?? asked!)} only says that the list is full`);
      const write = (hasMore: Seed | Name): Code[] => {
        if (moment === "before" && feed.source.kind === "cursor" && limit.isBeforePull)
          return askingCursor(draft, limit, hasMore);
        return moment === "before" && feed.stages.length > 0 ? peeking(draft, limit, hasMore) : paging(draft, limit, hasMore);
      };
      return flag ? write(flag) : answering(draft, asked!, write);
    };
    return { says, plans: [plan] };
  },
};

/** `i < xs.length` in the statement after a loop that the limit stopped from its header. */
function restTestAfter(loop: Loop, { isBeforePull, feed }: Limit): ts.Expression | undefined {
  const [next] = loop.following;
  const candidates = next && isBeforePull && feed.source.kind === "index" ? findAll(next, ts.isBinaryExpression) : [];
  const past = loop.withSource({ ...feed.source, range: { ...WHOLE, ...feed.source.range, high: 0 } });
  return candidates.find(
    (test) => comparisonOf(test) && decideLast(past, false)(test) === true && decideLast(past, true)(test) === false,
  );
}
