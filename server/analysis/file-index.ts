import { ts } from "ts-morph";
import { oncePer } from "./once-per";
import { firstIndexWhere, isFunction, someNode, unwrap, walk } from "./syntax";

/** A loop statement, a `forEach` statement, or a call whose callback does a loop's job where it stands. */
export type LoopNode = ts.IterationStatement | ts.ExpressionStatement | ts.CallExpression;

const SMALL_SCOPE = 2000;

/** Every loop, outer ones first. The same pass gives the file its parent links. */
export const loopsOf = oncePer((file: ts.SourceFile): readonly LoopNode[] => {
  const loops: LoopNode[] = [];
  let parent: ts.Node = file;
  const link = (node: ts.Node): void => {
    (node as { parent: ts.Node }).parent = parent;
    if (node.kind <= ts.SyntaxKind.LastToken) return;
    if (isLoopNode(node)) loops.push(node);
    const outer = parent;
    parent = node;
    ts.forEachChild(node, link);
    parent = outer;
  };
  ts.forEachChild(file, link);
  return loops;
});

function isLoopNode(node: ts.Node): node is LoopNode {
  if (node.kind >= ts.SyntaxKind.DoStatement && node.kind <= ts.SyntaxKind.ForOfStatement) return true;
  if (ts.isExpressionStatement(node)) return methodNameOf(node.expression) === "forEach";
  switch (methodNameOf(node)) {
    case "forEach":
      return !ts.isExpressionStatement(node.parent);
    case "reduce":
      return fillsCollection(node as ts.CallExpression);
    case "filter":
      return looksAtNeighbour(node as ts.CallExpression) || remembersItems(node as ts.CallExpression);
    case "map":
    case "flatMap":
      return looksAtNeighbour(node as ts.CallExpression);
    default:
      return false;
  }
}

function methodNameOf(node: ts.Node): string | undefined {
  return ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression) ? node.expression.name.text : undefined;
}

/** A `reduce` to a number or a string is already the plain way to say it. */
function fillsCollection({ arguments: [, start] }: ts.CallExpression): boolean {
  const made = start && unwrap(start);
  return !!made && (ts.isArrayLiteralExpression(made) || ts.isObjectLiteralExpression(made) || ts.isNewExpression(made));
}

/** The callback has `seen.add(…)` in it. */
function remembersItems({ arguments: [callback] }: ts.CallExpression): boolean {
  return !!callback && someNode(callback, (node) => methodNameOf(node) === "add");
}

/** The callback has `list[i - 1]` or the like in it, `list[i]` while it walks a slice, or `list.indexOf(x) === i`. */
function looksAtNeighbour({ expression, arguments: [callback] }: ts.CallExpression): boolean {
  const index = callback && isFunction(callback) ? callback.parameters[1]?.name : undefined;
  if (!index || !ts.isIdentifier(index)) return false;
  const isIndex = (node: ts.Node): boolean => ts.isIdentifier(node) && node.text === index.text;
  const walksSlice = methodNameOf((expression as ts.PropertyAccessExpression).expression) === "slice";
  const isBesideIndex = (node: ts.Node): boolean =>
    ts.isBinaryExpression(node) ? isIndex(node.left) && ts.isNumericLiteral(node.right) : walksSlice && isIndex(node);
  const isSearch = (node: ts.Node): boolean => /^(indexOf|findIndex)$/.test(methodNameOf(node) ?? "");
  return someNode(callback!, (node) =>
    ts.isBinaryExpression(node)
      ? [node.left, node.right].some(isIndex) && [node.left, node.right].some(isSearch)
      : ts.isElementAccessExpression(node) && isBesideIndex(node.argumentExpression),
  );
}

/** The identifiers spelled `name` inside `scope`, property names included, in source order. */
export function occurrencesOf(name: string, scope: ts.Node): readonly ts.Identifier[] {
  // A small scope is quicker to index by itself than through the function around it.
  const container = scope.end - scope.pos < SMALL_SCOPE ? scope : (ts.findAncestor(scope, isFunction) ?? scope.getSourceFile());
  const all = namesIn(container).get(name) ?? [];
  if (container === scope) return all;
  return all.slice(
    firstIndexWhere(all, (id) => id.pos >= scope.pos),
    firstIndexWhere(all, (id) => id.pos >= scope.end),
  );
}

const namesIn = oncePer((container: ts.Node): Map<string, ts.Identifier[]> => {
  const names = new Map<string, ts.Identifier[]>();
  walk(container, (node) => {
    if (node.kind !== ts.SyntaxKind.Identifier && node.kind !== ts.SyntaxKind.PrivateIdentifier) return;
    const id = node as ts.Identifier;
    const list = names.get(id.text);
    if (list) list.push(id);
    else names.set(id.text, [id]);
  });
  return names;
});
