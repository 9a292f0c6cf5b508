import { quoted } from "../../analysis/syntax";
import { declined, type Rule } from "../rule";
import { describeGrouping, groupingOf } from "./model/groupings";
import { groupPlans } from "./model/groups";
import { runsOf } from "./model/open-run/machine";
import { foldPlans } from "./model/open-run/merging";
import { groupingLink } from "./model/neighbours";
import { tangledRuns } from "./model/tangled-runs";
import { mayHaveRuns } from "./model/marks";

export const groupRuns: Rule = {
  info: {
    id: "group-runs",
    family: "runs",
    title: "Consecutive grouping",
    finds:
      "A loop that gathers neighbouring items into groups: with a buffer and a flush, an open group at the end of the output, start and end variables, a start index, two pointers, or a look at the next item.",
    why: "The function handles the first item, the last group and empty input, and its name says whom an item is compared with: the previous one, or the first of its group.",
    safeWhen: "The loop's state is used nowhere else, and empty input gives no group.",
    declines:
      "Empty input gives an empty group, the test reads the size of the group or of the output, or the open group is used after the loop.",
    example: {
      code: `function example(minutes: number[]) {
  const bursts: number[][] = [];
  let burst: number[] = [];
  for (const minute of minutes) {
    if (burst.length > 0 && minute - burst[burst.length - 1] > 10) {
      bursts.push(burst);
      burst = [];
    }
    burst.push(minute);
  }
  if (burst.length > 0) bursts.push(burst);
  return bursts;
}`,
      input: "[0, 3, 12, 45]",
      output: "[[0, 3, 12], [45]]",
    },
  },
  looksAt: mayHaveRuns,
  recognise(loop) {
    const grouping = groupingOf(loop);
    if (!grouping) return tangledRuns(loop);
    if (grouping.losesLast)
      return declined(
        describeGrouping(grouping),
        `nothing after the loop hands on the last group of ${quoted(loop.source!.collection)}`,
      );
    const runs = runsOf(loop);
    const plans = groupPlans(grouping.groups, (draft) => [groupingLink(draft, grouping.neighbours)]);
    return { says: describeGrouping(grouping), plans: [...plans, ...(runs ? foldPlans(runs) : [])] };
  },
};
