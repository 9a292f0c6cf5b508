import { ts } from "ts-morph";
import { areSame, identityOf, isFresh, isPrivate } from "../../analysis/facts/aliasing";
import { addOwnEffects, type Effects, effectsOf, noEffects, type Write } from "../../analysis/facts/effects";
import { isNamedAsCommand } from "../../analysis/facts/intent";
import { collectionsReadBy, prefixesOf } from "../../analysis/facts/reads";
import { replacesBySubscript } from "../../analysis/facts/subscripts";
import { bindingOf, constantValueOf, isReassigned } from "../../analysis/scope";
import {
  isAccess,
  isAssignment,
  isCalled,
  isIncrement,
  isPath,
  quoted,
  rootOf,
  unwrap,
  walk,
  withWrappers,
} from "../../analysis/syntax";
import { refuse } from "../../idioms/plan/draft";
import type { Piece } from "../survey";
import type { Inspection } from "./inspection";

/** Hazards: code that runs in another order, another number of times, or not at all. */
export function checkOrder(inspection: Inspection): void {
  const { draft, loop } = inspection;
  needPure(inspection, effectsOfUncopied(inspection), "would no longer run exactly as often");
  needPure(
    inspection,
    effectsOf(loop.unit, draft.pure, (node) => node !== draft.pure[0] && draft.absorbed.has(node)),
    "would no longer run exactly as often",
  );
  const isShifted = ({ isMoved, callback }: Piece): boolean => isMoved || (!draft.keepsOrder && !!callback);
  const shifted = inspection.workingPieces.filter(isShifted);
  for (const piece of shifted) needPure(inspection, inspection.effectsOf(piece), "would run at another moment");
  for (const piece of inspection.workingPieces.filter((each) => !isShifted(each))) {
    const { node } = piece.quote;
    const crosses = ({ passes, callback }: Piece): boolean =>
      !passes || (!draft.keepsOrder && !!callback) || (node.end > passes.start && node.pos < passes.end);
    const crossing = shifted.filter(crosses).map((each) => inspection.effectsOf(each));
    if (crossing.length > 0) checkInterference(inspection, inspection.effectsOf(piece), crossing);
  }
  for (const piece of inspection.workingPieces.filter(({ quote }) => quote.node.pos >= draft.mustNotThrowFrom))
    needNoThrow(inspection, inspection.effectsOf(piece));
}

/** What the replaced code does that the rewrite does not do exactly once, and has not taken over. */
function effectsOfUncopied(inspection: Inspection): Effects {
  const { draft, survey, loop } = inspection;
  const effects = noEffects();
  const isAbsorbed = (node: ts.Node): boolean => {
    const { parent } = withWrappers(node);
    return (
      draft.absorbed.has(node) ||
      ((isIncrement(parent) || ts.isDeleteExpression(parent) || (isAssignment(parent) && unwrap(parent.left) === node)) &&
        draft.absorbed.has(parent))
    );
  };
  for (const root of inspection.replacedNodes) {
    walk(root, (node) => {
      if (draft.replaced.has(node) || ts.isTypeNode(node)) return false;
      if (survey.copiesOf(node).length !== 1 && !isAbsorbed(node)) addOwnEffects(loop.unit, node, effects);
    });
  }
  const isOwnVariable = ({ kind, target }: Write): boolean =>
    kind === "variable" && !!bindingOf(target) && loop.declares(bindingOf(target)!);
  return { ...effects, writes: effects.writes.filter((write) => !isOwnVariable(write)) };
}

