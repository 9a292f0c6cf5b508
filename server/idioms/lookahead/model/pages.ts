import { ts } from "ts-morph";
import { bindingOf } from "../../../analysis/scope";
import type { Seed } from "../../../analysis/seeds";
import { soleDeclaration } from "../../../analysis/sources/cursor";
import { contains, quoted } from "../../../analysis/syntax";
import { answerOf } from "../../pipeline/chains";
import type { Feed } from "../../pipeline/feed";
import { chain, type Code, constant, library, link, Name, verbatim } from "../../plan/code";
import { type Draft, refuse } from "../../plan/draft";
import { invariant, statementsWithLocals } from "../../plan/quoter";
import type { Limit } from "./limits";

/** The first items as an array, with none read beyond them. */
export function taking(draft: Draft, limit: Limit, feed: Feed = limit.feed): Code {
  const { size, moment, isBeforePull } = limit;
  const { source } = feed;
  if (moment !== "after" && !isBeforePull) {
    if (source.kind === "iterable") draft.need({ kind: "inert", of: source.collection });
    else if (!source.range) refuse(`the loop takes one more item from ${quoted(source.collection)} than \`take\` would`);
  }
  if (moment === "on a match" || moment === "on overflow") draft.keepsOrder = false;
  // The loop asks `hasNext()` once more than `take` does.
  if (source.kind === "cursor" && isBeforePull) draft.pure.push(source.plumbing[0]!);
  return answerOf(draft, feed, link("take", invariant(feed.loop, size)), ...limit.convert(draft), link("toArray"));
}

/** "More of these follow", by reading one more. */
export function paging(draft: Draft, limit: Limit, hasMore: Seed | Name): Code[] {
  const { feed, list, size, moment } = limit;
  const converting = limit.convert(draft);
  // `takeWithMore` converts the one extra item too.
  if (moment !== "on overflow" && converting.length > 0) draft.keepsOrder = false;
  if (!feed.source.range && limit.isBeforePull)
    refuse(`\`takeWithMore\` would take an item that the loop leaves in ${quoted(feed.source.collection)}`);
  const value = answerOf(draft, feed, ...converting, link("takeWithMore", invariant(feed.loop, size)));
  return [{ kind: "result", targets: [list, hasMore], properties: ["items", "hasMore"], value }];
}

/** "The source has more", of a cursor that can say so. */
export function askingCursor(draft: Draft, limit: Limit, hasMore: Seed | Name): Code[] {
  const asked = chain(invariant(limit.feed.root, limit.feed.source.collection), link("hasNext"));
  return [
    { kind: "result", targets: [limit.list], value: taking(draft, limit) },
    { kind: "result", targets: [hasMore], value: asked },
  ];
}

/** "The source has more", of a collection. */
export function peeking(draft: Draft, limit: Limit, hasMore: Seed | Name): Code[] {
  const { feed, list } = limit;
  const { source } = feed;
  if (feed.part || source.isAsync || !/^(iterable|index)$/.test(source.kind))
    refuse(`${quoted(source.collection)} cannot be peeked at`);
  // The loop closes its source when it stops, and a peekable stays open.
  draft.need(source.range ? { kind: "kind", of: source.collection, oneOf: ["array"] } : { kind: "inert", of: source.collection });
  const rest = new Name("rest", "remaining");
  const borrowed = { ...feed, head: (): Code => library("stream", chain(rest, link("borrow"))) };
  return [
    constant(rest, library("peekable", verbatim(source.collection))),
    { kind: "result", targets: [list], value: taking(draft, limit, borrowed) },
    { kind: "result", targets: [hasMore], value: chain(rest, link("hasNext")) },
  ];
}

/** Puts the answer in the place of `question`, which stands in the statement after the loop. */
export function answering(draft: Draft, question: ts.Expression, write: (hasMore: Seed | Name) => Code[]): Code[] {
  const { next, loop } = draft;
  if (!next || !contains(next, question)) refuse(`other statements stand between the loop and ${quoted(question)}`);
  draft.consume(next);
  const declaration = soleDeclaration(next);
  if (declaration?.initializer === question && ts.isIdentifier(declaration.name))
    return write({ binding: bindingOf(declaration.name)!, declaration, value: undefined, isInHeader: false });
  const hasMore = new Name("hasMore", "more");
  return [
    ...write(hasMore),
    ...statementsWithLocals({ loop, roles: (node) => (node === question ? hasMore : undefined) }, [next]),
  ];
}
