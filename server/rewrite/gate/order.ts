import { ts } from "ts-morph";
import { DEEP } from "../../analysis/effects/heap";
import type { Effects, Touch } from "../../analysis/facts/effects";
import { isNamedAsCommand } from "../../analysis/facts/intent";
import { jumpsOutOf } from "../../analysis/jumps";
import { bindingOf, isReassigned } from "../../analysis/scope";
import { isAccess, isAssignment, isCalled, isIncrement, quoted, rootOf, unwrap, withWrappers } from "../../analysis/syntax";
import { refuse } from "../../idioms/plan/draft";
import type { Piece } from "../survey";
import type { Inspection } from "./inspection";

/** Hazards: code that runs in another order, another number of times, or not at all. */
export function checkOrder(inspection: Inspection): void {
  const { draft, footprints } = inspection;
  needPure(inspection, effectsOfUncopied(inspection), "would no longer run exactly as often");
  needPure(
    inspection,
    footprints.of(draft.pure, (node) => node !== draft.pure[0] && draft.absorbed.has(node)),
    "would no longer run exactly as often",
  );
  const isShifted = ({ isMoved, callback }: Piece): boolean => isMoved || (!draft.keepsOrder && !!callback);
  const shifted = inspection.workingPieces.filter(isShifted);
  for (const piece of shifted) {
    const effects = inspection.effectsOf(piece);
    const isHarmless = effects.throws.length > 0 && mayThrowEarlier(inspection, piece);
    needPure(inspection, isHarmless ? { ...effects, throws: [] } : effects, "would run at another moment");
  }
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
  const isAbsorbed = (node: ts.Node): boolean => {
    const { parent } = withWrappers(node);
    return (
      draft.absorbed.has(node) ||
      ((isIncrement(parent) || ts.isDeleteExpression(parent) || (isAssignment(parent) && unwrap(parent.left) === node)) &&
        draft.absorbed.has(parent))
    );
  };
  const effects = inspection.footprints.of(
    inspection.replacedNodes,
    (node) => draft.replaced.has(node),
    (node) => survey.copiesOf(node).length !== 1 && !isAbsorbed(node),
  );
  const isOwnVariable = ({ of }: Touch): boolean => !!of.binding && loop.declares(of.binding);
  return { ...effects, writes: effects.writes.filter((write) => !isOwnVariable(write)) };
}

/** Both versions reach every item, and the rest of the work leaves no trace that a throw could cut short. */
function mayThrowEarlier(inspection: Inspection, thrower: Piece): boolean {
  const { draft, loop, workingPieces } = inspection;
  if (
    !draft.keepsOrder ||
    loop.source?.conditions.length !== 0 ||
    jumpsOutOf(loop.bodyNode).some((jump) => !ts.isContinueStatement(jump) || jump.label)
  )
    return false;
  return workingPieces.every((piece) => {
    const { writes, throws, unknownCalls } = inspection.effectsOf(piece);
    return (
      piece === thrower ||
      (throws.length + unknownCalls.length === 0 &&
        writes.every(({ kind, target }) => kind !== "world" && isOfState(inspection, target)))
    );
  });
}

function isOfState(inspection: Inspection, node: ts.Expression): boolean {
  return [rootOf(node), rootOf(inspection.loop.resolve(rootOf(node)))].some((root) => inspection.isState(bindingOf(root)));
}

function needPure(inspection: Inspection, { writes, throws, unknownCalls, presumedCalls }: Effects, fate: string): void {
  const isOnState = (node: ts.Expression): boolean => isOfState(inspection, node);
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
  for (const callee of presumedCalls.filter((each) => !isOnState(each)))
    inspection.assumptions.add({ kind: "pure", of: callee }, true);
}

function needNoThrow({ assumptions }: Inspection, { throws, unknownCalls }: Effects): void {
  const stop = throws[0] ?? unknownCalls.find((callee) => ts.isAwaitExpression(callee) || ts.isYieldExpression(callee));
  if (stop) refuse(`${quoted(stop)} can stop the loop halfway, with only some of the items removed`);
  for (const callee of unknownCalls) assumptions.add({ kind: "never-throws", of: callee });
}

/** Whether code out of sight could change what is read. */
function isExposed({ aliasing }: Inspection, { of, key, node }: Touch): boolean {
  if (of.binding) return isReassigned(of.binding);
  const isMethod = ts.isCallExpression(node) && isAccess(node.expression) && node.expression.getText().endsWith(key);
  return of.origin !== "outside" && key !== DEEP && !isMethod && !aliasing.isPrivate(of);
}

/** The read as the loop's own file spells it. */
function spellingOf({ node, target, at }: Touch): ts.Node {
  if (node.getSourceFile() !== at.getSourceFile()) return at;
  let path = ts.isCallOrNewExpression(node) ? target : node;
  while (isAccess(path.parent) && path.parent.expression === path && !isCalled(path.parent)) path = path.parent;
  return path;
}

/** Code that reads at another moment must not be able to tell, whatever the rest does in between. */
function checkInterference(
  inspection: Inspection,
  { writes, unknownCalls, presumedCalls }: Effects,
  shifted: readonly Effects[],
): void {
  const { assumptions, aliasing } = inspection;
  const reads = shifted.flatMap((effects) => effects.reads);
  for (const write of writes) {
    for (const read of reads) {
      const answer = aliasing.clash(write, read);
      if (answer === "yes" || (answer === "unknown" && write.kind === "property"))
        refuse(`${quoted(write.at)} changes ${quoted(spellingOf(read))}, which the rewrite would read at another moment`);
      if (read.isInHelper && answer !== "no")
        assumptions.add(
          {
            kind: "leaves",
            of: write.isInHelper ? write.at : read.at,
            what: [write.isInHelper ? spellingOf(read) : write.target],
            isUnread: !write.isInHelper,
          },
          answer === "unlikely",
        );
      else inspection.assumeApart(answer, write, read.target);
    }
  }
  const exposed = reads.filter((read) => isExposed(inspection, read)).map(spellingOf);
  for (const callee of exposed.length > 0 ? [...unknownCalls, ...presumedCalls] : [])
    assumptions.add({ kind: "leaves", of: callee, what: exposed }, presumedCalls.includes(callee));
}
