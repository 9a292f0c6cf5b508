import { ts } from "ts-morph";
import { oncePer } from "./once-per";
import { firstIndexWhere, isFunction, walk } from "./syntax";

export type LoopNode = ts.IterationStatement | ts.ExpressionStatement;

const SMALL_SCOPE = 2000;

/** Every loop and `forEach` statement, outer ones first. The same pass gives the file its parent links. */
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
  if (!ts.isExpressionStatement(node) || !ts.isCallExpression(node.expression)) return false;
  const callee = node.expression.expression;
  return ts.isPropertyAccessExpression(callee) && callee.name.text === "forEach";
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
