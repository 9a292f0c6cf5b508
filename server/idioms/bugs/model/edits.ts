import { ts } from "ts-morph";
import { occurrencesOf } from "../../../analysis/file-index";
import type { Loop } from "../../../analysis/loop";
import { allows } from "../../../analysis/project/language-level";
import { isReference, lookUp } from "../../../analysis/scope";
import { enclosingFunction, isAccess } from "../../../analysis/syntax";
import type { Edit } from "../../bug";
import { spanOf } from "./wording";

export function replace(node: ts.Node, text: string): Edit {
  return { ...spanOf(node), text };
}

export function append(node: ts.Node, text: string): Edit {
  return { start: node.end, end: node.end, text };
}

/** Its text, in parentheses unless a property can be read from it as it stands. */
export function asOperand(node: ts.Expression): string {
  const isTight =
    ts.isIdentifier(node) ||
    isAccess(node) ||
    ts.isCallExpression(node) ||
    ts.isLiteralExpression(node) ||
    ts.isParenthesizedExpression(node) ||
    ts.isNonNullExpression(node) ||
    ts.isArrayLiteralExpression(node);
  return isTight ? node.getText() : `(${node.getText()})`;
}

/** Its text, fit to stand beside `&&`. */
export function asConjunct(node: ts.Expression): string {
  const isLoose =
    ts.isConditionalExpression(node) || (ts.isBinaryExpression(node) && /^(\|\||\?\?|=|,)$/.test(node.operatorToken.getText()));
  return isLoose ? `(${node.getText()})` : node.getText();
}

/** The node's text with some of its parts in other words. */
export function textWith(node: ts.Node, parts: readonly ts.Node[], text: string): string {
  const start = node.getStart();
  return parts.reduceRight(
    (all, part) => all.slice(0, part.getStart() - start) + text + all.slice(part.end - start),
    node.getText(),
  );
}

export function declaring(loop: Loop, keyword: "const" | "let", name: string, value: string): string {
  const keepsToVar = /^for\s*\(\s*var\b/.test(loop.node.getText()) || !allows(loop.unit, "ES2015 syntax");
  return `${keepsToVar ? "var" : keyword} ${name} = ${value}`;
}

/** A name that nothing in the loop's function has. */
export function freshName(loop: Loop, wanted: string): string {
  const isTaken = (name: string): boolean =>
    !!lookUp(name, loop.bodyNode) ||
    occurrencesOf(name, enclosingFunction(loop.node)).some((id) => isReference(id) || ts.isVariableDeclaration(id.parent));
  let name = wanted;
  for (let count = 2; isTaken(name); count++) name = `${wanted}${count}`;
  return name;
}

/** The statement that new ones can stand beside. A `forEach` inside an expression has none. */
export function anchorOf({ node }: Loop): ts.Statement | undefined {
  if (!ts.isStatement(node))
    return ts.isAwaitExpression(node.parent) && ts.isExpressionStatement(node.parent.parent) ? node.parent.parent : undefined;
  return ts.isLabeledStatement(node.parent) ? node.parent : node;
}
