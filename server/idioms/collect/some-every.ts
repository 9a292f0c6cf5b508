import { ts } from "ts-morph";
import { effectsOf } from "../../analysis/facts/effects";
import { isNamedForChange } from "../../analysis/facts/intent";
import { type Condition, negate, statementsFor, testsIn } from "../../analysis/paths";
import { booleanOf, quoted } from "../../analysis/syntax";
import { answerOf } from "../pipeline/chains";
import { type Feed, onIndexedItem } from "../pipeline/feed";
import { lastFilterOf } from "../pipeline/flatten";
import { collectRule, solePath, type Terminal } from "../pipeline/terminal";
import { type Code, ifThen, link, not, returning } from "../plan/code";
import { awkwardness } from "../plan/conditions";
import { type Draft, refuse } from "../plan/draft";
import { statementsWithLocals } from "../plan/quoter";
import { declareResult } from "../plan/results";
import type { Plan } from "../rule";

/** A loop that only wants to know whether any item passes a test. */
export interface Search {
  readonly input: Feed;
  readonly condition: Condition;
  /** `answer` gives the expression that is true if some item passes, or if none does. */
  plan(answer: (draft: Draft, wanted: "some" | "none") => Code): Plan;
}

export function searchOf(feed: Feed): Search | undefined {
  const filter = lastFilterOf(feed);
  const path = filter && solePath(feed);
  if (!path || path.end.kind === "jump") return undefined;
  const { root } = feed;
  const {
    end,
    effects: [effect],
  } = path;
  const isAboutItem = (node: ts.Node): boolean =>
    feed.loop.mentions(
      node,
      (part) => feed.loop.offsetOf(part) !== undefined || feed.loop.fieldOf(part) || feed.loop.uses(part, [root.source?.index]),
    );
  const isFlag =
    path.effects.length === 1 &&
    effect?.kind === "assign" &&
    booleanOf(effect.value) !== undefined &&
    !isAboutItem(effect.target);
  if (effect && !isFlag) {
    const work = statementsFor(path, path.effects);
    if (end.kind !== "break" || work.some(isAboutItem)) return undefined;
    return { ...filter, plan: (answer) => (draft) => [onMatch(draft, feed, answer(draft, "some"), work)] };
  }
  if (isFlag) {
    if (end.kind === "return" || end.kind === "throw") return undefined;
    const seed = root.seedOf(effect.target);
    const plan: Search["plan"] = (answer) => (draft) => {
      if (end.kind === "next") stopEarly(draft, feed, filter.condition, effect.target);
      const isFresh = seed && !seed.isInHeader && booleanOf(seed.value) === !booleanOf(effect.value);
      if (isFresh) return [declareResult(draft, seed, answer(draft, booleanOf(effect.value) ? "some" : "none"))];
      return [onMatch(draft, feed, answer(draft, "some"), [effect.node])];
    };
    return { ...filter, plan };
  }
  if (!end.node || isAboutItem(end.node)) return undefined;
  const plan: Search["plan"] = (answer) => (draft) => {
    const { next } = draft;
    const result = end.kind === "return" ? booleanOf(end.value) : undefined;
    const isOpposite = result !== undefined && next && ts.isReturnStatement(next) && booleanOf(next.expression) === !result;
    if (!isOpposite) return [onMatch(draft, feed, answer(draft, "some"), [end.node!])];
    draft.consume(next);
    return [returning(answer(draft, result ? "some" : "none"))];
  };
  return { ...filter, plan };
}

/** The loop runs these statements before it closes its source, and the rewrite after. */
function onMatch(draft: Draft, { root, source }: Feed, test: Code, statements: readonly ts.Node[]): Code {
  const { writes, unknownCalls } = effectsOf(root.unit, statements);
  const isNoticed = unknownCalls.length > 0 || writes.some(({ kind }) => kind !== "variable");
  if (isNoticed && source.kind === "iterable") draft.need({ kind: "inert", of: source.collection });
  return ifThen(test, statementsWithLocals({ loop: root, roles: () => undefined }, statements));
}

/** The loop went on to the end, and the rewrite stops at the first match. */
function stopEarly(draft: Draft, { root, source }: Feed, condition: Condition, flag: ts.Node): void {
  const [call] = isNamedForChange(flag) ? effectsOf(root.unit, testsIn(condition)).unknownCalls : [];
  if (call) refuse(`${quoted(flag)} suggests that ${quoted(call)} has to run for every item`);
  draft.keepsOrder = false;
  draft.need({ kind: "inert", of: source.collection });
}

export const quantified: Terminal = (feed) => {
  const search = searchOf(feed);
  if (!search) return undefined;
  const { input, condition } = search;
  const answer = (draft: Draft, wanted: "some" | "none"): Code => {
    const opposite = negate(condition);
    const cost = (each: Condition, isNegated: boolean): number => awkwardness(input.loop, each) + (isNegated ? 0.3 : 0);
    const isEvery = cost(opposite, wanted === "some") < cost(condition, wanted === "none");
    const test = link(
      isEvery ? "every" : "some",
      onIndexedItem(input, (quoter) => quoter.condition(isEvery ? opposite : condition)),
    );
    const asked = answerOf(draft, input, test);
    return isEvery === (wanted === "some") ? not(asked) : asked;
  };
  return {
    says: `Tests ${input.says} until ${quoted(testsIn(condition)[0]!)} settles the answer.`,
    plans: [search.plan(answer)],
  };
};

export const someEvery = collectRule(
  {
    id: "some-every",
    title: "Any or all",
    finds: "A loop that returns, throws or sets a flag as soon as one item passes a test.",
    why: "`some` and `every` say which question is asked, and need no flag.",
    safeWhen: "The loop stops at the first match too, or its test has no effects.",
    declines:
      "The loop goes on after a match and its test has effects, or names that suggest some. A short circuit would skip them.",
    example: {
      code: `function example(sizes: number[]) {
  for (const size of sizes) {
    if (size > 100) return true;
  }
  return false;
}`,
      input: "[20, 300]",
      output: "true",
    },
  },
  quantified,
);
