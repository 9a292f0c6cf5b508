import { ts } from "ts-morph";
import { likelyKind } from "../../analysis/facts/collections";
import type { Loop } from "../../analysis/loop";
import { soleTest } from "../../analysis/paths";
import { bindingOf } from "../../analysis/scope";
import { quoted } from "../../analysis/syntax";
import { kindOf } from "../../analysis/types/type-of";
import { at, choice, type Code, code, Level, link, operand } from "../plan/code";
import type { Draft } from "../plan/draft";
import type { Quoter } from "../plan/quoter";
import { type Feed, feedOf, onIndexedItem, type Stage, through } from "./feed";
import { innerLoopOf, withStages } from "./stages";

/** The feed without its last stage, if that is a filter, and what the filter tests. */
export function lastFilterOf(feed: Feed): Stage["filter"] {
  return feed.stages.at(-1)?.filter;
}

/** `withStages`, and on into inner loops that have no use for the outer item. */
export function withAllStages(given: Feed): Feed {
  const feed = withStages(given);
  const inner = innerLoopOf(feed);
  const innerFeed = inner && feedOf(inner);
  if (!innerFeed?.body || innerFeed.part || usesOuterItem(feed, inner!)) return feed;
  const { loop, item, roles, flow } = innerFeed;
  const says = `the items of each ${quoted(innerFeed.source.collection)} in ${quoted(feed.source.collection)}`;
  return withAllStages({ ...flattened(feed, innerFeed.source.collection, { inner }), loop, item, roles, flow, says });
}

function usesOuterItem({ loop, source }: Feed, inner: Loop): boolean {
  const isOuter = (node: ts.Expression): boolean =>
    !inner.isItem(node) && (loop.isItem(node) || !!loop.fieldOf(node) || (!!source.index && bindingOf(node) === source.index));
  const isOuterLocal = (node: ts.Expression): boolean =>
    !!bindingOf(node) && loop.declares(bindingOf(node)!) && bindingOf(node)!.declaration.pos < inner.node.pos;
  const key = (node: ts.Node): string =>
    inner.key(node, (part) =>
      inner.offsetOf(part) === undefined && (isOuter(part) || isOuterLocal(part)) ? "$outer" : undefined,
    );
  return key(inner.bodyNode).includes("$outer");
}

/** It is a Set or Map, or has no type and the loop speaks of it as something other than an array. */
function isOtherIterable({ root }: Feed, list: ts.Expression): boolean {
  const kind = kindOf(root.unit, list);
  if (kind !== "unknown") return kind === "set" || kind === "map";
  const isIterable = root.shows(/Symbol\.iterator/) || /(^set|Set|[iI]terable)s?$/.test(list.getText());
  return isIterable || /^(set|map)$/.test(likelyKind(root.unit, list) ?? "");
}

/** Adds a `flatMap`. A guard on the list itself moves inside, where it still narrows the list's type. */
export function flattened(
  feed: Feed,
  list: ts.Expression,
  { items, inner }: { items?: (quoter: Quoter, draft: Draft) => Code; inner?: Loop } = {},
): Feed {
  const filter = lastFilterOf(feed);
  const guard = filter && soleTest(filter.condition);
  const isOnList = !!guard && feed.loop.key(guard.test).includes(feed.loop.key(list));
  const input = isOnList ? filter!.input : feed;
  const write = (draft: Draft): ReturnType<Stage["write"]> => {
    // An array's `flatMap` opens only arrays, and skips their holes.
    const isSpread = !items && isOtherIterable(feed, list) && inner?.source!.kind !== "forEach";
    if (!items && !isSpread) {
      draft.need({ kind: "kind", of: list, oneOf: ["array"] });
      draft.need({ kind: "dense", of: list });
    }
    if (inner && inner.source!.kind !== "iterable") {
      draft.takeOver(inner.source!.plumbing);
      draft.drop(...inner.source!.scaffolding, inner.source!.range?.lengthVariable);
    }
    const listed = (quoter: Quoter): Code =>
      items?.(quoter, draft) ?? (isSpread ? code`[...${quoter.expression(list)}]` : quoter.expression(list));
    return link(
      "flatMap",
      onIndexedItem(input, (quoter) => {
        if (!isOnList) return listed(quoter);
        const isPresence = !guard.isNegated && feed.loop.same(guard.test, list);
        const test = quoter.condition(filter!.condition);
        if (isPresence && !items && !isSpread)
          return at(Level.Conditional)`${operand(test, Level.BitOr)} ${feed.root.unit.isTypeScript ? "??" : "||"} []`;
        return choice(test, listed(quoter), code`[]`);
      }),
    );
  };
  return through(input, { name: "flatMap", write });
}
