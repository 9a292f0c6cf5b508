import type { ts } from "ts-morph";
import type { Seed } from "../../analysis/seeds";
import { quoted, stringOf } from "../../analysis/syntax";
import { answerOf } from "../pipeline/chains";
import { type Feed, isStateless } from "../pipeline/feed";
import { collectRule, soleEffect, type Terminal } from "../pipeline/terminal";
import { mapLinks } from "../pipeline/values";
import { at, type Code, Level, link, operand, verbatim } from "../plan/code";
import type { Draft } from "../plan/draft";
import { declareResult } from "../plan/results";

export const joined: Terminal = (feed) => {
  const effect = soleEffect(feed);
  const seed = effect?.kind === "add" ? feed.root.seedOf(effect.target) : undefined;
  const value = effect?.kind === "add" ? effect.value : undefined;
  if (!value || !seed || seed.isInHeader || stringOf(seed.value) === undefined || !isStateless(feed, value)) return undefined;
  return {
    says: `Strings ${quoted(value)} together in ${quoted(seed.binding.name)} for ${feed.says}.`,
    plans: [(draft) => [joinInto(draft, feed, seed, value, { kind: "text", value: "" })]],
  };
};

export function joinInto(draft: Draft, feed: Feed, seed: Seed, value: ts.Expression, separator: Code): Code {
  // `+=` spells out null and undefined, and asks an object for its `valueOf`; `join` does neither.
  draft.need({ kind: "text", of: value });
  const links = [...mapLinks(draft, feed, value), link("join", separator)];
  const text = answerOf(draft, feed, ...links);
  return declareResult(
    draft,
    seed,
    stringOf(seed.value) === "" ? text : at(Level.Sum)`${verbatim(seed.value!)} + ${operand(text, Level.Product)}`,
  );
}

export const join = collectRule(
  {
    id: "join",
    title: "Join",
    finds: "A string that grows by one piece for each item.",
    why: "The text becomes a constant, built in one step.",
    safeWhen: "The pieces are strings or numbers.",
    declines:
      "A piece can be null, undefined or an object, which `+=` and `join` print differently; or the loop reads the text so far.",
    example: {
      code: `function example(words: string[]) {
  let initials = "";
  for (const word of words) {
    initials += word.charAt(0);
  }
  return initials;
}`,
      input: '["Read", "Eval", "Print"]',
      output: '"REP"',
    },
  },
  joined,
);
