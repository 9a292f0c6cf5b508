import { numberOf, quoted } from "../../analysis/syntax";
import { answerOf } from "../pipeline/chains";
import { collectRule, soleEffect, type Terminal } from "../pipeline/terminal";
import { link } from "../plan/code";
import { declareResult } from "../plan/results";

export const counted: Terminal = (feed) => {
  const effect = soleEffect(feed);
  const seed = effect?.kind === "add" && effect.by === 1 ? feed.root.seedOf(effect.target) : undefined;
  if (
    !seed ||
    seed.isInHeader ||
    numberOf(seed.value) !== 0 ||
    (feed.stages.length === 0 && feed.source.kind !== "cursor" && feed.source.kind !== "iterator")
  )
    return undefined;
  return {
    says: `Counts ${feed.says} in ${quoted(seed.binding.name)}.`,
    plans: [(draft) => [declareResult(draft, seed, answerOf(draft, feed, link("count")))]],
  };
};

export const count = collectRule(
  {
    id: "count",
    title: "Count",
    finds: "A counter that starts at zero and goes up by one for each item that passes a test, also in inner lists.",
    why: "The count becomes a constant, and its test stands alone.",
    safeWhen: "The source is a known collection and the tests have no effects.",
    declines: "The loop reads the counter, or changes its source.",
    example: {
      code: `function example(scores: number[]) {
  let passed = 0;
  for (const score of scores) {
    if (score >= 50) passed++;
  }
  return passed;
}`,
      input: "[72, 31, 50]",
      output: "2",
    },
  },
  counted,
);
