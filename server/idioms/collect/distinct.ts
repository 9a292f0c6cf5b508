import type { ts } from "ts-morph";
import { type Flow, mapFlow, NEXT, specialise } from "../../analysis/flow";
import type { Loop } from "../../analysis/loop";
import { type Effect, isIdle, pathsOf } from "../../analysis/paths";
import { bindingOf } from "../../analysis/scope";
import { workOf } from "../../analysis/steps";
import { isEmptyList, isEmptyNew, methodCall, quoted } from "../../analysis/syntax";
import { comparisonAbout, isEquality } from "../../analysis/terms";
import { typeOf } from "../../analysis/types/type-of";
import { mayBe } from "../../analysis/types/value-type";
import { type Feed, feedOf, isIdentity, isStateless, onItem, stage, type Stage, through, valueOf } from "../pipeline/feed";
import { preparing, terminalPlans } from "../pipeline/finish";
import { afterDeclarations, withStages } from "../pipeline/stages";
import { collectRule, soleEffect, type Terminal } from "../pipeline/terminal";
import type { Draft } from "../plan/draft";
import type { Match, Rule } from "../rule";
import { foundBy, keySearchOf, membershipOf } from "./model/membership";

function distinctStage(feed: Feed, key: ts.Expression): Stage {
  return stage("distinct", (draft) => {
    const keyOf = onItem(feed, valueOf(key));
    if (!isIdentity(keyOf)) return [keyOf];
    // A Set hands back 0 for -0.
    if (mayBe(typeOf(feed.root.unit, key), ["number"]) === "yes") draft.need({ kind: "no-negative-zero", of: key });
    return [];
  });
}

const withoutRepeats: Terminal = (feed) => {
  const { loop, root } = feed;
  const fork = afterDeclarations(feed.flow);
  const direct = fork.kind === "fork" ? membershipOf(fork.test) : undefined;
  // A list that is searched by key remembers whole items.
  const search = fork.kind === "fork" && !direct ? foundBy(loop, fork.test) : undefined;
  const membership = direct ?? (search && { ...search, missesNaN: true });
  const seen = root.seedOf(membership?.collection);
  if (fork.kind !== "fork" || !membership || !seen || !isStateless(feed, membership.key)) return undefined;
  const { key, isNegated } = membership;
  const [known, fresh] = isNegated ? [fork.no, fork.yes] : [fork.yes, fork.no];
  const remembers = (effect: Effect): boolean => {
    const add = methodCall(workOf(effect), "add");
    const [target, value] = effect.kind === "append" ? [effect.target, effect.value] : [add?.receiver, add?.args[0]];
    return bindingOf(target) === seen.binding && !!value && (search ? loop.isItem(value) : loop.same(value, key));
  };
  const isSet = isEmptyNew(seen.value, "Set");
  if (
    known !== NEXT ||
    !(isSet || isEmptyList(seen.value)) ||
    !pathsOf(fresh)?.every(({ effects }) => effects.filter(remembers).length === 1)
  )
    return undefined;
  // A list that does nothing but remember is also the result.
  const isResult = !!soleEffect({ ...feed, flow: fresh });
  const flow: Flow = isResult
    ? fresh
    : mapFlow(fresh, (node) => (node.kind === "step" && node.step.kind !== "declare" && remembers(node.step) ? node.next : node));
  const rest = through(feed, distinctStage(feed, key), { flow });
  const plans = terminalPlans(rest);
  if (plans.length === 0 || (isResult && isSet)) return undefined;
  const prepare = (draft: Draft): void => {
    if (!isResult) draft.drop(seen.binding);
    if (membership.missesNaN) draft.need({ kind: "never", of: key, what: "NaN" });
    if (search?.method === "find" && loop.isItem(key)) draft.need({ kind: "never", of: key, what: "falsy" });
    if (search) draft.pure.push(key);
    if (!isSet) draft.complexity = "O(n²) → O(n)";
  };
  return { says: `Keeps the first of ${feed.says} for each ${quoted(key)}.`, plans: preparing(plans, prepare) };
};

/** `xs.filter((x, i) => xs.findIndex((other) => other.id === x.id) === i)`, perhaps among other tests. */
function firstOfEach(loop: Loop): Match | undefined {
  const feed = feedOf(loop);
  const paths = (feed && pathsOf(feed.flow)) ?? [];
  const isOwnIndex = (side: ts.Expression): boolean => loop.indexOffsetOf(side) === 0;
  const tests = [...new Set(paths.flatMap((path) => path.tests.map(({ test }) => test)))];
  for (const test of tests) {
    const comparison = comparisonAbout(loop.resolve(test), isOwnIndex);
    const search = comparison && isEquality(comparison) ? keySearchOf(loop, comparison.right) : undefined;
    if (!search || !/^(indexOf|findIndex)$/.test(search.method) || !loop.isCollection(search.collection)) continue;
    const flowIf = (isFirst: boolean): Flow =>
      specialise(feed!.flow, (each) => (each === test ? isFirst === (comparison!.relation === "===") : undefined));
    if (!pathsOf(flowIf(false))?.every(isIdle)) continue;
    const prepare = (draft: Draft): void => {
      draft.replaced.add(loop.resolve(comparison!.right));
      draft.pure.push(search.key);
      draft.need({ kind: "never", of: search.key, what: "NaN" });
      draft.need({ kind: "kind", of: feed!.source.collection, oneOf: ["array"] });
      draft.need({ kind: "unchanged", of: feed!.source.collection });
      draft.keepsOrder = false;
      draft.complexity = "O(n²) → O(n)";
    };
    const plans = terminalPlans(through(feed!, distinctStage(feed!, search.key), { flow: flowIf(true) }));
    return { says: `Keeps the first of ${feed!.says} for each ${quoted(search.key)}.`, plans: preparing(plans, prepare) };
  }
  return undefined;
}

const bySeen = collectRule(
  {
    id: "distinct",
    title: "Distinct items",
    finds:
      "A loop that skips the items, or keys, that it has already seen, or a `filter` that keeps an item only where a search first finds it.",
    why: "`distinctBy` or `new Set` needs no `seen` variable, and replaces a search of the result with a hash lookup.",
    safeWhen: "The key has no effects and nothing uses `seen` afterwards.",
    declines: "`seen` is used after the loop.",
    example: {
      code: `function example(names: string[]) {
  const seen = new Set<string>();
  const unique: string[] = [];
  for (const name of names) {
    if (seen.has(name.toLowerCase())) continue;
    seen.add(name.toLowerCase());
    unique.push(name);
  }
  return unique;
}`,
      input: '["Ab", "ab", "c"]',
      output: '["Ab", "c"]',
    },
  },
  withoutRepeats,
);

export const distinct: Rule = {
  info: bySeen.info,
  recognise: (loop) => {
    if (loop.source?.product?.method !== "filter") return bySeen.recognise(loop);
    const feed = loop.shows(/\.add\(/) ? feedOf(loop) : undefined;
    return feed ? withoutRepeats(withStages(feed)) : firstOfEach(loop);
  },
};
