import { ts } from "ts-morph";
import type { Loop } from "../../../../analysis/loop";
import { type Condition, statementsFor } from "../../../../analysis/paths";
import { isWritten } from "../../../../analysis/scope";
import { WHOLE } from "../../../../analysis/sources/source";
import { quoted } from "../../../../analysis/syntax";
import { feedOf } from "../../../pipeline/feed";
import { arrow, type Code, code, Name } from "../../../plan/code";
import { type Draft, refuse } from "../../../plan/draft";
import { nameForItem } from "../../../plan/naming";
import { callback, type Roles } from "../../../plan/quoter";
import { splicingOf } from "../../../removal/model/splicing";
import type { Plan } from "../../../rule";
import { inPlace } from "../open-run/merging";
import { neighbourTest, type Neighbours, sameAsFirst, sharedKeyOf } from "../neighbours";

/** A loop that compares two neighbours and splices one of them out, perhaps after folding it into the other. */
export function neighbourSpliceOf(loop: Loop): { merges: boolean; together: Condition; plan: Plan } | undefined {
  const splicing = splicingOf(loop);
  const range = loop.source?.range;
  const offsets = new Set<number>();
  if (!splicing?.removing || !range || splicing.work === undefined) return undefined;
  loop.mentions(loop.bodyNode, (node) => void (loop.offsetOf(node) !== undefined && offsets.add(loop.offsetOf(node)!)));
  const left = Math.min(...offsets);
  if (offsets.size !== 2 || !offsets.has(left + 1) || !offsets.has(splicing.offset) || splicing.removing.end.kind !== "next")
    return undefined;
  const removesRight = splicing.offset === left + 1;
  const { work, removes: together, removing } = splicing;
  const plan = (draft: Draft): Code[] => {
    const list = quoted(loop.source!.collection);
    splicing.prepare(draft);
    if (range.low + left !== 0 || range.high + left !== -2 || !splicing.keepsPlace)
      refuse(`the loop does not compare every pair of neighbours in ${list}`);
    draft.complexity = "O(n²) → O(n)";
    const later = nameForItem(loop, left + 1, "next");
    const feed = { ...feedOf(loop.withSource({ ...loop.source!, range: WHOLE }))!, item: later, roles: () => undefined };
    const subjectOf: Neighbours["subjectOf"] = (node) =>
      loop.offsetOf(node) === left
        ? { which: removesRight && !range.isBackward ? "first" : "previous" }
        : loop.offsetOf(node) === left + 1
          ? { which: "next" }
          : undefined;
    const neighbours = { feed, together, subjectOf };
    if (range.isBackward) draft.keepsOrder = false;
    // Going backward, the right-hand item is the survivor of earlier rounds, which only a test of keys cannot tell from the original.
    if (range.isBackward && (work.length > 0 || !(removesRight || sharedKeyOf(neighbours))))
      refuse(`it merges ${list} from the back, which can give another result than from the front`);
    if (work.length === 0 && removesRight && (!range.isBackward || sharedKeyOf(neighbours)))
      return [inPlace(draft, feed, "dedupeInPlace", sameAsFirst(draft, neighbours, "kept")!)];
    const earlier = nameForItem(loop, left, "merged", "previous");
    if (work.length === 0)
      return [
        inPlace(draft, feed, "collapseInPlace", [
          neighbourTest(neighbours, together, "previous"),
          removesRight ? keeping(0) : keeping(1),
        ]),
      ];
    if (!removesRight || splicing.workAfterRemoval.some(({ node }) => splicing.readsByIndex(node)))
      refuse(`${quoted(work[0]!.node)} does not simply merge an item into the one before it and then remove it`);
    const roles: Roles = (node) =>
      loop.offsetOf(node) === left
        ? isWritten(node)
          ? code`${earlier}`
          : earlier
        : loop.offsetOf(node) === left + 1
          ? later
          : undefined;
    const last = work.at(-1)!;
    const replacing =
      last.kind === "assign" && ts.isElementAccessExpression(last.target) && loop.offsetOf(last.target) === left
        ? last
        : undefined;
    if (replacing) draft.absorb(replacing.node);
    const test = callback({ loop, roles }, [earlier, later], (quoter) => quoter.condition(together));
    const merge = callback({ loop, roles }, [earlier, later], (quoter) => ({
      first: quoter.statements(statementsFor(removing, work).filter((node) => node !== replacing?.node)),
      value: replacing ? quoter.expression(replacing.value) : earlier,
    }));
    return [inPlace(draft, feed, "coalesceInPlace", [test, merge])];
  };
  return { merges: work.length > 0, together, plan };
}

/** `(first) => first` or `(_, last) => last` */
export function keeping(position: 0 | 1): Code {
  const names = [new Name("first"), new Name("last")];
  return arrow(names, names[position]!);
}
