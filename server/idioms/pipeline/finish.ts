import { jumpsOutOf } from "../../analysis/jumps";
import { quoted } from "../../analysis/syntax";
import { counted } from "../collect/count";
import { appendOf, toList } from "../collect/filter-map";
import { found } from "../collect/find";
import { joined } from "../collect/join";
import { extreme } from "../collect/min-max";
import { bestItem } from "../collect/min-max-by";
import { partitioned } from "../collect/partition";
import { quantified } from "../collect/some-every";
import { summed } from "../collect/sum";
import { toMap } from "../collect/to-map";
import { toSet } from "../collect/to-set";
import { arrow, block, code, link, statement } from "../plan/code";
import type { Draft } from "../plan/draft";
import { statementsWithLocals } from "../plan/quoter";
import type { Plan } from "../rule";
import { answerOf, loopOver, streamOf } from "./chains";
import { type Feed, isStateless } from "./feed";
import { withStages } from "./stages";
import { isFeedItem, soleEffect, type Terminal } from "./terminal";
import { mapLinks } from "./values";

const TERMINALS: readonly Terminal[] = [
  toList,
  counted,
  summed,
  joined,
  quantified,
  found,
  bestItem,
  extreme,
  partitioned,
  toSet,
  toMap,
];

/** The plans of the first terminal that fits what is left of the body. */
export function terminalPlans(given: Feed): readonly Plan[] {
  const feed = withStages(given);
  for (const terminal of TERMINALS) {
    const match = terminal(feed);
    if (match) return match.plans;
  }
  return [];
}

/** A terminal if one fits; failing that, the body under a new header. `prepare` notes what the idiom itself takes away. */
export function finishing(feed: Feed, prepare: (draft: Draft) => void = () => undefined): Plan[] {
  const keepingBody: Plan = (draft) => {
    const append = appendOf(feed, soleEffect(feed));
    if (append && isFeedItem(feed, append.value))
      draft.marginalBecause ??= `the loop would still be there to fill ${quoted(append.list.binding.name)}`;
    return [loopOver(draft, feed)];
  };
  // A pattern that every stage would repeat reads better once, in a header.
  const staged = feed.item.kind === "pattern" ? withStages(feed) : feed;
  const repeatsPattern = staged.stages.length - feed.stages.length > (soleEffect(staged)?.kind === "append" ? 0 : 1);
  return preparing(
    [...(repeatsPattern ? [keepingBody] : []), ...terminalPlans(feed), ...yielding(feed), ...onEachPair(feed), keepingBody],
    prepare,
  );
}

export function preparing(plans: readonly Plan[], prepare: (draft: Draft) => void): Plan[] {
  return plans.map((plan) => (draft) => {
    prepare(draft);
    return plan(draft);
  });
}

/** A callback takes two neighbours several times faster than a header takes them out of a tuple. */
function onEachPair(feed: Feed): Plan[] {
  const { body, root } = feed;
  if (!body || feed.stages.at(-1)?.name !== "pairwise" || feed.source.isAsync || jumpsOutOf(root.bodyNode).length > 0) return [];
  if (root.shows(/\b(await|yield)\b/)) return [];
  return [
    (draft) => [statement(answerOf(draft, feed, link("forEach", arrow([feed.item], block(statementsWithLocals(feed, body))))))],
  ];
}

function yielding(feed: Feed): Plan[] {
  const effect = feed.item.kind === "name" ? soleEffect(feed) : undefined;
  if (effect?.kind !== "yield" || !isStateless(feed, effect.value) || feed.source.isAsync) return [];
  return [
    (draft) => {
      draft.absorb(effect.value.parent);
      return [statement(code`yield* ${streamOf(draft, feed, ...mapLinks(draft, feed, effect.value))}`)];
    },
  ];
}
