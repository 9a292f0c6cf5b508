import type { ts } from "ts-morph";
import { typeOf } from "../../analysis/types/type-of";
import { mayBe } from "../../analysis/types/value-type";
import { link, Name } from "../plan/code";
import { refuse } from "../plan/draft";
import type { Rule } from "../rule";
import type { Summary } from "./model/open-run/cells";
import { groupingOf } from "./model/groupings";
import { type Describe, describeOutput, plansFor, summariesIn, valueFor } from "./model/groups";
import { type Neighbours, quotedTests, sameAsFirst, sharedKeyOf } from "./model/neighbours";
import { mayHaveRuns } from "./model/marks";

export const runLengths: Rule = {
  info: {
    id: "run-lengths",
    family: "runs",
    title: "Run lengths",
    finds: "A loop that counts how often each item repeats in a row.",
    why: "`runLengths` gives each item with its count, the last run included.",
    safeWhen: "The counter and the remembered item are used nowhere else.",
    declines: "Empty input gives a run, or the counter is used after the loop.",
    example: {
      code: `function example(keys: string[]) {
  const presses: { key: string; times: number }[] = [];
  for (const key of keys) {
    const last = presses[presses.length - 1];
    if (last && last.key === key) last.times++;
    else presses.push({ key, times: 1 });
  }
  return presses;
}`,
      input: '["a", "a", "b"]',
      output: '[{ key: "a", times: 2 }, { key: "b", times: 1 }]',
    },
  },
  looksAt: mayHaveRuns,
  recognise(loop) {
    const grouping = groupingOf(loop);
    if (!grouping || grouping.losesLast) return undefined;
    const { groups, neighbours } = grouping;
    const { feed } = groups;
    const key = sharedKeyOf(neighbours);
    // Items that are equal as a whole are interchangeable, so the last of a run is as good as the first.
    const isFirst = ({ role, value }: Summary): boolean =>
      role === "first" || (role === "last" && !!key && isWhole(neighbours, key, value));
    const used = summariesIn(groups);
    if (!used.some(({ role }) => role === "count") || !used.every((summary) => summary.role === "count" || isFirst(summary)))
      return undefined;
    const [first, count] = [new Name(...(feed.item as Name).own, ...(feed.item as Name).invented), new Name("count", "length")];
    const describe: Describe = ({ role, value }, name) =>
      role === "count"
        ? count.suggest(name)
        : valueFor(feed, value, !value || feed.loop.isItem(value) ? first.suggest(name) : first);
    const plans = plansFor(
      groups,
      (draft) => [
        link(
          "runLengths",
          ...(sameAsFirst(draft, neighbours, "first") ??
            refuse(`${quotedTests(neighbours.together)} looks at the item before, and not at the first of its run`)),
        ),
      ],
      { kind: "pattern", names: [first, count] },
      describe,
    );
    return { says: `Counts the repeats in a row among ${feed.says}, and ${describeOutput(groups)}.`, plans };
  },
};

function isWhole({ feed, subjectOf }: Neighbours, key: ts.Expression, value: ts.Expression | undefined): boolean {
  const hasSignedZeros = mayBe(typeOf(feed.root.unit, key), ["number"]) !== "no";
  return !value && !hasSignedZeros && (feed.loop.isItem(key) || !!subjectOf(feed.loop.resolve(key)));
}
