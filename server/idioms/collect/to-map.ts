import { quoted } from "../../analysis/syntax";
import { answerOf } from "../pipeline/chains";
import { isStateless, onIndexedItem } from "../pipeline/feed";
import { collectRule, soleEffect, type Terminal } from "../pipeline/terminal";
import { call, type Code, code, link } from "../plan/code";
import type { Draft } from "../plan/draft";
import { declareResult } from "../plan/results";
import { Table } from "./model/table";

export const toMap: Terminal = (feed) => {
  const effect = soleEffect(feed);
  const table = effect && Table.of(feed);
  const value = table?.storedBy(effect!.node);
  if (!table || !value || !isStateless(feed, table.key) || !isStateless(feed, value)) return undefined;
  const { seed, key } = table;
  const made = (draft: Draft): Code => {
    const entry = link(
      "map",
      onIndexedItem(feed, (quoter) => code`[${quoter.expression(key)}, ${quoter.expression(value)}]`),
    );
    const entries = answerOf(draft, feed, entry, link("toArray"));
    // Not by way of a Map, which would keep 1 and "1" apart.
    return table.isObject ? entries : call(code`new Map`, entries);
  };
  return {
    says: `Files ${quoted(value)} under ${quoted(key)} in ${quoted(seed.binding.name)} for ${feed.says}.`,
    plans: [
      (draft) => [
        table.isObject ? table.declareObject(draft, made(draft), "__proto__") : declareResult(draft, seed, made(draft)),
      ],
    ],
  };
};

export const toMapRule = collectRule(
  {
    id: "to-map",
    title: "Fill a Map or object",
    finds: "A loop that fills a new Map or object with one entry an item.",
    why: "The Map is made whole, in one expression. A later entry still replaces an earlier one.",
    safeWhen:
      "The table is a Map that starts empty beside the loop, and nothing reads it meanwhile. An object needs a review, for the key `__proto__`.",
    declines: "The loop reads the Map, awaits or yields.",
    example: {
      code: `function example(words: string[]) {
  const lengths = new Map<string, number>();
  for (const word of words) {
    lengths.set(word, word.length);
  }
  return [...lengths];
}`,
      input: '["to", "map"]',
      output: '[["to", 2], ["map", 3]]',
    },
  },
  toMap,
);
