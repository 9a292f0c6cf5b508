import type { ts } from "ts-morph";
import type { Loop } from "../../../analysis/loop";
import { oncePer } from "../../../analysis/once-per";
import { type Condition, negate, soleTest } from "../../../analysis/paths";
import { multipleTestOf } from "../../../analysis/position";
import { numberOf, quoted } from "../../../analysis/syntax";
import { comparisonAbout, OPPOSITE } from "../../../analysis/terms";
import { isStateless } from "../../pipeline/feed";
import { at, type Code, code, Level, link, operand } from "../../plan/code";
import type { Draft } from "../../plan/draft";
import { invariant } from "../../plan/quoter";
import type { Match } from "../../rule";
import type { Summary } from "../../runs/model/open-run/cells";
import { closingOf } from "../../runs/model/buffer/closing";
import { describeOutput, groupPlans, type Groups } from "../../runs/model/groups";
import { runsOf } from "../../runs/model/open-run/machine";
import { groupsOf, summaryAt } from "../../runs/model/open-run/as-groups";

/** A loop whose groups end when they reach a size. */
export interface Batches extends Match {
  readonly losesLast: boolean;
  /** The size of a batch, with what that takes. */
  sizeFor(draft: Draft): Code;
}

interface Size {
  readonly limit: ts.Expression;
  /** A batch is full only once it is over the limit. */
  readonly isOneMore?: boolean;
}

export const batchesOf = oncePer((loop: Loop): Batches | undefined => {
  const closing = closingOf(loop);
  const whenFull = closing && sizeIn(closing.groups, closing.closes, (node) => closing.buffer.summaryOf(node), 1);
  if (whenFull && closing.buffer.value) return batchesFor(closing.groups, whenFull, closing.losesLast, false);
  const runs = runsOf(loop);
  const groups = runs?.cells.some((cell) => runs.summaries.get(cell)?.role === "items") ? groupsOf(runs) : undefined;
  const beforeNext = groups && sizeIn(groups, negate(runs!.together), (node) => summaryAt(runs!, node), 0);
  return beforeNext && batchesFor(groups, beforeNext, runs!.losesLast, runs!.opening.flushes);
});

/** The `size` in `batch.length >= size`, or in `(i + offset) % size === 0`. */
function sizeIn(
  { feed }: Groups,
  isFull: Condition,
  summaryOf: (node: ts.Expression) => Summary | undefined,
  offset: number,
): Size | undefined {
  const sole = soleTest(isFull);
  if (!sole) return undefined;
  const multiple = multipleTestOf(feed.loop, sole.test);
  const countsItems = !feed.part && feed.stages.every(({ name }) => name === "map");
  const comparison = comparisonAbout(
    feed.loop.resolve(sole.test),
    (side) => summaryOf(feed.loop.resolve(side))?.role === "count",
  );
  const relation = comparison && (sole.isNegated ? OPPOSITE[comparison.relation] : comparison.relation);
  const size = multiple
    ? countsItems && multiple.offset === offset && multiple.isNegated === sole.isNegated
      ? multiple.size
      : undefined
    : relation === ">=" || relation === "===" || relation === ">"
      ? comparison!.right
      : undefined;
  return size && isStateless(feed, size) && !feed.loop.usesItem(size)
    ? { limit: size, isOneMore: !multiple && relation === ">" }
    : undefined;
}

function batchesFor(groups: Groups, { limit, isOneMore }: Size, losesLast: boolean, waitsForNextItem: boolean): Batches {
  const { feed } = groups;
  const sizeFor = (draft: Draft): Code => {
    draft.need({ kind: "count", of: limit, least: isOneMore ? 0 : 1 });
    const [size, literal] = [invariant(feed.loop, limit), numberOf(limit)];
    if (!isOneMore) return size;
    return literal === undefined ? at(Level.Sum)`${operand(size, Level.Sum)} + 1` : code`${String(literal + 1)}`;
  };
  const plans = groupPlans(
    groups,
    (draft) => {
      // `chunks` hands on a full batch at once; this loop first reads one more item.
      if (waitsForNextItem && !feed.source.isAsync) draft.need({ kind: "inert", of: feed.source.collection });
      if (waitsForNextItem && feed.source.isAsync) draft.need({ kind: "early-batch", of: feed.source.collection });
      if (waitsForNextItem && feed.stages.length > 0) draft.keepsOrder = false;
      return [link("chunks", sizeFor(draft))];
    },
    "batch",
  );
  const size = `${isOneMore ? "one more than " : ""}${quoted(limit)}`;
  return { says: `Gathers ${feed.says} into batches of ${size}, and ${describeOutput(groups)}.`, plans, sizeFor, losesLast };
}
