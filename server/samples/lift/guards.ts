import { ts } from "ts-morph";
import { alwaysLeaves } from "../../analysis/jumps";
import { isFunction, negatedOperand, operandsOf, siblingsOf, unwrap } from "../../analysis/syntax";

/** A test whose outcome is known wherever the region is reached. */
export interface Guard {
  readonly test: ts.Expression;
  readonly holds: boolean;
}

/** From the `if` statements and loops around `place`, and the early exits before it. */
export function guardsBefore(place: ts.Node): Guard[] {
  const guards: Guard[] = [];
  for (let node = place; !isFunction(node) && !ts.isSourceFile(node); node = node.parent) {
    const { parent } = node;
    if (ts.isIfStatement(parent)) guards.push(...parts(parent.expression, node === parent.thenStatement));
    else if (ts.isWhileStatement(parent)) guards.push(...parts(parent.expression, true));
    else if (ts.isForStatement(parent) && parent.condition) guards.push(...parts(parent.condition, true));
    const { list, at } = ts.isStatement(node) ? siblingsOf(node) : { list: [], at: 0 };
    for (const earlier of list.slice(0, at)) {
      for (
        let arm: ts.Statement | undefined = earlier;
        arm && ts.isIfStatement(arm) && alwaysLeaves(arm.thenStatement);
        arm = arm.elseStatement
      ) {
        guards.push(...parts(arm.expression, false));
      }
    }
  }
  return guards;
}

function parts(test: ts.Expression, holds: boolean): Guard[] {
  const negated = negatedOperand(test);
  if (negated) return parts(negated, !holds);
  const operands = operandsOf(test, holds ? ts.SyntaxKind.AmpersandAmpersandToken : ts.SyntaxKind.BarBarToken);
  return operands.length > 1 ? operands.flatMap((operand) => parts(operand, holds)) : [{ test: unwrap(test), holds }];
}
