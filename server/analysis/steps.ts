import { ts } from "ts-morph";
import { type Binding, bindingOf } from "./scope";
import { binaryOf, isAssignment, isIncrement, isPath, methodCall, numberOf, unwrap } from "./syntax";
import { keyOf } from "./terms";

interface Origin {
  /** The statement, declaration or expression that this step stands for. */
  readonly node: ts.Node;
}

export interface Declare extends Origin {
  readonly kind: "declare";
  readonly node: ts.VariableDeclaration;
}

export interface Assign extends Origin {
  readonly kind: "assign";
  readonly target: ts.Expression;
  readonly value: ts.Expression;
}

/** `n++`, `n -= 1`, `total += x` and `total = total + x`. */
export interface Add extends Origin {
  readonly kind: "add";
  readonly target: ts.Expression;
  readonly value?: ts.Expression;
  /** The amount, if it is a literal. */
  readonly by?: number;
}

/** `list.push(x)`, `list[list.length] = x` and `list[n++] = x`. */
export interface Append extends Origin {
  readonly kind: "append";
  readonly target: ts.Expression;
  readonly value: ts.Expression;
  /** The variable that tracks the end of the list, and how far it stands below the length: 1 for `list[++n] = x`. */
  readonly counter?: { readonly binding: Binding; readonly lag: 0 | 1 };
  /** The variable gets a longer copy, so whatever else holds the list does not see the new item. */
  readonly isCopy?: boolean;
}

export interface Yield extends Origin {
  readonly kind: "yield";
  readonly value: ts.Expression;
}

export interface Work extends Origin {
  readonly kind: "work";
  readonly expression?: ts.Expression;
}

/** One effect of a loop's body, the same however it is spelled. */
export type Step = Declare | Assign | Add | Append | Yield | Work;

export function stepsOf(expression: ts.Expression, origin: ts.Node = expression): Step[] {
  const node = unwrap(expression);
  const comma = binaryOf(node, ts.SyntaxKind.CommaToken);
  if (comma) return [...stepsOf(comma.left), ...stepsOf(comma.right)];
  const push = methodCall(node, "push");
  if (push && !ts.isOptionalChain(push.node) && push.args.length === 1 && !ts.isSpreadElement(push.args[0]!)) {
    const inner = binaryOf(push.args[0], ts.SyntaxKind.EqualsToken);
    if (!inner || !bindingOf(inner.left)) return [{ kind: "append", node: origin, target: push.receiver, value: push.args[0]! }];
    return [...stepsOf(inner), { kind: "append", node: origin, target: push.receiver, value: inner.left }];
  }
  const chained = binaryOf(node, ts.SyntaxKind.EqualsToken);
  const inner = chained && binaryOf(chained.right, ts.SyntaxKind.EqualsToken);
  if (inner && bindingOf(inner.left) && bindingOf(chained.left) && isPath(inner.right)) {
    return [...stepsOf(inner), { kind: "assign", node: origin, target: chained.left, value: inner.right }];
  }
  return [stepOf(node, origin)];
}

function stepOf(node: ts.Expression, origin: ts.Node): Step {
  if (isIncrement(node))
    return { kind: "add", node: origin, target: node.operand, by: node.operator === ts.SyntaxKind.PlusPlusToken ? 1 : -1 };
  if (ts.isYieldExpression(node) && node.expression && !node.asteriskToken)
    return { kind: "yield", node: origin, value: node.expression };
  const step = isAssignment(node) ? assignmentStep(node, origin) : undefined;
  return step ?? { kind: "work", node: origin, expression: node };
}

function assignmentStep({ left: target, operatorToken, right: value }: ts.BinaryExpression, node: ts.Node): Step | undefined {
  const amount = numberOf(value);
  if (operatorToken.kind === ts.SyntaxKind.PlusEqualsToken) return { kind: "add", node, target, value, by: amount };
  if (operatorToken.kind === ts.SyntaxKind.MinusEqualsToken)
    return amount === undefined ? undefined : { kind: "add", node, target, by: -amount };
  if (operatorToken.kind !== ts.SyntaxKind.EqualsToken) return undefined;
  const plus = binaryOf(value, ts.SyntaxKind.PlusToken);
  if (plus && keyOf(plus.left) === keyOf(target))
    return { kind: "add", node, target, value: plus.right, by: numberOf(plus.right) };
  const minus = binaryOf(value, ts.SyntaxKind.MinusToken);
  const less = minus && keyOf(minus.left) === keyOf(target) ? numberOf(minus.right) : undefined;
  if (less !== undefined) return { kind: "add", node, target, by: -less };
  return appendByIndex(unwrap(target), value, node) ?? { kind: "assign", node, target, value };
}

function appendByIndex(slot: ts.Expression, value: ts.Expression, node: ts.Node): Append | undefined {
  if (!ts.isElementAccessExpression(slot)) return undefined;
  const position = unwrap(slot.argumentExpression);
  if (keyOf(position) === `${keyOf(slot.expression)}.length`) return { kind: "append", node, target: slot.expression, value };
  const binding =
    isIncrement(position) && position.operator === ts.SyntaxKind.PlusPlusToken ? bindingOf(position.operand) : undefined;
  return (
    binding && {
      kind: "append",
      node,
      target: slot.expression,
      value,
      counter: { binding, lag: ts.isPrefixUnaryExpression(position) ? 1 : 0 },
    }
  );
}

/** `list[n] = x; n++` and `n++; list[n] = x` as the one append that they are. */
export function fuseAppend(first: Step, second: Step): Append | undefined {
  const [store, count] = first.kind === "assign" ? [first, second] : [second, first];
  if (store.kind !== "assign" || count.kind !== "add" || count.by !== 1) return undefined;
  const slot = unwrap(store.target);
  const binding = bindingOf(count.target);
  if (!binding || !ts.isElementAccessExpression(slot) || bindingOf(slot.argumentExpression) !== binding) return undefined;
  return {
    kind: "append",
    node: store.node,
    target: slot.expression,
    value: store.value,
    counter: { binding, lag: store === first ? 0 : 1 },
  };
}

/** The variable or property that a step changes, if it says so. */
export function targetOf(step: Step): ts.Expression | undefined {
  return "target" in step ? step.target : undefined;
}

/** The expression of a step that is nothing more specific, such as a call. */
export function workOf(step: Step | undefined): ts.Expression | undefined {
  return step?.kind === "work" ? step.expression : undefined;
}
