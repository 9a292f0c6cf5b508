import { type Flow, mapFlow, NEXT } from "../../analysis/flow";
import { type Effect, pathsOf } from "../../analysis/paths";
import { bindingOf } from "../../analysis/scope";
import { workOf } from "../../analysis/steps";
import { isEmptyList, isEmptyNew, methodCall, quoted } from "../../analysis/syntax";
import { typeOf } from "../../analysis/types/type-of";
import { mayBe } from "../../analysis/types/value-type";
import { isIdentity, isStateless, onItem, stage, through, valueOf } from "../pipeline/feed";
import { preparing, terminalPlans } from "../pipeline/finish";
import { afterDeclarations } from "../pipeline/stages";
import { collectRule, soleEffect, type Terminal } from "../pipeline/terminal";
import type { Draft } from "../plan/draft";
import { membershipOf } from "./model/membership";

const withoutRepeats: Terminal = (feed) => {
  const { loop, root } = feed;
  const fork = afterDeclarations(feed.flow);
  const membership = fork.kind === "fork" ? membershipOf(fork.test) : undefined;
  const seen = root.seedOf(membership?.collection);
  if (fork.kind !== "fork" || !membership || !seen || !isStateless(feed, membership.key)) return undefined;
  const { key, isNegated } = membership;
  const [known, fresh] = isNegated ? [fork.no, fork.yes] : [fork.yes, fork.no];
  const remembers = (effect: Effect): boolean => {
    const add = methodCall(workOf(effect), "add");
    const [target, value] = effect.kind === "append" ? [effect.target, effect.value] : [add?.receiver, add?.args[0]];
    return bindingOf(target) === seen.binding && !!value && loop.same(value, key);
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
  const distinct = stage("distinct", (draft) => {
    const keyOf = onItem(feed, valueOf(key));
    if (!isIdentity(keyOf)) return [keyOf];
    // A Set hands back 0 for -0.
    if (mayBe(typeOf(root.unit, key), ["number"]) === "yes") draft.need({ kind: "no-negative-zero", of: key });
    return [];
  });
  const rest = through(feed, distinct, { flow });
  const plans = terminalPlans(rest);
  if (plans.length === 0 || (isResult && isSet)) return undefined;
  const prepare = (draft: Draft): void => {
    if (!isResult) draft.drop(seen.binding);
    if (membership.missesNaN) draft.need({ kind: "never", of: key, what: "NaN" });
    if (!isSet) draft.complexity = "O(n²) → O(n)";
  };
  return { says: `Keeps the first of ${feed.says} for each ${quoted(key)}.`, plans: preparing(plans, prepare) };
};

export const distinct = collectRule(
  {
    id: "distinct",
    title: "Distinct items",
    finds: "A loop that skips the items, or keys, that it has already seen.",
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
