import { ts } from "ts-morph";
import { changesIn } from "../../../analysis/copies";
import type { Loop } from "../../../analysis/loop";
import type { Path } from "../../../analysis/paths";
import { bindingOf } from "../../../analysis/scope";
import type { Step } from "../../../analysis/steps";
import { fieldsOfLiteral, isEmptyList, numberOf, unwrap } from "../../../analysis/syntax";

/** A property's name, or a position in a pair. */
export type Side = string | number;

/** What one way through a `reduce`'s callback adds to one of its lists. */
export interface Addition {
  readonly side: Side;
  readonly value: ts.Expression;
}

/** The two lists of a `reduce` that starts from `[[], []]` or `{ a: [], b: [] }`. */
export function sidesOf({ accumulator }: Loop): Side[] | undefined {
  const fields = accumulator?.value && fieldsOfLiteral(accumulator.value);
  return fields?.length === 2 && fields.every(([, value]) => isEmptyList(value)) ? fields.map(([side]) => side) : undefined;
}

/** `acc.high`, `acc[0]`, or a name in the accumulator's pattern. */
function sideAt(loop: Loop, expression: ts.Expression): Side | undefined {
  const node = unwrap(expression);
  const isAccumulator = (owner: ts.Expression): boolean => bindingOf(owner) === loop.accumulator!.binding;
  if (ts.isPropertyAccessExpression(node)) return isAccumulator(node.expression) ? node.name.text : undefined;
  if (ts.isElementAccessExpression(node)) return isAccumulator(node.expression) ? numberOf(node.argumentExpression) : undefined;
  const element = bindingOf(node)?.declaration;
  const [parameter] = (loop.bodyNode.parent as ts.ArrowFunction).parameters;
  if (!element || !ts.isBindingElement(element) || element.parent !== parameter!.name || element.dotDotDotToken) return undefined;
  return ts.isArrayBindingPattern(element.parent)
    ? element.parent.elements.indexOf(element)
    : (element.propertyName ?? element.name).getText();
}

/** The one thing that the path adds, by a push or by a longer copy, if it passes both lists on. */
export function additionOn(loop: Loop, sides: readonly Side[], { effects, end }: Path): Addition | undefined {
  const changesTo = (side: Side | undefined, copy: ts.Expression): Step[] | undefined =>
    side === undefined ? undefined : changesIn(loop, copy, (node) => sideAt(loop, node) === side);
  const rebuilt = end.kind === "next" ? [] : end.kind === "return" && end.value ? fieldsOfLiteral(end.value) : undefined;
  if (!rebuilt || (end.kind === "return" && rebuilt.map(([side]) => side).join() !== sides.join())) return undefined;
  const steps = [
    ...effects.map((effect) => (effect.kind === "assign" ? changesTo(sideAt(loop, effect.target), effect.value) : [effect])),
    ...rebuilt.map(([side, value]) => changesTo(side, value)),
  ].flat();
  const [step] = steps;
  if (steps.length !== 1 || step?.kind !== "append" || step.counter) return undefined;
  const side = sideAt(loop, step.target);
  return side !== undefined && sides.includes(side) ? { side, value: step.value } : undefined;
}
