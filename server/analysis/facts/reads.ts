import { ts } from "ts-morph";
import { isAccess, isCalled, unwrap, withWrappers } from "../syntax";
import { CHANGING_METHODS, READING_METHODS } from "./built-ins";

const NO_NODES: ReadonlySet<ts.Node> = new Set();

/** `a.b.c`, `a.b` and `a`, as far as the first node that has been `replaced`. */
export function prefixesOf(path: ts.Expression, replaced: ReadonlySet<ts.Node> = NO_NODES): ts.Expression[] {
  const node = unwrap(path);
  if (replaced.has(path) || replaced.has(node)) return [];
  return isAccess(node) ? [node, ...prefixesOf(node.expression, replaced)] : [node];
}

/** The parts of a path whose items or size it reads. */
export function collectionsReadBy(read: ts.Expression, replaced: ReadonlySet<ts.Node>): ts.Expression[] {
  const isMethod = (node: ts.PropertyAccessExpression): boolean =>
    isCalled(node) && (READING_METHODS.has(node.name.text) || CHANGING_METHODS.has(node.name.text));
  const looksInside = (node: ts.Expression): boolean =>
    ts.isElementAccessExpression(node) ||
    (ts.isPropertyAccessExpression(node) && (/^(length|size)$/.test(node.name.text) || isMethod(node)));
  const { parent } = withWrappers(read);
  const isWalked = ts.isSpreadElement(parent) || ts.isForOfStatement(parent);
  return [
    ...(isWalked ? [read] : []),
    ...prefixesOf(read, replaced)
      .filter(looksInside)
      .map((node) => (node as ts.ElementAccessExpression).expression),
  ];
}
