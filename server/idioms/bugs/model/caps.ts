import { ts } from "ts-morph";
import { alwaysLeaves } from "../../../analysis/jumps";
import type { Loop } from "../../../analysis/loop";
import { bindingOf, constantValueOf, referencesOf } from "../../../analysis/scope";
import { stepsOf } from "../../../analysis/steps";
import {
  binaryOf,
  contains,
  findAll,
  isEmptyList,
  methodCall,
  operandsOf,
  ownerOf,
  siblingsOf,
  unwrap,
} from "../../../analysis/syntax";
import { comparisonAbout } from "../../../analysis/terms";
import { exitsOf, innerLoopAround, runsIn, statementOf } from "./guards";
import { firstValueAt, isSame, uses } from "./values";

/** A loop that fills a new list, and stops when that has reached a size. */
export interface Cap {
  readonly list: ts.Expression;
  readonly size: ts.Expression;
  readonly test: ts.Expression;
  /** The `if` that leaves the loop. Absent if the test stands in the header. */
  readonly check?: ts.IfStatement;
  /** The statement just above the check that gives its test a name. */
  readonly naming?: ts.Statement;
  /** The statements that add to the list and count that, in order. */
  readonly adding: readonly ts.Statement[];
  readonly addsMany: boolean;
  /** What holds the list's size: its length, or a counter. */
  isSize(node: ts.Expression): boolean;
}

export function capOf(loop: Loop): Cap | undefined {
  const { node, bodyNode: body } = loop;
  const adds = findAll(body, ts.isExpression).flatMap((each) =>
    runsIn(each, body) && !innerLoopAround(each, body) ? (additionBy(each) ?? []) : [],
  );
  for (const { list, at, addsMany } of adds) {
    const add = statementOf(at);
    if (!isEmptyList(firstValueAt(bindingOf(list), node)) || adds.filter((other) => isSame(other.list, list)).length > 1)
      continue;
    const counting = siblingsOf(add).list.flatMap((statement) =>
      ts.isExpressionStatement(statement) && !addsMany
        ? stepsOf(statement.expression).flatMap((step) =>
            step.kind === "add" && step.by === 1 && statement !== add ? [{ statement, counter: step.target }] : [],
          )
        : [],
    );
    const countsItself = (side: ts.Expression): boolean =>
      ts.isPrefixUnaryExpression(side) &&
      side.operator === ts.SyntaxKind.PlusPlusToken &&
      !addsMany &&
      statementOf(side).parent === add.parent;
    const isSize = (side: ts.Expression): boolean =>
      countsItself(side) ||
      isSame(ownerOf(side, "length"), list) ||
      counting.some(({ counter }) => !!bindingOf(side) && bindingOf(side) === bindingOf(counter));
    const found = checkIn(loop, isSize) ?? testInHeader(loop, isSize);
    const counted = counting.filter(({ counter }) => uses(found?.test, bindingOf(counter))).map(({ statement }) => statement);
    if (found) return { ...found, list, addsMany, isSize, adding: [add, ...counted].sort((a, b) => a.pos - b.pos) };
  }
  return undefined;
}

function additionBy(node: ts.Expression): { list: ts.Expression; at: ts.Node; addsMany: boolean } | undefined {
  const push = ts.isCallExpression(node) ? methodCall(node, "push") : undefined;
  if (push) return { list: push.receiver, at: node, addsMany: push.args.some(ts.isSpreadElement) };
  const assignment = ts.isBinaryExpression(node) ? binaryOf(node, ts.SyntaxKind.EqualsToken) : undefined;
  const joins = assignment && (methodCall(assignment.right, "concat") || ts.isArrayLiteralExpression(assignment.right));
  return joins && uses(assignment.right, bindingOf(assignment.left))
    ? { list: assignment.left, at: node, addsMany: true }
    : undefined;
}

function checkIn({ bodyNode: body }: Loop, isSize: Cap["isSize"]): Pick<Cap, "size" | "test" | "check" | "naming"> | undefined {
  const exits = exitsOf(body);
  for (const check of findAll(body, ts.isIfStatement)) {
    const named = namedTestOf(check);
    const test = named?.test ?? check.expression;
    // `max && list.length >= max` is a cap that can be switched off.
    const parts = operandsOf(test, ts.SyntaxKind.AmpersandAmpersandToken);
    const comparison = comparisonAbout(parts.at(-1)!, isSize);
    const isOnlyCap =
      comparison && parts.slice(0, -1).every((part) => part.getText().startsWith(unwrap(comparison.right).getText()));
    const leaves =
      alwaysLeaves(check.thenStatement) &&
      exits.some((exit) => exit === check.thenStatement || exit.parent === check.thenStatement);
    if (isOnlyCap && leaves && !check.elseStatement && /^(>=|===)$/.test(comparison.relation))
      return { size: comparison.right, test, check, naming: named?.statement };
  }
  return undefined;
}

/** `const isFull = …; if (isFull)`, where nothing else uses the name. */
function namedTestOf(check: ts.IfStatement): { test: ts.Expression; statement: ts.Statement } | undefined {
  const variable = bindingOf(check.expression);
  const test = constantValueOf(variable);
  const { list, at } = siblingsOf(check);
  const statement = list[at - 1];
  const isAlone = statement && ts.isVariableStatement(statement) && statement.declarationList.declarations.length === 1;
  return test && isAlone && contains(statement, test) && referencesOf(variable!).length === 1 ? { test, statement } : undefined;
}

function testInHeader({ node }: Loop, isSize: Cap["isSize"]): Pick<Cap, "size" | "test"> | undefined {
  const tests = headerTestsOf(node);
  const test = tests.length > 1 ? tests.find((each) => comparisonAbout(each, isSize)?.relation === "<") : undefined;
  return test && { test, size: comparisonAbout(test, isSize)!.right };
}

export function headerTestsOf(node: ts.Node): ts.Expression[] {
  const condition = ts.isForStatement(node)
    ? node.condition
    : ts.isWhileStatement(node) || ts.isDoStatement(node)
      ? node.expression
      : undefined;
  return condition && condition.kind !== ts.SyntaxKind.TrueKeyword
    ? operandsOf(condition, ts.SyntaxKind.AmpersandAmpersandToken)
    : [];
}
