import type { Loop } from "../../../analysis/loop";
import { testsIn } from "../../../analysis/paths";
import { contains, quoted } from "../../../analysis/syntax";
import type { Code } from "../../plan/code";
import { type Draft, refuse } from "../../plan/draft";
import { nameForItem } from "../../plan/naming";
import type { Plan } from "../../rule";
import { type Removal, removeAll, removeWorking, viewOfRemoved } from "./removing";
import type { Splicing } from "./splicing";

export function describeSplicing(loop: Loop, { removes, call }: Splicing, which: string): string {
  const [test] = testsIn(removes);
  return `Splices ${which} out of ${quoted(call.receiver)}${test ? `, by the test ${quoted(test)},` : ""} while ${loop.source!.range?.isBackward ? "walking it backward" : "walking it"}.`;
}

export function needWholeArray(loop: Loop): void {
  const { range, conditions, collection } = loop.source!;
  if (range && (range.low !== 0 || range.high !== -1 || range.margin))
    refuse(`the loop leaves out items at one end of ${quoted(collection)}`);
  if (conditions.length > 0) refuse(`the loop's header has a condition of its own, ${quoted(conditions[0]!)}`);
}

/** Every match goes, in one pass: with the work on the removed items after it, or failing that inside the test. */
export function splicingPlans(splicing: Splicing): Plan[] {
  const { call, work, workWithPrefix } = splicing;
  const isInside = (draft: Draft): Code[] => {
    const removal = removalFor(draft, splicing, workWithPrefix);
    if (removal.work.some(({ node }) => contains(node, call.node)))
      refuse(`the work needs the result of ${quoted(call.node)}; use the item itself, and splice in a statement of its own`);
    return removeWorking(draft, removal, {
      removedAt: call.node.end,
      operator: removal.isBackward ? "removeIfFromEnd" : "removeIf",
    });
  };
  return [(draft) => removeAll(draft, removalFor(draft, splicing, work)), ...(workWithPrefix?.length ? [isInside] : [])];
}

function removalFor(draft: Draft, splicing: Splicing, work: Splicing["work"]): Removal {
  const { loop } = draft;
  const { call, removes, removing } = splicing;
  needWholeArray(loop);
  splicing.prepare(draft);
  if (!removing || !work)
    refuse(
      `the loop also works on the items that it keeps in ${quoted(call.receiver)}, or removes in more than one way; give each job a loop of its own`,
    );
  if (removing.end.kind !== "next")
    refuse(`the loop leaves after a removal from ${quoted(call.receiver)}, so the later matches stay`);
  draft.need({ kind: "unobserved", of: call.receiver });
  draft.need({ kind: "dense", of: call.receiver });
  draft.complexity = "O(n²) → O(n)";
  const item = nameForItem(loop);
  return {
    ...viewOfRemoved(loop, call.node, item),
    collection: call.receiver,
    parameters: [item],
    item,
    removes,
    path: removing,
    work,
    isBackward: loop.source!.range?.isBackward,
  };
}
