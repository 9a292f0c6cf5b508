import { ts } from "ts-morph";
import { DEEP } from "../../analysis/effects/heap";
import { ITEM } from "../../analysis/effects/study";
import type { Touch } from "../../analysis/facts/effects";
import { type Sameness, worstOf } from "../../analysis/facts/sameness";
import type { Span } from "../../analysis/source-unit";
import { isPath, quoted } from "../../analysis/syntax";
import { refuse } from "../../idioms/plan/draft";
import type { Inspection } from "./inspection";

/** Hazards: a source that changes under the loop, or is looked at while the rewrite has it half compacted. */
export function checkSharing(
  inspection: Inspection,
  collection: ts.Expression,
  { isUnobserved, whileTesting, within }: { isUnobserved: boolean; whileTesting?: boolean; within?: Span },
): void {
  const { assumptions, aliasing, footprints } = inspection;
  const name = quoted(collection);
  const looks = `the loop looks at ${name} while it is removing from it`;
  const lists = footprints.study.valuesOf(collection);
  const contents = lists.map((of) => ({ of, key: ITEM, kind: "contents" as const }));
  // The loop follows a path afresh in each round, and the rewrite once.
  const way = isPath(collection) ? footprints.of([collection]).reads : [];
  const settle = (answer: Sameness, touch: Touch, from: ts.Node, reason: string): void => {
    if (answer === "yes") refuse(reason);
    inspection.assumeApart(answer, touch, from, touch.isInHelper ? collection : from, isUnobserved);
  };
  // A getter that chooses among lists by what is in them may choose another once an item is gone.
  const choosing = isUnobserved
    ? way.find(({ kind, isInHelper, of }) => isInHelper && kind === "contents" && lists.includes(of))
    : undefined;
  if (choosing) refuse(`${name} may be another list once an item is removed; keep it in a constant first`);
  const pieces = inspection.workingPieces.filter(
    ({ callback, quote }) =>
      (callback ?? !whileTesting) &&
      quote.node !== collection &&
      (!within || (quote.node.end > within.start && quote.node.pos < within.end)),
  );
  for (const piece of pieces) {
    const { writes, reads, unknownCalls, presumedCalls, handedOut } = inspection.effectsOf(piece);
    for (const write of writes) {
      const reason = `${quoted(write.at)} changes ${name} during the loop`;
      for (const read of way) settle(aliasing.clash(write, read), write, read.isInHelper ? collection : read.target, reason);
      if (write.kind === "contents")
        settle(worstOf(contents.map((each) => aliasing.clash(write, each))), write, collection, reason);
    }
    for (const read of isUnobserved ? reads : []) {
      const removal = (of: Touch["of"]): Touch => ({ ...read, kind: "contents", key: ITEM, of });
      const answer = worstOf(lists.map((list) => aliasing.clash(removal(list), read)));
      // A method of the list itself is read from its prototype.
      if (read.kind === "contents" || read.key === DEEP || answer === "yes") settle(answer, read, collection, looks);
    }
    if (isUnobserved && handedOut.some((value) => lists.includes(value))) refuse(looks);
    if (!isPath(collection) ? lists.every(({ isOld }) => !isOld) : inspection.isPrivate(collection)) continue;
    for (const callee of [...unknownCalls, ...presumedCalls]) {
      if (ts.isAwaitExpression(callee) || ts.isYieldExpression(callee)) assumptions.add({ kind: "steady", of: collection });
      else
        assumptions.add(
          { kind: "leaves", of: callee, what: [collection], isUnread: isUnobserved },
          presumedCalls.includes(callee),
        );
    }
  }
}
