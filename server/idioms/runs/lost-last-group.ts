import { quoted } from "../../analysis/syntax";
import { Draft } from "../plan/draft";
import type { Rule } from "../rule";
import { describeGrouping, groupingOf } from "./model/groupings";
import { groupPlans } from "./model/groups";
import { runsOf } from "./model/machine";
import { mergePlans, startsAsItem } from "./model/merging";
import { groupingLink, partnersIn } from "./model/neighbours";

export const lostLastGroup: Rule = {
  info: {
    id: "lost-last-group",
    family: "runs",
    title: "The last group is lost",
    finds: "A loop that hands on a group only when the next one starts, with nothing after it for the group that is still open.",
    why: "The last group of every input disappears without a trace.",
    safeWhen: "Never: the fix hands on the last group too, which changes behaviour on purpose.",
    declines:
      "The open group is used after the loop, the input ends with an extra item, or groups end at a terminator, where dropping an unfinished one may be meant.",
    example: {
      code: `function example(levels: number[]) {
  const runs: number[][] = [];
  let run: number[] = [];
  for (const level of levels) {
    if (run.length > 0 && run[0] !== level) {
      runs.push(run);
      run = [];
    }
    run.push(level);
  }
  return runs;
}`,
      input: "[1, 1, 2]",
      output: "[[1, 1], [2]]",
    },
  },
  recognise(loop) {
    const grouping = groupingOf(loop);
    const runs = runsOf(loop);
    if (!(grouping ?? runs)?.losesLast) return undefined;
    // It is called a bug only if all the rest is the idiom: anything else refuses here.
    (grouping?.groups ?? runs!).prepare(new Draft(loop));
    const collection = quoted(loop.source!.collection);
    const bug = {
      fault: "the last group is never handed on",
      goesWrong: `With one item in ${collection}, such as \`[a]\`, the loop ends with its only group still open, and nothing comes out.`,
    };
    if (!grouping || (runs && startsAsItem(runs)))
      return {
        says: `Merges neighbouring items of ${collection}, and hands on each result only when the next one starts.`,
        bug,
        plans: mergePlans(runs!),
      };
    const partners = partnersIn(grouping.neighbours);
    if (!partners.has("previous") && !partners.has("first")) return undefined;
    return {
      says: describeGrouping(grouping),
      bug,
      plans: groupPlans(grouping.groups, (draft) => [groupingLink(draft, grouping.neighbours)]),
    };
  },
};
