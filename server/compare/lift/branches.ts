import { ts } from "ts-morph";
import type { Span } from "../../analysis/source-unit";
import { booleanOf, quoted, walk } from "../../analysis/syntax";
import type { Region } from "./region";

/** A test in the loop, by its place in the region's text. */
export interface BranchPoint extends Span {
  readonly neverTrue: string;
  readonly neverFalse: string;
}

const squeezed = (code: string): string => code.replace(/\s+/g, "");

/** The tests that have to go both ways. One in a statement that the rewrite keeps word for word, in a loop of its own, is not in question. */
export function branchPointsOf(region: Region, loop: Span): BranchPoint[] {
  const points: BranchPoint[] = [];
  const rewritten = squeezed(region.after);
  for (const statement of region.statements.filter(({ pos, end }) => pos < loop.end && end > loop.start)) {
    walk(statement, (node) => {
      const test = ts.isIfStatement(node) ? node.expression : ts.isConditionalExpression(node) ? node.condition : undefined;
      if (!test || booleanOf(test) !== undefined) return true;
      if (rewritten.includes(squeezed(node.getText()))) return false;
      const span = { start: test.getStart() - region.start, end: test.end - region.start };
      points.push({ ...span, neverTrue: `${quoted(test)} was never true`, neverFalse: `${quoted(test)} was never false` });
      return true;
    });
  }
  return points;
}

/** Where the loop's body starts in the region's text. */
export function bodyStartOf(region: Region, loop: Span): number | undefined {
  let body: ts.Node | undefined;
  for (const statement of region.statements) {
    walk(statement, (node) => {
      if (body || node.getStart() < loop.start) return !body;
      if (ts.isIterationStatement(node, false)) body = node.statement;
      else if (ts.isCallExpression(node) && /forEach$/.test(node.expression.getText()))
        body = (node.arguments[0] as Partial<ts.ArrowFunction> | undefined)?.body;
      return true;
    });
  }
  return body && body.getStart() - region.start;
}
