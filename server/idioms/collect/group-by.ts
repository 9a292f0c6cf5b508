import { flowOf } from "../../analysis/flow";
import { quoted } from "../../analysis/syntax";
import { answerOf } from "../pipeline/chains";
import { isStateless, onItem, valueOf } from "../pipeline/feed";
import { innerLoopOf } from "../pipeline/stages";
import { collectRule, isFeedItem, type Terminal } from "../pipeline/terminal";
import { type Code, library, link } from "../plan/code";
import type { Draft } from "../plan/draft";
import { valueAddedToBucket } from "./model/buckets";
import { recordsByKey } from "./model/records";
import { Table } from "./model/table";

const grouped: Terminal = (feed) => {
  const inner = innerLoopOf(feed);
  const loop = inner?.source?.kind === "iterable" ? inner : feed.loop;
  const table = Table.of({ root: feed.root, loop });
  const added = table && valueAddedToBucket(loop, loop === inner ? flowOf(inner) : feed.flow, table);
  const value = added?.value;
  if (
    !table ||
    !added ||
    !value ||
    (loop === inner && !inner.isItem(table.key)) ||
    !isStateless(feed, value) ||
    !isStateless(feed, table.key)
  )
    return undefined;
  const keys = loop === inner ? inner.source!.collection : table.key;
  const plan = (draft: Draft): Code[] => {
    const isItem = isFeedItem(feed, value);
    if (isItem) draft.passedOn.push(value);
    draft.absorb(...added.plumbing);
    const collector = isItem ? [] : [library("mapping", onItem(feed, valueOf(value)), library("listing"))];
    return [
      table.declare(
        draft,
        answerOf(draft, feed, link(loop === inner ? "groupByEach" : "groupBy", onItem(feed, valueOf(keys)), ...collector)),
      ),
    ];
  };
  return {
    says: `Groups ${feed.says} by ${loop === inner ? "each of " : ""}${quoted(keys)} in ${quoted(table.seed.binding.name)}.`,
    plans: [plan],
  };
};

export const groupBy = collectRule(
  {
    id: "group-by",
    title: "Group by key",
    finds:
      "A loop that adds each item to a list in a new Map or object, making the list when its key first appears. An item may have several keys. Also a loop that keeps one record for each key, in a table or in a list that it searches, and adds to it.",
    why: "`groupBy` has no first-time case to get wrong, and works each key out once.",
    safeWhen:
      "The table is a Map and the key has no effects. An object needs a review, since it inherits keys such as `constructor`.",
    declines: "The key has effects, or the loop reads the table in other ways.",
    example: {
      code: `function example(words: string[]) {
  const byLength = new Map<number, string[]>();
  for (const word of words) {
    const same = byLength.get(word.length);
    if (same) same.push(word);
    else byLength.set(word.length, [word]);
  }
  return [...byLength];
}`,
      input: '["a", "to", "b"]',
      output: '[[1, ["a", "b"]], [2, ["to"]]]',
    },
  },
  (feed) => grouped(feed) ?? recordsByKey(feed),
);
