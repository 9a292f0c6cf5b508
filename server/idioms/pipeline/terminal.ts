import type { ts } from "ts-morph";
import type { Loop } from "../../analysis/loop";
import { oncePer } from "../../analysis/once-per";
import { type Effect, type Path, pathsOf } from "../../analysis/paths";
import type { RuleInfo } from "../catalog";
import { Quoter } from "../plan/quoter";
import type { Match, Rule } from "../rule";
import { type Feed, feedOf } from "./feed";
import { withAllStages } from "./flatten";

/** Recognises what is done with the items that come out of a feed. */
export type Terminal = (feed: Feed) => Match | undefined;

/** The one way through what is left of the round, if there is only one. */
export function solePath(feed: Feed): Path | undefined {
  const paths = pathsOf(feed.flow);
  return paths?.length === 1 ? paths[0] : undefined;
}

/** The one thing that the rest of the round does before the next begins. */
export function soleEffect(feed: Feed): Effect | undefined {
  const path = solePath(feed);
  return path?.end.kind === "next" && path.effects.length === 1 ? path.effects[0] : undefined;
}

export function isFeedItem(feed: Feed, node: ts.Expression | undefined): boolean {
  return !!node && new Quoter(feed).standIn(node) === feed.item;
}

const plainFeedOf = oncePer((loop: Loop): Feed | undefined => {
  const isPlain = /^(iterable|index|forEach)$/.test(loop.source?.kind ?? "");
  // A `map` or a `filter` already collects.
  const feed = isPlain && loop.isShort && (loop.source!.product?.method ?? "reduce") === "reduce" ? feedOf(loop) : undefined;
  return feed && withAllStages(feed);
});

/** A rule of the `collect` family: a terminal straight on the loop's own items. */
export function collectRule(info: Omit<RuleInfo, "family">, terminal: Terminal): Rule {
  return {
    info: { ...info, family: "collect" },
    recognise(loop) {
      const feed = plainFeedOf(loop);
      return feed && terminal(feed);
    },
  };
}
