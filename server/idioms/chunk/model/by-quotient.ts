import { ts } from "ts-morph";
import type { Loop } from "../../../analysis/loop";
import { isGlobal } from "../../../analysis/scope";
import { binaryOf, isEmptyList, methodCall, quoted } from "../../../analysis/syntax";
import { valueAddedToBucket } from "../../collect/model/buckets";
import { Table } from "../../collect/model/table";
import { answerOf } from "../../pipeline/chains";
import { feedOf } from "../../pipeline/feed";
import { link } from "../../plan/code";
import { invariant } from "../../plan/quoter";
import { declareResult } from "../../plan/results";
import type { Match, Plan } from "../../rule";

/** `rows[Math.floor(i / size)]` takes each item, and is made when it is first needed. */
export function quotientBatchesOf(loop: Loop): Match | undefined {
  const feed = loop.isShort && loop.shows(/Math\.(floor|trunc)/) ? feedOf(loop) : undefined;
  const table = feed?.index && Table.of(feed, isEmptyList);
  const rounding = table?.isObject ? methodCall(loop.resolve(table.key)) : undefined;
  const isRoundedDown = rounding && isGlobal(rounding.receiver, "Math") && /^(floor|trunc)$/.test(rounding.name);
  const quotient = isRoundedDown ? binaryOf(rounding.args[0], ts.SyntaxKind.SlashToken) : undefined;
  const added = quotient && loop.indexOffsetOf(quotient.left) === 0 ? valueAddedToBucket(loop, feed!.flow, table!) : undefined;
  if (!feed || !table || !quotient || !added?.value || !loop.isItem(added.value)) return undefined;
  const size = quotient.right;
  if (loop.usesItem(size) || loop.uses(size, [...loop.carried, feed.source.index])) return undefined;
  const plan: Plan = (draft) => {
    draft.need({ kind: "count", of: size, least: 1 });
    draft.absorb(...added.plumbing);
    return [declareResult(draft, table.seed, answerOf(draft, feed, link("chunks", invariant(loop, size)), link("toArray")))];
  };
  return { says: `Gathers ${feed.says} into batches of ${quoted(size)} in ${quoted(table.seed.binding.name)}.`, plans: [plan] };
}
