import { ts } from "ts-morph";
import type { Loop } from "../../analysis/loop";
import { type Condition, negate } from "../../analysis/paths";
import { binaryOf, negatedOperand, numberOf, ownerOf, unwrap } from "../../analysis/syntax";
import { comparisonOf, isEquality, OPPOSITE } from "../../analysis/terms";
import { kindOf, typeOf } from "../../analysis/types/type-of";
import { choice, type Code, code, not } from "./code";
import type { Quoter } from "./quoter";

export function quoteCondition(quoter: Quoter, condition: Condition): Code {
  if (typeof condition === "boolean") return code`${String(condition)}`;
  const { loop } = quoter.view;
  if (condition.kind === "choice")
    return choice(quoter.expression(condition.test), quoteCondition(quoter, condition.yes), quoteCondition(quoter, condition.no));
  if (condition.kind === "test")
    return condition.isNegated ? quoteNegated(quoter, condition.test) : quoter.expression(withoutParentheses(condition.test));
  const opposite = negate(condition);
  if (awkwardness(loop, condition) > awkwardness(loop, opposite) + 1) return not(quoteCondition(quoter, opposite));
  return {
    kind: "logic",
    operator: condition.kind === "and" ? "&&" : "||",
    parts: condition.parts.map((part) => quoteCondition(quoter, part)),
  };
}

function withoutParentheses(test: ts.Expression): ts.Expression {
  return ts.isParenthesizedExpression(test) && ts.isBinaryExpression(test.expression) ? test.expression : test;
}

function quoteNegated(quoter: Quoter, test: ts.Expression): Code {
  const node = unwrap(test);
  const operator = oppositeOperator(quoter.view.loop, node);
  if (!operator || !ts.isBinaryExpression(node) || quoter.view.roles(node, quoter))
    return not(quoter.expression(withoutParentheses(test)));
  quoter.locals.noteUseOf(node);
  return quoter.quote(node, (part) => (part === node.operatorToken ? code`${operator}` : undefined));
}

/** `!(a > b)` is `a <= b` only where neither side can be NaN. */
export function oppositeOperator(loop: Loop, test: ts.Expression): string | undefined {
  const comparison = comparisonOf(test);
  if (!comparison) return undefined;
  const { left, right, relation, isLoose } = comparison;
  if (isEquality(comparison)) return isLoose ? OPPOSITE[relation].slice(0, 2) : OPPOSITE[relation];
  const isLength = (side: ts.Expression): boolean => {
    const owner = ownerOf(side, "length");
    return !!owner && !ts.isOptionalChain(unwrap(side)) && /^(array|string)$/.test(kindOf(loop.unit, owner));
  };
  if (relation === ">" && numberOf(right) === 0 && isLength(left)) return "===";
  const isWhole = (side: ts.Expression): boolean =>
    numberOf(side) !== undefined || isLength(side) || loop.indexOffsetOf(side) !== undefined;
  const isText = (side: ts.Expression): boolean => [...typeOf(loop.unit, side).kinds].join() === "string";
  return [left, right].every(isWhole) || (numberOf(right) === undefined && [left, right].every(isText))
    ? OPPOSITE[relation]
    : undefined;
}

/** How hard the negations in a condition make it to read. */
export function awkwardness(loop: Loop, condition: Condition): number {
  if (typeof condition === "boolean") return 0;
  if (condition.kind === "choice") return awkwardness(loop, condition.yes) + awkwardness(loop, condition.no);
  if (condition.kind !== "test") return condition.parts.reduce((total: number, part) => total + awkwardness(loop, part), 0);
  if (!condition.isNegated || oppositeOperator(loop, condition.test)) return 0;
  return ts.isBinaryExpression(unwrap(condition.test)) ? 1 : 0.25;
}

/** A test without the parts whose answers are known: its answer, if that leaves nothing. */
export function quoteTest(quoter: Quoter, test: ts.Expression): Code | boolean {
  const simpler = simplify(quoter, test);
  return simpler === undefined ? quoter.quote(test) : simpler;
}

function simplify(quoter: Quoter, test: ts.Expression): Code | boolean | undefined {
  const { decide, loop } = quoter.view;
  if (!decide) return undefined;
  const negated = negatedOperand(test);
  if (negated) {
    const inner = simplify(quoter, negated);
    return typeof inner === "boolean" ? !inner : inner && not(inner);
  }
  const or = binaryOf(test, ts.SyntaxKind.BarBarToken);
  const logical = or ?? binaryOf(test, ts.SyntaxKind.AmpersandAmpersandToken);
  if (!logical)
    return loop.localValue(test) && typeof simplify(quoter, loop.localValue(test)!) === "boolean"
      ? simplify(quoter, loop.localValue(test)!)
      : decide(test);
  const settles = !!or;
  const left = simplify(quoter, logical.left);
  if (left === settles) return settles;
  const right = simplify(quoter, logical.right);
  if (left === undefined && right === undefined) return undefined;
  if (typeof left === "boolean") return right ?? quoter.quote(withoutParentheses(logical.right));
  if (typeof right === "boolean") return right === settles ? settles : (left ?? quoter.quote(withoutParentheses(logical.left)));
  const parts = [left ?? quoter.quote(logical.left), right ?? quoter.quote(logical.right)];
  const operator = or ? "||" : "&&";
  return {
    kind: "logic",
    operator,
    parts: parts.flatMap((part) => (part.kind === "logic" && part.operator === operator ? part.parts : [part])),
  };
}
