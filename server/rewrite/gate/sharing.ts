import { ts } from "ts-morph";
import { areSame, identityOf, isPrivate, namesItIsStoredAs, withoutAliases } from "../../analysis/facts/aliasing";
import { usesOf } from "../../analysis/facts/collections";
import type { Write } from "../../analysis/facts/effects";
import { collectionsReadBy, prefixesOf } from "../../analysis/facts/reads";
import { replacesBySubscript } from "../../analysis/facts/subscripts";
import { bindingOf } from "../../analysis/scope";
import { contains, isPath, quoted, rootOf } from "../../analysis/syntax";
import { refuse } from "../../idioms/plan/draft";
import type { Inspection } from "./inspection";

/** Hazards: a source that changes under the loop, or is looked at while the rewrite has it half compacted. */
export function checkSharing(
  inspection: Inspection,
  collection: ts.Expression,
  { isUnobserved, whileTesting }: { isUnobserved: boolean; whileTesting?: boolean },
): void {
  const { loop, assumptions } = inspection;
  const name = quoted(collection);
  for (const piece of inspection.workingPieces.filter(
    ({ callback, quote }) => (callback ?? !whileTesting) && quote.node !== collection,
  )) {
    const { writes, reads, unknownCalls } = inspection.effectsOf(piece);
    for (const write of writes) checkWrite(inspection, collection, write);
    for (const read of isUnobserved ? reads : []) {
      const isDirect =
        !inspection.startsFromRole(read) &&
        prefixesOf(read).some((prefix) => isPath(prefix) && identityOf(prefix) === identityOf(collection));
      if (isDirect) refuse(`the loop looks at ${name} while it is removing from it`);
      for (const other of collectionsReadBy(read, inspection.survey.roles))
        needOther(inspection, collection, other, `the loop looks at ${name} while it is removing from it`);
    }
    if (unknownCalls.length === 0 || isPrivate(loop.unit, collection, loop.node)) continue;
    for (const callee of unknownCalls) {
      if (ts.isAwaitExpression(callee) || ts.isYieldExpression(callee)) assumptions.add({ kind: "steady", of: collection });
      else assumptions.add({ kind: "leaves", of: callee, what: [collection], isUnread: isUnobserved });
    }
  }
}

function checkWrite(inspection: Inspection, collection: ts.Expression, write: Write): void {
  const { kind, target, property, at } = write;
  const { unit, node } = inspection.loop;
  const reason = `${quoted(at)} changes ${quoted(collection)} during the loop`;
  if (kind === "variable" && isPath(collection) && inspection.loop.uses(collection, [bindingOf(target)])) refuse(reason);
  if (replacesBySubscript(unit, write, prefixesOf(collection), node)) refuse(reason);
  if (kind === "contents") needOther(inspection, collection, target, reason, contains(node, target) ? undefined : at);
  if (kind !== "property") return;
  const step = prefixesOf(collection).find(
    (prefix): prefix is ts.PropertyAccessExpression => ts.isPropertyAccessExpression(prefix) && prefix.name.text === property,
  );
  const answer = step ? areSame(unit, target, step.expression, node) : "no";
  if (answer === "yes") refuse(reason);
  if (answer === "unknown") inspection.assumptions.add({ kind: "distinct", of: target, from: step!.expression });
}

function needOther(
  inspection: Inspection,
  collection: ts.Expression,
  other: ts.Expression,
  reason: string,
  helper?: ts.Node,
): void {
  const { loop } = inspection;
  const path = loop.resolve(other);
  const isOfItem = inspection.startsFromRole(other) || inspection.startsFromRole(path) || loop.usesItem(rootOf(path));
  // A list inside an item is another list, unless it is reached through the item's owner or goes by the source's name.
  const lastName = (node: ts.Expression): string | undefined =>
    ts.isPropertyAccessExpression(node) ? node.name.text : undefined;
  const depth = prefixesOf(path).filter(ts.isPropertyAccessExpression).length;
  if (isOfItem && namesItIsStoredAs(usesOf(collection)).includes(lastName(path) ?? "")) refuse(reason);
  if (isOfItem && depth < 2 && (depth === 0 || lastName(path) !== lastName(withoutAliases(collection)))) return;
  const answer = areSame(loop.unit, other, collection, loop.node);
  if (answer === "yes") refuse(reason);
  if (answer === "unknown" && helper) inspection.assumptions.add({ kind: "leaves", of: helper, what: [collection] });
  else if (answer === "unknown") inspection.assumptions.add({ kind: "distinct", of: other, from: collection });
}
