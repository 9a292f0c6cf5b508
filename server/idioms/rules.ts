import { BUG_RULES } from "./bugs/rules";
import type { RuleInfo } from "./catalog";
import { fillBatches } from "./chunk/fill-batches";
import { sliceBatches } from "./chunk/slice-batches";
import { weighedBatches } from "./chunk/weighed-batches";
import { count } from "./collect/count";
import { distinct } from "./collect/distinct";
import { filterMap } from "./collect/filter-map";
import { find } from "./collect/find";
import { groupBy } from "./collect/group-by";
import { intersect } from "./collect/intersect";
import { join } from "./collect/join";
import { mergeByKey } from "./collect/merge-by-key";
import { minMax } from "./collect/min-max";
import { minMaxBy } from "./collect/min-max-by";
import { partition } from "./collect/partition";
import { someEvery } from "./collect/some-every";
import { sum } from "./collect/sum";
import { toMapRule } from "./collect/to-map";
import { toSetRule } from "./collect/to-set";
import { cursorLoop } from "./lookahead/cursor-loop";
import { firstAndLast } from "./lookahead/first-and-last";
import { isSorted } from "./lookahead/is-sorted";
import { lockstep } from "./lookahead/lockstep";
import { pairwise } from "./lookahead/pairwise";
import { separator } from "./lookahead/separator";
import { slidingWindow } from "./lookahead/sliding-window";
import { takeLimit } from "./lookahead/take-limit";
import { withNeighbors } from "./lookahead/with-neighbors";
import { paging } from "./paging/paging";
import { removeEntries } from "./removal/remove-entries";
import { removeFirstMatch } from "./removal/remove-first";
import { removeMatching } from "./removal/remove-matching";
import type { Rule } from "./rule";
import { dedupeRuns } from "./runs/dedupe-runs";
import { groupRuns } from "./runs/group-runs";
import { loneRows } from "./runs/lone-rows";
import { longestStreak } from "./runs/longest-streak";
import { mergeRuns } from "./runs/merge-runs";
import { runLengths } from "./runs/run-lengths";
import { sectionHeadings } from "./runs/section-headings";
import { sections } from "./runs/sections";
import { splitRuns } from "./runs/split-runs";

/** In the order in which they are tried: bugs first, then the more telling idiom before the more general. */
export const ALL_RULES: readonly Rule[] = [
  ...BUG_RULES,
  fillBatches,
  sliceBatches,
  weighedBatches,
  longestStreak,
  loneRows,
  splitRuns,
  dedupeRuns,
  sectionHeadings,
  sections,
  runLengths,
  mergeRuns,
  groupRuns,
  removeFirstMatch,
  removeMatching,
  removeEntries,
  takeLimit,
  isSorted,
  pairwise,
  slidingWindow,
  separator,
  lockstep,
  paging,
  cursorLoop,
  withNeighbors,
  firstAndLast,
  distinct,
  intersect,
  groupBy,
  mergeByKey,
  partition,
  filterMap,
  toSetRule,
  toMapRule,
  count,
  sum,
  join,
  minMaxBy,
  minMax,
  someEvery,
  find,
];

export const RULES: readonly RuleInfo[] = ALL_RULES.map(({ info }) => info);
