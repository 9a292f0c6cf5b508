import type { Loop } from "../../../analysis/loop";
import { oncePer } from "../../../analysis/once-per";
import { negate, testsIn } from "../../../analysis/paths";
import { quoted } from "../../../analysis/syntax";
import { nameForItem } from "../../plan/naming";
import { closingOf } from "./buffer/closing";
import { describeOutput, type Groups } from "./groups";
import { runsOf } from "./open-run/machine";
import { groupsOf, neighboursOf } from "./open-run/as-groups";
import type { Neighbours } from "./neighbours";
import { startIndexOf } from "./indexes/start-index";
import { twoPointersOf } from "./indexes/two-pointers";

export interface Grouping {
  readonly groups: Groups;
  readonly neighbours: Neighbours;
  readonly losesLast?: boolean;
}

/** A loop that groups neighbours by a test, in any of its spellings. */
export const groupingOf = oncePer((loop: Loop): Grouping | undefined => {
  const sliced = startIndexOf(loop);
  if (sliced) return sliced.isDelimiter === undefined ? sliced : undefined;
  const runs = runsOf(loop);
  const groups = runs && groupsOf(runs);
  return groups
    ? { groups, neighbours: neighboursOf(runs), losesLast: runs.losesLast }
    : (twoPointersOf(loop) ?? lookingAhead(loop));
});

/** The boundary is found by comparing the item with the one after it. */
function lookingAhead(root: Loop): Grouping | undefined {
  const closing = closingOf(root);
  if (!closing?.closesLast) return undefined;
  const { buffer, groups, closes } = closing;
  const { loop } = buffer;
  if (!testsIn(closes).some((test) => loop.mentions(test, (node) => loop.offsetOf(node) === 1))) return undefined;
  const subjectOf: Neighbours["subjectOf"] = (node) => {
    const offset = loop.offsetOf(node);
    const summary = buffer.summaryOf(node);
    if (summary)
      return summary.role === "first" || summary.role === "last"
        ? { which: summary.role === "first" ? "first" : "previous", value: summary.value }
        : undefined;
    return offset === 0 ? { which: "previous" } : offset === 1 ? { which: "next" } : undefined;
  };
  const next = nameForItem(loop, 1, "next");
  const feed = { ...groups.feed, item: next, roles: () => undefined };
  return { groups, neighbours: { feed, together: negate(closes), subjectOf } };
}

export function describeGrouping({ groups, neighbours }: Grouping): string {
  const [test] = testsIn(neighbours.together);
  return `Cuts ${groups.feed.says} into consecutive groups, by the test ${quoted(test ?? "")}, and ${describeOutput(groups)}.`;
}
