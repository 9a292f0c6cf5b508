import { numberOf, quoted } from "../../analysis/syntax";
import { answerOf } from "../pipeline/chains";
import { isStateless, onIndexedItem, onItem, valueOf } from "../pipeline/feed";
import { collectRule, soleEffect, type Terminal } from "../pipeline/terminal";
import { at, type Code, Level, link, Name, operand, verbatim } from "../plan/code";
import type { Draft } from "../plan/draft";
import { declareResult } from "../plan/results";

export const summed: Terminal = (feed) => {
  const effect = soleEffect(feed);
  const seed = effect?.kind === "add" ? feed.root.seedOf(effect.target) : undefined;
  if (
    effect?.kind !== "add" ||
    !effect.value ||
    effect.by !== undefined ||
    !seed ||
    seed.isInHeader ||
    numberOf(seed.value) === undefined
  )
    return undefined;
  const { value } = effect;
  if (!isStateless(feed, value)) return undefined;
  const total = (draft: Draft): Code => {
    const { index } = feed.source;
    if (!Object.is(numberOf(seed.value), 0) || (feed.index && feed.loop.uses(value, [index]))) {
      const sum = new Name("sum", "total", "soFar");
      const adding = onIndexedItem(
        feed,
        (quoter) => at(Level.Sum)`${sum} + ${operand(quoter.expression(value), Level.Product)}`,
        [sum],
      );
      return answerOf(draft, feed, link("reduce", adding, verbatim(seed.value!)));
    }
    const amount = onItem(feed, valueOf(value));
    return answerOf(draft, feed, link("sum", amount));
  };
  return {
    says: `Adds up ${quoted(value)} in ${quoted(seed.binding.name)} for ${feed.says}.`,
    plans: [(draft) => [declareResult(draft, seed, total(draft))]],
  };
};

export const sum = collectRule(
  {
    id: "sum",
    title: "Sum",
    finds: "A total that starts at a number and grows by something from each item.",
    why: "The total becomes a constant. The additions happen in the same order, so rounding is the same.",
    safeWhen: "The source is a known collection and the amounts have no effects.",
    declines: "The loop reads the total, or changes its source.",
    example: {
      code: `function example(lines: { price: number }[]) {
  let total = 0;
  for (const line of lines) {
    total += line.price;
  }
  return total;
}`,
      input: "[{ price: 2 }, { price: 5 }]",
      output: "7",
    },
  },
  summed,
);
