import { ts } from "ts-morph";
import { implied } from "./implied";
import type { Loop } from "./loop";
import { bindingOf, isGlobal } from "./scope";
import { type Step, stepsOf } from "./steps";
import { binaryOf, itemsOfLiteral, methodCall, numberOf, unwrap } from "./syntax";
import { constantBeside, sumOf } from "./terms";
import { kindOf, typeOf } from "./types/type-of";
import { mayBe } from "./types/value-type";

const { factory } = ts;

type IsOriginal = (node: ts.Expression) => boolean;

/**
 * Reads a changed copy as the changes: `[...list, x]` is an append, and `{ ...table, [key]: v }` a store. That is the same
 * only where the copy takes the place of an original that nothing else holds.
 */
export function changesIn(loop: Loop, copy: ts.Expression, isOriginal: IsOriginal): Step[] | undefined {
  const node = unwrap(copy);
  if (isOriginal(node)) return [];
  const sum = binaryOf(node, ts.SyntaxKind.PlusToken);
  if (sum && isOriginal(sum.left) && numberOf(loop.seedOf(sum.left)?.value) !== undefined)
    return [
      {
        kind: "add",
        node: implied(factory.createAssignment(sum.left, sum), sum),
        target: sum.left,
        value: sum.right,
        by: numberOf(sum.right),
      },
    ];
  if (ts.isArrayLiteralExpression(node)) {
    const [head, ...added] = node.elements;
    return head && ts.isSpreadElement(head) ? additions(loop, head.expression, added, isOriginal) : undefined;
  }
  if (ts.isObjectLiteralExpression(node)) {
    const [head, ...fields] = node.properties;
    return head && ts.isSpreadAssignment(head) && isOriginal(head.expression) ? stores(head.expression, fields) : undefined;
  }
  const call = methodCall(node);
  if (!call || ts.isOptionalChain(call.node)) return undefined;
  if (call.name === "concat") {
    const added = call.args.map((argument) => concatenated(loop, argument));
    return added.every(Boolean) ? additions(loop, call.receiver, added.flat() as ts.Expression[], isOriginal) : undefined;
  }
  if (call.name === "assign" && isGlobal(call.receiver, "Object")) {
    const [into, from, ...others] = call.args;
    const isPlain = into && from && others.length === 0 && isOriginal(into) && ts.isObjectLiteralExpression(from);
    return isPlain ? stores(into, from.properties) : undefined;
  }
  // `set` and `add` give their receiver back.
  return /^(set|add)$/.test(call.name) && isOriginal(call.receiver) && /^(map|set)$/.test(seededKind(loop, call.receiver))
    ? stepsOf(node)
    : undefined;
}

function seededKind(loop: Loop, variable: ts.Expression): string {
  const value = loop.seedOf(variable)?.value;
  return value ? kindOf(loop.unit, value) : "unknown";
}

/** What `concat` adds for one argument, as the items of a literal. It takes a type to tell a list from an item. */
export function concatenated(loop: Loop, argument: ts.Expression): readonly ts.Expression[] | undefined {
  const items = itemsOfLiteral(argument);
  if (items || ts.isSpreadElement(argument)) return items;
  if (kindOf(loop.unit, argument) === "array") return [implied(factory.createSpreadElement(argument), argument)];
  return mayBe(typeOf(loop.unit, argument), ["array"]) === "no" ? [argument] : undefined;
}

function additions(loop: Loop, kept: ts.Expression, added: readonly ts.Expression[], isOriginal: IsOriginal): Step[] | undefined {
  const [only] = added;
  if (!only || added.some(ts.isOmittedExpression)) return undefined;
  const isOne = added.length === 1 && !ts.isSpreadElement(only);
  const written = only.parent;
  if (isOriginal(kept)) return impliedPush(kept, added, written);
  const list = allButLastOf(loop, kept);
  if (!list || !isOne || !isOriginal(list)) return undefined;
  const last = factory.createSubtract(factory.createPropertyAccessExpression(list, "length"), factory.createNumericLiteral(1));
  return stepsOf(implied(factory.createAssignment(factory.createElementAccessExpression(list, last), only), written));
}

/** The steps of `list.push(…values)`, for code that says so in other words. */
export function impliedPush(list: ts.Expression, values: readonly ts.Expression[], written: ts.Node): Step[] {
  return stepsOf(
    implied(factory.createCallExpression(factory.createPropertyAccessExpression(list, "push"), [], values), written),
  );
}

/** The `list` of `list.slice(0, -1)`. */
function allButLastOf(loop: Loop, expression: ts.Expression): ts.Expression | undefined {
  const slice = methodCall(loop.resolve(expression), "slice");
  const [from, to] = slice?.args ?? [];
  if (!slice || numberOf(from) !== 0 || !to) return undefined;
  return (numberOf(to) ?? constantBeside(sumOf(to, loop), { [`${loop.key(slice.receiver)}.length`]: 1 })) === -1
    ? slice.receiver
    : undefined;
}

function stores(owner: ts.Expression, fields: readonly ts.ObjectLiteralElementLike[]): Step[] | undefined {
  const steps: Step[] = [];
  for (const field of fields) {
    const value = ts.isPropertyAssignment(field) ? field.initializer : ts.isShorthandPropertyAssignment(field) && field.name;
    const { name } = field;
    if (!value || !name || !(ts.isComputedPropertyName(name) || ts.isIdentifier(name))) return undefined;
    const slot = ts.isIdentifier(name)
      ? factory.createPropertyAccessExpression(owner, name.text)
      : factory.createElementAccessExpression(owner, name.expression);
    steps.push(...stepsOf(implied(factory.createAssignment(slot, value), field)));
  }
  return steps;
}

/** `list = [...list, x]` and `list = list.concat([x])` as the append that they are. */
export function asAppend(loop: Loop, step: Step): Step {
  const variable = step.kind === "assign" && !ts.isObjectLiteralExpression(step.value) ? bindingOf(step.target) : undefined;
  if (!variable || step.kind !== "assign") return step;
  const [change, ...others] = changesIn(loop, step.value, (node) => bindingOf(node) === variable) ?? [];
  return change?.kind === "append" && others.length === 0 ? { ...change, node: step.node, isCopy: true } : step;
}
