import { workOf } from "../../analysis/steps";
import { isEmptyNew, methodCall, quoted } from "../../analysis/syntax";
import { answerOf } from "../pipeline/chains";
import { isStateless } from "../pipeline/feed";
import { collectRule, soleEffect, type Terminal } from "../pipeline/terminal";
import { mapLinks } from "../pipeline/values";
import { type Code, link } from "../plan/code";
import type { Draft } from "../plan/draft";
import { declareResult } from "../plan/results";

export const toSet: Terminal = (feed) => {
  const add = methodCall(workOf(soleEffect(feed)), "add");
  const seed = feed.root.seedOf(add?.receiver);
  const value = add?.args.length === 1 ? add.args[0] : undefined;
  if (!seed || seed.isInHeader || !isEmptyNew(seed.value, "Set") || !value || !isStateless(feed, value)) return undefined;
  const made = (draft: Draft): Code => answerOf(draft, feed, ...mapLinks(draft, feed, value, seed), link("toSet"));
  return {
    says: `Adds ${quoted(value)} to the Set ${quoted(seed.binding.name)} for ${feed.says}.`,
    plans: [(draft) => [declareResult(draft, seed, made(draft))]],
  };
};

export const toSetRule = collectRule(
  {
    id: "to-set",
    title: "Fill a Set",
    finds: "A loop that fills a new Set.",
    why: "The Set is made whole, in one expression.",
    safeWhen: "The Set starts empty beside the loop and nothing reads it meanwhile.",
    declines: "The loop reads the Set, awaits or yields.",
    example: {
      code: `function example(tags: string[]) {
  const known = new Set<string>();
  for (const tag of tags) {
    known.add(tag.toLowerCase());
  }
  return [...known];
}`,
      input: '["A", "a", "B"]',
      output: '["a", "b"]',
    },
  },
  toSet,
);