function needPure(inspection: Inspection, { writes, throws, unknownCalls }: Effects, fate: string): void {
  const isOnState = (node: ts.Expression): boolean =>
    [rootOf(node), rootOf(inspection.loop.resolve(rootOf(node)))].some((root) => inspection.isState(bindingOf(root)));
  const visible = writes.find(({ kind, target }) => kind === "world" || !isOnState(target))?.at ?? throws[0];
  if (visible) refuse(`${quoted(visible)} has an effect, and ${fate}`);
  for (const callee of unknownCalls) {
    if (ts.isAwaitExpression(callee) || ts.isYieldExpression(callee)) refuse(`${quoted(callee)} ${fate}`);
    const isOwnMethod =
      ts.isPropertyAccessExpression(callee) &&
      /^(at|push|pop|add|set|get|has|includes|indexOf|splice)$/.test(callee.name.text) &&
      isOnState(callee.expression);
    if (isOwnMethod) continue;
    if (isNamedAsCommand(callee)) refuse(`${quoted(callee)} is named for an effect, and ${fate}`);
    inspection.assumptions.add({ kind: "pure", of: callee });
  }
}

function needNoThrow({ assumptions }: Inspection, { throws, unknownCalls }: Effects): void {
  const stop = throws[0] ?? unknownCalls.find((callee) => ts.isAwaitExpression(callee) || ts.isYieldExpression(callee));
  if (stop) refuse(`${quoted(stop)} can stop the loop halfway, with only some of the items removed`);
  for (const callee of unknownCalls) assumptions.add({ kind: "never-throws", of: callee });
}

function mayChange(inspection: Inspection, read: ts.Expression): boolean {
  const binding = bindingOf(read);
  if (!binding) return isAccess(read) && (!!bindingOf(rootOf(read)) || !ts.isIdentifier(rootOf(read)));
  const value = constantValueOf(binding);
  return isReassigned(binding) || (!!value && isFresh(inspection.loop.unit, value) && !ts.isCallExpression(read.parent));
}

/** Code that reads at another moment must not be able to tell, whatever the rest does in between. */
function checkInterference(inspection: Inspection, { writes, unknownCalls }: Effects, shifted: readonly Effects[]): void {
  const { loop, assumptions } = inspection;
  const reads = shifted.flatMap((effects) => effects.reads);
  const innerReads = shifted.flatMap((effects) => effects.innerReads);
  for (const write of writes) {
    for (const read of write.kind === "property" ? [...reads, ...innerReads] : reads) {
      const clash = clashOf(inspection, write, read);
      if (clash === "yes") refuse(`${quoted(write.at)} changes ${quoted(read)}, which the rewrite would read at another moment`);
      if (clash) assumptions.add({ kind: "distinct", of: write.target, from: clash });
    }
  }
  const exposed = [...reads, ...innerReads.filter(isAccess)]
    .filter((read) => mayChange(inspection, read) && !isPrivate(loop.unit, rootOf(read), loop.node))
    .map((read) => (isAccess(read) && isCalled(read) ? read.expression : read));
  for (const callee of exposed.length > 0 ? unknownCalls : []) assumptions.add({ kind: "leaves", of: callee, what: exposed });
}

/** "yes" if the write changes what is read; the object that it would have to be, if that is open. */
function clashOf(inspection: Inspection, write: Write, read: ts.Expression): "yes" | ts.Expression | undefined {
  const { kind, target, property } = write;
  const { unit, node } = inspection.loop;
  if (kind === "world") return undefined;
  if (kind === "variable") return bindingOf(rootOf(read)) === bindingOf(target) ? "yes" : undefined;
  const prefixes = prefixesOf(read, inspection.survey.roles);
  if (replacesBySubscript(unit, write, prefixes, node)) return "yes";
  if (kind === "property") {
    const owner = prefixes.find((prefix) => ts.isPropertyAccessExpression(prefix) && prefix.name.text === property) as
      ts.PropertyAccessExpression | undefined;
    return owner && areSame(unit, target, owner.expression, node) !== "no" ? "yes" : undefined;
  }
  // Whatever is handed the collection may look inside.
  if (isPath(read) && identityOf(read) === identityOf(target)) return "yes";
  const answers = collectionsReadBy(read, inspection.survey.roles).map((collection) => ({
    collection,
    answer: areSame(unit, target, collection, node),
  }));
  return answers.some(({ answer }) => answer === "yes") ? "yes" : answers.find(({ answer }) => answer === "unknown")?.collection;
}
