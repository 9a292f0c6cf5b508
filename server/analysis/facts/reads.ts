import { ts } from "ts-morph";
import { isAccess, methodCall, stringOf, unwrap, withWrappers } from "../syntax";
import { CHANGING_METHODS, READING_METHODS } from "./built-ins";
import type { Write } from "./effects";

const NO_NODES: ReadonlySet<ts.Node> = new Set();

/** `a.b.c`, `a.b` and `a`, as far as the first node that has been `replaced`. */
export function prefixesOf(path: ts.Expression, replaced: ReadonlySet<ts.Node> = NO_NODES): ts.Expression[] {
  const node = unwrap(path);
  if (replaced.has(path) || replaced.has(node)) return [];
  return isAccess(node) ? [node, ...prefixesOf(node.expression, replaced)] : [node];
}

export function isCallee(read: ts.Expression): boolean {
  return isAccess(read) && ts.isCallExpression(read.parent) && read.parent.expression === read;
}

/** The parts of a path whose items or size it reads. */
export function collectionsReadBy(read: ts.Expression, replaced: ReadonlySet<ts.Node>): ts.Expression[] {
  const isMethod = (node: ts.PropertyAccessExpression): boolean =>
    isCallee(node) && (READING_METHODS.has(node.name.text) || CHANGING_METHODS.has(node.name.text));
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

/** The owners along a path whose next step the write could replace by another spelling: `a[key]` may be `a.b`. */
export function ownersBySubscript({ kind, property, subscript, at }: Write, prefixes: readonly ts.Expression[]): ts.Expression[] {
  const mayBeNamed = (key: ts.Expression, name: string | undefined): boolean =>
    (stringOf(key) ?? name) === name && !ts.isNumericLiteral(key);
  const isHit = (step: ts.PropertyAccessExpression | ts.ElementAccessExpression): boolean => {
    if (ts.isElementAccessExpression(step))
      return kind === "contents" || (kind === "property" && mayBeNamed(step.argumentExpression, property));
    return kind === "contents" && (subscript ? mayBeNamed(subscript, step.name.text) : !!methodCall(at, "assign"));
  };
  return prefixes
    .filter(isAccess)
    .filter(isHit)
    .map((step) => step.expression);
}
