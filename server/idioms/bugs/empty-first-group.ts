import { ts } from "ts-morph";
import type { Loop } from "../../analysis/loop";
import { bindingOf, referencesOf } from "../../analysis/scope";
import {
  binaryOf,
  enclosingFunction,
  findAll,
  isEmptyList,
  isPath,
  itemsOfLiteral,
  methodCall,
  nothingOf,
  numberOf,
  operandsOf,
  ownerOf,
  quoted,
  someNode,
} from "../../analysis/syntax";
import { comparisonOf, MIRRORED } from "../../analysis/terms";
import { kindOf } from "../../analysis/types/type-of";
import type { Repair } from "../bug";
import { allOf, anyOf, carriesState, shows } from "../marks";
import type { Rule } from "../rule";
import { buffersOf, isCarried, isEmpty } from "./model/buffers";
import { asConjunct, replace } from "./model/edits";
import { comparisonIn, type Guard, guardsOf, statementOf } from "./model/guards";
import { isTally } from "./model/left-over";
import { dependsOn, firstValueAt, isSame } from "./model/values";
import { type Walk, walkOf } from "./model/walk";
import { bugOnly, lineOf, placeAt } from "./model/wording";

export const emptyFirstGroup: Rule = {
  info: {
    id: "empty-first-group",
    family: "runs",
    title: "An empty first group",
    finds:
      "A loop that closes the open group when the next item does not fit or has another key, and does not ask whether the group holds anything.",
    why: "A first item that is over the limit by itself, or whose key differs from the start value, closes a group that is still empty.",
    safeWhen: "Never: the fix closes only a group that has items, which changes behaviour on purpose.",
    declines:
      "The loop tests the group, its weight or the index first, sees to oversized items by themselves or beforehand, or the result is filtered afterwards.",
    example: {
      code: `function example(weights: number[]) {
  const crates: number[][] = [];
  let crate: number[] = [];
  let load = 0;
  for (const weight of weights) {
    if (load + weight > 4) {
      crates.push(crate);
      crate = [];
      load = 0;
    }
    crate.push(weight);
    load += weight;
  }
  if (crate.length > 0) crates.push(crate);
  return crates;
}`,
      input: "[5, 1]",
      output: "[[5], [1]]",
    },
  },
  looksAt: allOf(shows(/\.push\(|yield/), shows(/\bif\b/), anyOf(carriesState, shows(/\+=/))),
  recognise(loop) {
    const walk = walkOf(loop);
    const closing = walk?.start === 0 ? (byFlush(loop) ?? byOpening(loop)) : undefined;
    if (!closing) return undefined;
    const { statement, group, isIn, output } = closing;
    const guards = guardsOf(statement, loop.bodyNode);
    const overflow = guards.find((guard) => overflows(walk!, guard, isIn));
    const cause = overflow ?? guards.find((guard) => differsFromStart(walk!, guard));
    if (
      !cause ||
      guards.some((guard) => guard !== cause && mayRuleOut(walk!, guard, isIn, !!overflow)) ||
      (overflow && limitsItems(walk!, overflow)) ||
      isCleanedUp(loop, output)
    )
      return undefined;
    const list = quoted(walk!.list);
    return bugOnly(`Gathers ${list} into groups, and closes one when ${quoted(cause.test)} ${cause.holds ? "holds" : "fails"}.`, {
      fault: `${lineOf(loop, statement)} can close the first group while it is still empty`,
      goesWrong: `If ${list} is \`[a]\`${overflow ? " and `a` alone is over the limit" : ""}, an empty group comes out before the one that holds \`a\`.`,
      related: [placeAt(loop, statement, "This runs even if the group is empty.")],
      repair: onlyWithItems(statement, group),
    });
  },
};

interface Closing {
  readonly statement: ts.Statement;
  /** The open group, as code. */
  readonly group: string;
  readonly output: ts.Expression | undefined;
  isIn(code: ts.Node): boolean;
}

/** `groups.push(group); group = []` */
function byFlush(loop: Loop): Closing | undefined {
  for (const { name, trigger, flush, helper, isIn } of buffersOf(loop)) {
    const [statement] = flush;
    if (
      trigger !== "starts" ||
      flush.length > 1 ||
      !ts.isExpressionStatement(statement!) ||
      !isEmpty(firstValueAt(bindingOf(name), loop.node))
    )
      continue;
    const { expression } = statement;
    const push = methodCall(expression, "push");
    // What an unseen function makes of an empty group is unknown, unless the last flush takes care to send none.
    const shunsEmpty = loop.following.some((each) => ts.isIfStatement(each) && isIn(each.expression) && isIn(each.thenStatement));
    const isHandedOn = helper
      ? !/\bif\b|&&|\?/.test(helper.getText())
      : push
        ? !push.args.some(ts.isSpreadElement)
        : ts.isYieldExpression(expression)
          ? !expression.asteriskToken
          : shunsEmpty;
    if (isHandedOn) return { statement, group: name.getText(), output: push?.receiver, isIn };
  }
  return undefined;
}

/** `groups = [[]]`, and `groups.push([])` for each further group. */
function byOpening(loop: Loop): Closing | undefined {
  for (const node of findAll(loop.bodyNode, ts.isCallExpression)) {
    const push = methodCall(node, "push");
    const variable = bindingOf(push?.receiver);
    const start = itemsOfLiteral(firstValueAt(variable, loop.node));
    if (start?.length !== 1 || !isEmptyList(start[0]) || !isEmptyList(push!.args[0])) continue;
    const isIn = (code: ts.Node): boolean => dependsOn(code, loop.bodyNode, (part) => bindingOf(part) === variable);
    return {
      statement: statementOf(node),
      group: `${variable!.name}[${variable!.name}.length - 1]`,
      output: push!.receiver,
      isIn,
    };
  }
  return undefined;
}

/** `load + weight > limit` or `weight > room`, perhaps beside a limit on the count. */
function overflows(walk: Walk, { test, holds }: Guard, isIn: Closing["isIn"]): boolean {
  const { loop, body } = walk;
  const hasJustGrown = (side: ts.Expression): boolean =>
    isTally(loop, side) &&
    findAll(body, ts.isBinaryExpression).some(
      (node) =>
        node.end <= test.pos &&
        binaryOf(node, ts.SyntaxKind.PlusEqualsToken) &&
        bindingOf(node.left) === bindingOf(side) &&
        walk.usesItem(node.right),
    );
  const isRoom = (side: ts.Expression): boolean =>
    isCarried(loop, side) &&
    findAll(body, ts.isBinaryExpression).some(
      (node) =>
        node.pos >= test.end &&
        binaryOf(node, ts.SyntaxKind.MinusEqualsToken) &&
        isSame(node.left, side) &&
        walk.usesItem(node.right),
    );
  const isSum = (side: ts.Expression): boolean =>
    hasJustGrown(side) ||
    (walk.usesItem(side) &&
      dependsOn(side, body, (node) => isTally(loop, node) || (ts.isIdentifier(node) && isIn(node))) &&
      dependsOn(side, body, (node) => ts.isTemplateExpression(node) || binaryOf(node, ts.SyntaxKind.PlusToken)));
  return operandsOf(test, holds ? ts.SyntaxKind.BarBarToken : ts.SyntaxKind.AmpersandAmpersandToken).some((part) => {
    const comparison = comparisonIn({ test: part, holds });
    if (!comparison) return false;
    const { left, right, relation } = comparison;
    if (isRoom(right) || isRoom(left))
      return isRoom(right) ? relation === ">" && walk.usesItem(left) : relation === "<" && walk.usesItem(right);
    return /^>/.test(isSum(left) ? relation : isSum(right) ? MIRRORED[relation] : "");
  });
}

/** `key !== current`, where `current` starts as nothing. */
function differsFromStart(walk: Walk, guard: Guard): boolean {
  const comparison = comparisonIn(guard);
  if (comparison?.relation !== "!==") return false;
  const [state, key] = isCarried(walk.loop, comparison.left)
    ? [comparison.left, comparison.right]
    : [comparison.right, comparison.left];
  const variable = isCarried(walk.loop, state) ? bindingOf(state) : undefined;
  const isUntouched =
    variable &&
    ts.isVariableDeclaration(variable.declaration) &&
    referencesOf(variable).every(({ pos }) => pos >= walk.loop.node.pos);
  return !!isUntouched && !!nothingOf((variable.declaration as ts.VariableDeclaration).initializer) && walk.usesItem(key);
}

/** A test of the loop's state may mean "not the first time", and one of the item's size may see to an oversized one. */
function mayRuleOut(walk: Walk, { test }: Guard, isIn: Closing["isIn"], isByWeight: boolean): boolean {
  const isState = (node: ts.Expression): boolean =>
    isCarried(walk.loop, node) || (!!walk.index && bindingOf(node) === walk.index && !ts.isElementAccessExpression(node.parent));
  const comparesSize = someNode(
    test,
    (node) =>
      /^[<>]/.test((ts.isBinaryExpression(node) && comparisonOf(node)?.relation) || "") &&
      numberOf((node as ts.BinaryExpression).right) !== 0,
  );
  return isIn(test) || dependsOn(test, walk.body, isState) || (isByWeight && comparesSize) || !walk.usesItem(test);
}

/** Other code above measures something against the same limit, so no item may be over it by itself. */
function limitsItems({ loop, list }: Walk, { test }: Guard): boolean {
  const sides = findAll(test, ts.isBinaryExpression).flatMap((node) => (comparisonOf(node) ? [node.left, node.right] : []));
  const limits = sides.filter((side) => isPath(side) && !isCarried(loop, side) && !ownerOf(side, "length"));
  const measures = (node: ts.Node): boolean => {
    const comparison = ts.isBinaryExpression(node) && node.end <= test.pos ? comparisonOf(node) : undefined;
    const parts = comparison
      ? [comparison.left, comparison.right]
      : node.end <= test.pos
        ? (methodCall(node, "min")?.args ?? [])
        : [];
    return (
      parts.some((part) => limits.some((limit) => isSame(part, limit))) &&
      !parts.some((part) => numberOf(part) !== undefined && !limits.some((limit) => isSame(part, limit)))
    );
  };
  return kindOf(loop.unit, list) === "string" || someNode(enclosingFunction(loop.node), measures);
}

function isCleanedUp({ node }: Loop, output: ts.Expression | undefined): boolean {
  const variable = bindingOf(output);
  const cleans = ({ parent }: ts.Node): boolean =>
    /^(filter|shift|slice|splice|flat|flatMap)$/.test(methodCall(parent.parent)?.name ?? "");
  return !!variable && referencesOf(variable).some((id) => id.pos >= node.end && cleans(id));
}

function onlyWithItems(statement: ts.Statement, group: string): Repair {
  const when = `${group}.length > 0`;
  const branch = statement.parent.parent;
  const onlyResets = (each: ts.Statement): boolean => each === statement || /^[\w$.]+ = (0|\[\]|""|'');?$/.test(each.getText());
  const isWhole =
    ts.isIfStatement(branch) &&
    !branch.elseStatement &&
    ts.isBlock(statement.parent) &&
    statement.parent.statements.every(onlyResets);
  return {
    title: "close only a group that has items",
    edits: [
      isWhole
        ? replace(branch.expression, `${when} && ${asConjunct(branch.expression)}`)
        : { place: "instead", statement, lines: [{ when, lines: [statement] }] },
    ],
  };
}
