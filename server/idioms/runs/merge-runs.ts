import { testsIn } from "../../analysis/paths";
import { quoted } from "../../analysis/syntax";
import type { Rule } from "../rule";
import { neighbourSpliceOf } from "./model/indexes/by-splice";
import { isDedupe } from "./model/open-run/as-groups";
import { runsOf } from "./model/open-run/machine";
import { mergePlans, startsAsItem } from "./model/open-run/merging";
import { mayHaveRuns } from "./model/marks";

export const mergeRuns: Rule = {
  info: {
    id: "merge-runs",
    family: "runs",
    title: "Merging neighbours",
    finds:
      "A loop that folds an item into the one before it when they belong together: at the end of the output, in a pending variable, or in place.",
    why: "`coalesce` tests the merged value, `collapse` the previous item, and `foldRuns` a record of your own. `mergeNeighbors` keeps test and merge together, where the test narrows a union. Each handles the first item and the last run.",
    safeWhen: "The pending value is used nowhere else, and a loop that starts from the first item is known to have one.",
    declines: "Empty input gives a result, or the merge also does work that depends on the order of other effects.",
    example: {
      code: `function example(spans: number[][]) {
  const merged: number[][] = [];
  for (const span of spans) {
    const last = merged[merged.length - 1];
    if (last && span[0] <= last[1]) merged[merged.length - 1] = [last[0], Math.max(last[1], span[1])];
    else merged.push(span);
  }
  return merged;
}`,
      input: "[[0, 2], [1, 4], [7, 8]]",
      output: "[[0, 4], [7, 8]]",
    },
  },
  looksAt: mayHaveRuns,
  recognise(loop) {
    const runs = runsOf(loop);
    const spliced = runs ? undefined : neighbourSpliceOf(loop);
    const merges = runs ? !runs.losesLast && !isDedupe(runs) && (!runs.isSummarised || startsAsItem(runs)) : spliced?.merges;
    const plans = !merges ? [] : runs ? mergePlans(runs) : [spliced!.plan];
    if (plans.length === 0) return undefined;
    const [test] = testsIn((runs ?? spliced!).together);
    return {
      says: `Merges each item of ${quoted(loop.source!.collection)} into the one before it, by the test ${quoted(test!)}.`,
      plans,
    };
  },
};
