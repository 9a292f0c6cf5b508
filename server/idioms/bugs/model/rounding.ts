import { ts } from "ts-morph";
import type { Loop } from "../../../analysis/loop";
import { bindingOf, isGlobal, referencesOf } from "../../../analysis/scope";
import {
  binaryOf,
  contains,
  enclosingFunction,
  findAll,
  methodCall,
  numberOf,
  ownerOf,
  someNode,
  unwrap,
} from "../../../analysis/syntax";
import { comparisonAbout } from "../../../analysis/terms";
import { kindOf } from "../../../analysis/types/type-of";
import type { Edit } from "../../bug";
import { copiedBy } from "../../removal/model/by-copy-index";
import { isEndThoughtOf } from "../../runs/model/losing";
import { replace } from "./edits";
import { dependsOn, firstValueAt, isSame, resolved, uses } from "./values";

/** `Math.floor(total / size)` as the number of a loop's batches. */
export interface RoundedCount {
  readonly node: ts.Expression;
  readonly total: ts.Expression;
  readonly size: ts.Expression;
  readonly roundedUp: Edit;
}

/** The count of a loop that takes one batch a pass, if nothing sees to the items that are left. */
export function roundedDownCount(loop: Loop): RoundedCount | undefined {
  const { node, bodyNode: body } = loop;
  const isIndex = (side: ts.Expression): boolean => uses((node as ts.ForStatement).incrementor, bindingOf(side));
  const test = ts.isForStatement(node) && node.condition ? comparisonAbout(node.condition, isIndex) : undefined;
  const index = bindingOf(test?.left);
  const count = index && roundedDown(resolved(test!.right));
  const start = numberOf(index && firstValueAt(index, test!.left));
  if (!count || start !== (test!.relation === "<" ? 0 : test!.relation === "<=" ? 1 : undefined)) return undefined;
  const list = ownerOf(resolved(count.total), "length");
  const byIndexAndSize = (code: ts.Node): boolean =>
    dependsOn(code, body, (part) => bindingOf(part) === index) && dependsOn(code, body, (part) => isSame(part, count.size));
  const takesBatch = findAll(body, ts.isCallExpression).some((each) => {
    const call = methodCall(each);
    if (!list) return ts.isAwaitExpression(each.parent) && byIndexAndSize(each);
    if (!call || call.args.length !== 2 || !(isSame(call.receiver, list) || isSame(copiedBy(resolved(call.receiver)), list)))
      return false;
    const isLeftAlone =
      !loop.following.some((statement) => uses(statement, bindingOf(call.receiver))) &&
      bindingOf(call.receiver)?.kind !== "parameter";
    if (call.name === "splice")
      return !!bindingOf(call.receiver) && isLeftAlone && numberOf(call.args[0]) === 0 && isSame(call.args[1], count.size);
    return call.name === "slice" && byIndexAndSize(call.args[0]!) && !isReadAsRecord(each);
  });
  const variable = bindingOf(test!.right);
  const isReported = (id: ts.Node): boolean => ts.isTemplateSpan(id.parent);
  const isUsedElsewhere =
    !!variable && referencesOf(variable).some((id) => !contains((node as ts.ForStatement).condition!, id) && !isReported(id));
  const owner = enclosingFunction(node);
  const seesRest = (part: ts.Node): boolean =>
    isSame(binaryOf(part, ts.SyntaxKind.PercentToken)?.right, count.size) ||
    (isSame(binaryOf(part, ts.SyntaxKind.SlashToken)?.right, count.size) && !contains(count.node, part)) ||
    (part.pos >= node.end &&
      (uses(ts.isIdentifier(part) ? part : undefined, index) || (!!list && isSame(methodCall(part, "slice")?.receiver, list))));
  const isSizeDerived = !!list && dependsOn(count.size, owner, (part) => isSame(ownerOf(part, "length"), list));
  if (!takesBatch || isUsedElsewhere || isSizeDerived || someNode(owner, seesRest) || isEndThoughtOf(loop, list ?? count.total))
    return undefined;
  return list && kindOf(loop.unit, list) === "typed-array" ? undefined : count;
}

function isReadAsRecord({ parent }: ts.Node): boolean {
  return ts.isVariableDeclaration(parent) && ts.isArrayBindingPattern(parent.name);
}

function roundedDown(node: ts.Expression): RoundedCount | undefined {
  const call = methodCall(node);
  const byMath = call && isGlobal(call.receiver, "Math") && /^(floor|trunc|round)$/.test(call.name) ? call.args[0] : undefined;
  const byParsing = ts.isCallExpression(node) && isGlobal(node.expression, "parseInt") ? node.arguments[0] : undefined;
  const byBits =
    binaryOf(node, ts.SyntaxKind.BarToken)?.left ??
    (node.getText().startsWith("~~")
      ? ((node as ts.PrefixUnaryExpression).operand as ts.PrefixUnaryExpression)?.operand
      : undefined);
  const division = binaryOf(byMath ?? byParsing ?? byBits, ts.SyntaxKind.SlashToken);
  // `(n + size - 1) / size` rounds up.
  if (!division || ts.isBinaryExpression(resolved(division.left))) return undefined;
  const roundedUp = byMath
    ? replace((unwrap(call!.node.expression) as ts.PropertyAccessExpression).name, "ceil")
    : replace(node, `Math.ceil(${division.getText()})`);
  return { node, total: division.left, size: division.right, roundedUp };
}
