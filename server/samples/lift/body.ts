import { ts } from "ts-morph";
import type { Span } from "../../analysis/source-unit";
import { isFunction, unwrap } from "../../analysis/syntax";
import type { Region } from "./region";

/** What runs once for each item: the body of the first loop in the span, or of the callback that a method is given. */
export function bodyIn({ statements }: Region, loop: Span): ts.Node | undefined {
  const find = (node: ts.Node): ts.Node | undefined => {
    if (node.end <= loop.start || node.pos >= loop.end) return undefined;
    const isWithin = node.getStart() >= loop.start && node.end <= loop.end;
    if (isWithin && ts.isIterationStatement(node, false)) return node.statement;
    const callback = isWithin && ts.isCallExpression(node) ? node.arguments.map(unwrap).find(isFunction) : undefined;
    return (callback as ts.FunctionLikeDeclaration | undefined)?.body ?? ts.forEachChild(node, find);
  };
  return statements.map(find).find(Boolean);
}

/** A node's place in the region's text. */
export function spanIn(region: Region, node: ts.Node): Span {
  return { start: node.getStart() - region.start, end: node.end - region.start };
}
