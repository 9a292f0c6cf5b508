import { soleTest } from "../../analysis/paths";
import { quoted } from "../../analysis/syntax";
import { comparisonAbout } from "../../analysis/terms";
import { searchOf } from "../collect/some-every";
import { knowsPlace } from "../marks";
import { answerOf } from "../pipeline/chains";
import { preparing } from "../pipeline/finish";
import { withStages } from "../pipeline/stages";
import { type Code, link, not, type Pattern } from "../plan/code";
import type { Draft } from "../plan/draft";
import { Quoter } from "../plan/quoter";
import type { Rule } from "../rule";
import { trailingOf } from "./model/trailing";
import { slidingOf } from "./model/windows";

export const isSorted: Rule = {
  info: {
    id: "is-sorted",
    family: "lookahead",
    title: "Is it sorted?",
    finds: "A loop that stops at the first item that is smaller than the one before it.",
    why: "`isSorted` asks the question by name.",
    safeWhen: "The loop compares whole items with `>` or `<`. A comparison of keys becomes a test over `pairwise`.",
    declines: "The loop walks a string, or needs the index of the first item out of order.",
    example: {
      code: `function example(dates: number[]) {
  for (let i = 1; i < dates.length; i++) {
    if (dates[i - 1] > dates[i]) return false;
  }
  return true;
}`,
      input: "[1, 3, 2]",
      output: "false",
    },
  },
  looksAt: knowsPlace,
  recognise(loop) {
    const pairs = slidingOf(loop) ?? trailingOf(loop);
    const search = pairs?.width === 2 ? searchOf(withStages(pairs.feed)) : undefined;
    const sole = search && search.input.stages.length === pairs!.feed.stages.length ? soleTest(search.condition) : undefined;
    if (!sole || sole.isNegated) return undefined;
    const { feed } = pairs!;
    const [previous, next] = (feed.item as Pattern).names;
    const comparison = comparisonAbout(sole.test, (side) => new Quoter(feed).standIn(side) === previous);
    if (comparison?.relation !== ">" || new Quoter(feed).standIn(comparison.right) !== next) return undefined;
    const answer = (draft: Draft, wanted: "some" | "none"): Code => {
      const sorted = answerOf(draft, { ...feed, stages: feed.stages.slice(0, -1) }, link("isSorted"));
      return wanted === "none" ? sorted : not(sorted);
    };
    return {
      says: `Checks that ${quoted(feed.source.collection)} is in ascending order.`,
      plans: preparing([search!.plan(answer)], pairs!.prepare),
    };
  },
};
