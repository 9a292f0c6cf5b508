import { ts } from "ts-morph";
import { targetOfJump } from "../../analysis/jumps";
import { contains, enclosingFunction, quoted } from "../../analysis/syntax";
import { refuse } from "../../idioms/plan/draft";
import type { Inspection } from "./inspection";

/** Hazards: jumps, and what means something else inside a callback. */
export function checkJumps({ survey, loop }: Inspection): void {
  const homes = [loop.bodyNode, ...loop.helpers.map(({ body }) => body)].map(enclosingFunction);
  for (const piece of survey.pieces) {
    survey.walk(piece, (node) => {
      const awaits = ts.isAwaitExpression(node) || (ts.isForOfStatement(node) && node.awaitModifier);
      const waits = (awaits && !piece.callback?.isAsync) || ts.isYieldExpression(node);
      if (piece.callback && (waits || ts.isReturnStatement(node)) && homes.includes(enclosingFunction(node)))
        refuse(`${quoted(node)} cannot move into a callback`);
      const target = ts.isBreakOrContinueStatement(node) ? targetOfJump(node) : undefined;
      if (!target || (target !== loop.node && contains(loop.node, target))) return;
      if (piece.callback ?? (target === loop.node ? !piece.isInLoop : piece.isInLoop && !(node as ts.BreakStatement).label))
        refuse(`${quoted(node)} would have no loop to leave`);
    });
  }
}
