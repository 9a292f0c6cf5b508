import { ts } from "ts-morph";
import { commonOutcome, conditionFor, isIdle, pathsOf, soleTest, testsFirst, testsIn } from "../../analysis/paths";
import { bindingOf, isGlobal } from "../../analysis/scope";
import { methodCall, nothingOf, quoted } from "../../analysis/syntax";
import { comparisonAbout, isEquality } from "../../analysis/terms";
import { answerOf } from "../pipeline/chains";
import { isStateless, onIndexedItem } from "../pipeline/feed";
import { collectRule, type Terminal } from "../pipeline/terminal";
import { choice, type Code, code, link, Name, verbatim } from "../plan/code";
import { type Draft, refuse } from "../plan/draft";
import { eitherRole } from "../plan/quoter";
import { declaredTypeOf, declareResult } from "../plan/results";

/** One variable with a starting value, replaced whenever an item beats it. `reduce` keeps the loop's own comparison, NaN and all. */
export const extreme: Terminal = (feed) => {
  const paths = pathsOf(feed.flow);
  const update = commonOutcome(paths?.filter((path) => !isIdle(path)) ?? []);
  const [effect, ...others] = update?.effects ?? [];
  if (effect?.kind !== "assign" || others.length > 0 || update!.end.kind !== "next") return undefined;
  const seed = feed.root.seedOf(effect.target);
  if (!seed || seed.isInHeader || !paths!.every(testsFirst)) return undefined;
  const condition = conditionFor(paths!, (path) => !isIdle(path));
  const isBest = (node: ts.Expression): boolean => bindingOf(node) === seed.binding;
  const call = methodCall(effect.value);
  const isMath =
    condition === true && !!call && isGlobal(call.receiver, "Math") && /^(min|max)$/.test(call.name) && call.args.some(isBest);
  const test = testsIn(condition).at(-1);
  const comparison = test && comparisonAbout(test, (side) => feed.loop.uses(side, [seed.binding]));
  const replaces =
    !!comparison && !isEquality(comparison) && isStateless(feed, comparison.right) && isStateless(feed, effect.value);
  if (!isMath && !replaces) return undefined;
  const plan = (draft: Draft): Code[] => {
    const isLargest = isMath ? call.name === "max" : comparison!.relation.startsWith("<") !== !!soleTest(condition)?.isNegated;
    const best = new Name(...(isLargest ? ["max", "largest"] : ["min", "smallest"]), "best");
    const roles = eitherRole((node) => (ts.isIdentifier(node) && isBest(node) ? best : undefined), feed.roles);
    const step = onIndexedItem(
      { ...feed, roles },
      (quoter) =>
        isMath ? quoter.expression(effect.value) : choice(quoter.condition(condition), quoter.expression(effect.value), best),
      [best],
    );
    const declared = declaredTypeOf(seed);
    if (nothingOf(seed.value) && feed.root.unit.isTypeScript && !declared)
      refuse(`${quoted(seed.binding.name)} has no declared type for \`reduce\` to start from`);
    const reduce = {
      ...link("reduce", step, seed.value ? verbatim(seed.value) : code`undefined`),
      typeArgument: declared === "number" ? undefined : declared,
    };
    return [declareResult(draft, seed, answerOf(draft, feed, reduce))];
  };
  return { says: `Keeps the most extreme value among ${feed.says} in ${quoted(seed.binding.name)}.`, plans: [plan] };
};

export const minMax = collectRule(
  {
    id: "min-max",
    title: "Smallest or largest value",
    finds:
      "A variable with a starting value that is replaced whenever an item beats it, by a comparison or by `Math.min` or `Math.max`.",
    why: "The result becomes a constant. `reduce` keeps the loop's own comparison, and unlike `Math.max(...list)` takes a list of any length.",
    safeWhen: "The source is a known collection and the values have no effects.",
    declines: "The loop changes its source, or works a value out twice with a call that has effects.",
    example: {
      code: `function example(words: string[]) {
  let longest = 0;
  for (const word of words) {
    longest = Math.max(longest, word.length);
  }
  return longest;
}`,
      input: '["a", "abc", "ab"]',
      output: "3",
    },
  },
  extreme,
);
