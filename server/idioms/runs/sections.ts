import { flowOfStatements } from "../../analysis/flow";
import { quoted } from "../../analysis/syntax";
import { answerOf } from "../pipeline/chains";
import { soleEffect } from "../pipeline/terminal";
import { link, type Link } from "../plan/code";
import { refuse } from "../plan/draft";
import { callback } from "../plan/quoter";
import { declareResult, freshList } from "../plan/results";
import type { Plan, Rule } from "../rule";
import { groupingOf } from "./model/groupings";
import { describeOutput, type Groups, plansFor, summariesIn } from "./model/groups";
import { Keyed } from "./model/keyed";
import { mayHaveRuns } from "./model/marks";

export const sections: Rule = {
  info: {
    id: "sections",
    family: "runs",
    title: "Sections by key",
    finds:
      "A loop that starts a new section whenever a key changes, and keeps the key, or the place where it starts, with the section's items: messages by day, or table columns by heading.",
    why: "`mapRunsBy` and `keyedRuns` work each key out once, and hand it over with its items. No variable remembers the last key.",
    safeWhen: 'Working out a key has no effects, and no key can be mistaken for the value that stands for "none yet".',
    declines: "A section depends on the one before it, or the last key is used after the loop.",
    example: {
      code: `function example(names: string[]) {
  const index: { letter: string; entries: string[] }[] = [];
  for (const name of names) {
    const letter = name.charAt(0);
    const last = index[index.length - 1];
    if (last && last.letter === letter) last.entries.push(name);
    else index.push({ letter, entries: [name] });
  }
  return index;
}`,
      input: '["ash", "aspen", "birch"]',
      output: '[{ letter: "a", entries: ["ash", "aspen"] }, { letter: "b", entries: ["birch"] }]',
    },
  },
  looksAt: mayHaveRuns,
  recognise(loop) {
    const grouping = groupingOf(loop);
    const keyed = grouping && !grouping.losesLast ? Keyed.of(grouping.neighbours, grouping.groups.name) : undefined;
    if (!keyed) return undefined;
    const { groups } = grouping!;
    const { feed } = groups;
    const ends = summariesIn(groups).flatMap(({ role, value }) =>
      value && (role === "first" || role === "last") ? [value] : [],
    );
    const shows = (test: Keyed["isKey"]): boolean => ends.some((value) => feed.loop.mentions(value, test));
    // Items that are their own key are run lengths.
    if (!shows((node) => keyed.isIndex(node) || (keyed.isKey(node) && !feed.loop.isItem(node)))) return undefined;
    const item = { kind: "pattern", names: [keyed.name, keyed.group] } as const;
    const cut = (): Link[] =>
      shows((node) => keyed.isIndex(node))
        ? refuse(
            `${quoted(feed.source.index!.name)} is needed for each section; push one value for each, and work on those afterwards`,
          )
        : [link("keyedRuns", keyed.keyOf)];
    return {
      says: `Starts a new section of ${feed.says} whenever ${quoted(keyed.key)} changes, and ${describeOutput(groups)}.`,
      plans: [...mapping(groups, keyed), ...plansFor(groups, cut, item, keyed.describe)],
    };
  },
};

/** One call, for a loop that makes one value from each section. */
function mapping(groups: Groups, { name, group, start, keyOf, describe }: Keyed): Plan[] {
  const { feed, output } = groups;
  const effect = "work" in output ? soleEffect({ ...feed, flow: flowOfStatements(feed.loop, output.work) }) : undefined;
  const append = effect?.kind === "append" && !effect.counter ? effect : undefined;
  const { list, value } = "list" in output ? output : { list: append && freshList(feed.root, append), value: append?.value };
  if (!list || !value) return [];
  return [
    (draft) => {
      groups.prepare(draft);
      const view = { loop: feed.loop, roles: groups.roles(describe), placed: groups.placed?.(describe) };
      const section = callback(view, [name, group, start], (quoter) => quoter.expression(value));
      // Every key is worked out before the first section is made.
      const cut = link("mapRunsBy", { ...keyOf, isEarly: true }, section);
      return [declareResult(draft, list, answerOf(draft, feed, cut, link("toArray")))];
    },
  ];
}
