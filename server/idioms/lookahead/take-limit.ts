import type { Seed } from "../../analysis/seeds";
import { quoted } from "../../analysis/syntax";
import { answerOf } from "../pipeline/chains";
import { chain, type Code, constant, library, link, Name, verbatim } from "../plan/code";
import { type Draft, refuse } from "../plan/draft";
import { invariant } from "../plan/quoter";
import { declareResult } from "../plan/results";
import type { Rule } from "../rule";
import { type Limit, limitOf } from "./limits";

export const takeLimit: Rule = {
  info: {
    id: "take-limit",
    family: "lookahead",
    title: "A limit, and \"has more\"",
    finds: "A loop that fills a list up to a limit, and perhaps notes whether there is more.",
    why: "\"More items match\" and \"the source has more\" are different questions. `takeWithMore` answers the first and `peekable` the second, and the rewrite asks the one that the loop did.",
    safeWhen: "The limit is a known whole number, and reading one item more or fewer goes unnoticed.",
    declines: "The source is a generator that the loop reads further than the operator would, or the limit is a budget other than a count.",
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
  recognise(loop) {
    const limit = limitOf(loop);
    if (!limit) return undefined;
    const { feed, list, size, flag, moment } = limit;
    const question = moment === "before" ? "the source has more" : "more of them follow";
    const says = `Fills ${quoted(list.binding.name)} with up to ${quoted(size)} of ${feed.says}${flag ? `, and notes in ${quoted(flag.binding.name)} whether ${moment === "after" ? "it is full" : question}` : ""}.`;
    const plan = (draft: Draft): Code[] => {
      if (!flag) return taking(draft, limit);
      if (moment === "after") refuse(`${quoted(flag.binding.name)} only says that the list is full`);
      return moment === "before" && feed.stages.length > 0 ? peeking(draft, limit, flag) : [paging(draft, limit, flag)];
    };
    return { says, plans: [plan] };
  },
};

function taking(draft: Draft, limit: Limit): Code[] {
  const { feed, list, size, moment, isInHeader } = limit;
  const { source } = feed;
  if (moment !== "after" && !isInHeader) needNoLookahead(draft, limit);
  if (moment === "on a match" || moment === "on overflow") draft.keepsOrder = false;
  if (source.kind === "cursor" && isInHeader) draft.pure.push(source.plumbing[0]!);
  return [declareResult(draft, list, answerOf(draft, feed, link("take", invariant(feed.loop, size)), ...limit.convert(draft), link("toArray")))];
}

/** The loop reads an item that it then has no room for. */
function needNoLookahead(draft: Draft, { feed: { source } }: Limit): void {
  if (source.kind === "iterable") draft.need({ kind: "inert", of: source.collection });
  else if (!source.range) refuse(`the loop takes one more item from ${quoted(source.collection)} than \`take\` would`);
}

export function paging(draft: Draft, limit: Limit, hasMore: Seed | Name): Code {
  const { feed, list, size, moment } = limit;
  const converting = limit.convert(draft);
  // `takeWithMore` converts the one extra item too.
  if (moment !== "on overflow" && converting.length > 0) draft.keepsOrder = false;
  if (feed.source.kind === "cursor" && feed.source.conditions.length > 0) refuse("the header has a condition of its own");
  const value = answerOf(draft, feed, ...converting, link("takeWithMore", invariant(feed.loop, size)));
  return { kind: "result", targets: [list, hasMore], properties: ["items", "hasMore"], value };
}

function peeking(draft: Draft, limit: Limit, flag: Seed): Code[] {
  const { feed, list, size } = limit;
  const { source } = feed;
  if (feed.part || source.isAsync || !/^(iterable|index)$/.test(source.kind)) refuse(`${quoted(source.collection)} cannot be peeked at`);
  // The loop closes its source when it stops, and a peekable stays open.
  draft.need(source.range ? { kind: "kind", of: source.collection, oneOf: ["array"] } : { kind: "inert", of: source.collection });
  const rest = new Name("rest", "remaining");
  const borrowed = { ...feed, head: (): Code => library("stream", chain(rest, link("borrow"))) };
  return [
    constant(rest, library("peekable", verbatim(source.collection))),
    { kind: "result", targets: [list], value: answerOf(draft, borrowed, link("take", invariant(feed.loop, size)), ...limit.convert(draft), link("toArray")) },
    { kind: "result", targets: [flag], value: chain(rest, link("hasNext")) },
  ];
}
