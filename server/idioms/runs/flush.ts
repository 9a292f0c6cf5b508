import { ts } from "ts-morph";
import { type Decide, flowOfStatements, specialise } from "../../analysis/flow";
import type { Loop } from "../../analysis/loop";
import { type Effect, isIdle, pathsOf } from "../../analysis/paths";
import { type Binding, bindingOf, constantValueOf, isExported, referencesOf } from "../../analysis/scope";
import { contains, isFunction, methodCall, siblingsOf, someNode, unwrap } from "../../analysis/syntax";
import type { Draft } from "../plan/draft";

/** The statements after a loop that do for the last group what the loop does for the others. */
export interface Flush {
  readonly statements: readonly ts.Statement[];
  /** It does nothing when there is no group. */
  readonly isGuarded: boolean;
}

export interface FlushQuestion {
  readonly work: readonly Effect[];
  readonly whenFull: Decide;
  readonly whenEmpty: Decide;
  /** Stands in for parts that are spelled differently in the loop and after it. */
  readonly special?: (node: ts.Expression) => string | undefined;
}

export function flushOf(loop: Loop, { work, whenFull, whenEmpty, special }: FlushQuestion): Flush | undefined {
  const keyOf = (node: ts.Node): string =>
    loop.key(node, (part) => {
      const binding = part.pos >= loop.node.end ? bindingOf(part) : undefined;
      const value =
        binding && loop.following.some((statement) => contains(statement, binding.declaration))
          ? constantValueOf(binding)
          : undefined;
      return value ? keyOf(value) : special?.(part);
    });
  const keyOfEffect = (effect: Effect): string =>
    effect.kind === "append"
      ? `${keyOf(effect.target)} << ${keyOf(effect.value)}`
      : keyOf(ts.isExpressionStatement(effect.node) ? effect.node.expression : effect.node);
  const wanted = work.map(keyOfEffect).join(";");
  for (let count = 1; count <= loop.following.length; count++) {
    const statements = loop.following.slice(0, count);
    const flow = flowOfStatements(loop, statements, (statement) => opensOn(statement, whenEmpty));
    const [path, ...others] = pathsOf(specialise(flow, whenFull)) ?? [];
    if (!path || others.length > 0 || path.end.kind !== "next" || path.effects.length > work.length) return undefined;
    if (path.effects.map(keyOfEffect).join(";") === wanted)
      return { statements, isGuarded: pathsOf(specialise(flow, whenEmpty))!.every(isIdle) };
  }
  return undefined;
}

/** Whether the statement is an `if` with a test, or a part of one, that has a known answer. */
export function opensOn(statement: ts.Statement, decide: Decide): boolean {
  const isDecided = (test: ts.Expression): boolean => {
    const node = unwrap(test);
    if (ts.isPrefixUnaryExpression(node)) return isDecided(node.operand);
    const isLogical = ts.isBinaryExpression(node) && /^(&&|\|\|)$/.test(node.operatorToken.getText());
    return isLogical ? isDecided(node.left) || isDecided(node.right) : decide(node) !== undefined;
  };
  return ts.isIfStatement(statement) && isDecided(statement.expression);
}

export function takeFlush(draft: Draft, { statements }: Flush): void {
  draft.consume(...statements);
  for (const statement of statements) draft.replaced.add(statement);
}

/** Whether nothing can see these variables once the loop has ended, so that what they hold is lost. */
export function areForgotten(loop: Loop, variables: readonly Binding[]): boolean {
  const isInLoop = (id: ts.Node): boolean =>
    contains(loop.node, id) && ts.findAncestor(id, isFunction) === ts.findAncestor(loop.bodyNode, isFunction);
  return variables.every((variable) => !isExported(variable) && referencesOf(variable).every(isInLoop));
}

/** Whether the code has seen to the last group in another way: by an extra item at the end, or a check that the length divides. */
export function mayEndOnPurpose(loop: Loop): boolean {
  const { collection } = loop.source!;
  const made = unwrap(constantValueOf(bindingOf(collection)) ?? collection);
  if (
    ts.isArrayLiteralExpression(made) ||
    methodCall(made, "concat") ||
    ts.isBinaryExpression(made) ||
    ts.isTemplateExpression(made)
  )
    return true;
  const { list, at } = siblingsOf(loop.statement);
  const prepares = (node: ts.Node): boolean => {
    const remainder = ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PercentToken;
    return remainder || (ts.isCallExpression(node) && loop.isCollection(methodCall(node, "push")?.receiver));
  };
  return [...list.slice(Math.max(0, at - 10), at), ...loop.following].some((statement) => someNode(statement, prepares));
}
