import { ts } from "ts-morph";
import type { Span } from "../../analysis/source-unit";
import { booleanOf, quoted, walk } from "../../analysis/syntax";
import { spanIn } from "../../samples/lift/body";
import { squeezed } from "../../samples/lift/names";
import type { Rewritten } from "./region";

/** A test in the loop, by its place in the region's text. */
export interface BranchPoint extends Span {
  readonly neverTrue: string;
  readonly neverFalse: string;
}

/** The tests that have to go both ways. One in a statement that the rewrite keeps word for word, in a loop of its own, is not in question. */
export function branchPointsOf(region: Rewritten, loop: Span): BranchPoint[] {
  const points: BranchPoint[] = [];
  const rewritten = squeezed(region.after);
  for (const statement of region.statements.filter(({ pos, end }) => pos < loop.end && end > loop.start)) {
    walk(statement, (node) => {
      const test = ts.isIfStatement(node) ? node.expression : ts.isConditionalExpression(node) ? node.condition : undefined;
      if (!test || booleanOf(test) !== undefined) return true;
      if (rewritten.includes(squeezed(node.getText()))) return false;
      points.push({
        ...spanIn(region, test),
        neverTrue: `${quoted(test)} was never true`,
        neverFalse: `${quoted(test)} was never false`,
      });
      return true;
    });
  }
  return points;
}
