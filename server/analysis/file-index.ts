import { ts } from "ts-morph";
import { oncePer } from "./once-per";
import { firstIndexWhere, isFunction, someNode, unwrap } from "./syntax";

/** A loop statement, a `forEach` statement, or a call whose callback does a loop's job where it stands. */
export type LoopNode = ts.IterationStatement | ts.ExpressionStatement | ts.CallExpression;

/** The nodes of a file that are looked for again and again, each kind in source order, outer ones first. */
export interface FileIndex {
  readonly loops: readonly LoopNode[];
  readonly names: readonly ts.Identifier[];
  readonly calls: readonly ts.CallExpression[];
  /** Each `=`, and each member of a class or an object literal. */
  readonly definitions: readonly ts.Node[];
}

/** The one pass over a whole file. It also gives the nodes their parent links. */
export const indexOf = oncePer((file: ts.SourceFile): FileIndex => {
  const loops: LoopNode[] = [];
  const names: ts.Identifier[] = [];
  const calls: ts.CallExpression[] = [];
  const definitions: ts.Node[] = [];
  let parent: ts.Node = file;
  const link = (node: ts.Node): void => {
    (node as { parent: ts.Node }).parent = parent;
    const { kind } = node;
    if (kind === ts.SyntaxKind.Identifier || kind === ts.SyntaxKind.PrivateIdentifier) names.push(node as ts.Identifier);
    if (kind <= ts.SyntaxKind.LastToken) return;
    if (kind === ts.SyntaxKind.CallExpression) calls.push(node as ts.CallExpression);
    if (isLoopNode(node, kind)) loops.push(node);
    else if (isDefinition(node, kind)) definitions.push(node);
    const outer = parent;
    parent = node;
    ts.forEachChild(node, link);
    parent = outer;
  };
  ts.forEachChild(file, link);
  return { loops, names, calls, definitions };
});

export function loopsOf(file: ts.SourceFile): readonly LoopNode[] {
  return indexOf(file).loops;
}

function isDefinition(node: ts.Node, kind: ts.SyntaxKind): boolean {
  switch (kind) {
    case ts.SyntaxKind.BinaryExpression:
      return (node as ts.BinaryExpression).operatorToken.kind === ts.SyntaxKind.EqualsToken;
    case ts.SyntaxKind.PropertyAssignment:
    case ts.SyntaxKind.ShorthandPropertyAssignment:
    case ts.SyntaxKind.PropertyDeclaration:
    case ts.SyntaxKind.MethodDeclaration:
    case ts.SyntaxKind.GetAccessor:
    case ts.SyntaxKind.SetAccessor:
      return true;
    default:
      return false;
  }
}

function isLoopNode(node: ts.Node, kind: ts.SyntaxKind): node is LoopNode {
  if (kind >= ts.SyntaxKind.DoStatement && kind <= ts.SyntaxKind.ForOfStatement) return true;
  if (kind === ts.SyntaxKind.ExpressionStatement) return methodNameOf((node as ts.ExpressionStatement).expression) === "forEach";
  if (kind !== ts.SyntaxKind.CallExpression) return false;
  switch (methodNameOf(node)) {
    case "forEach":
      return !ts.isExpressionStatement(node.parent);
    case "reduce":
      return fillsCollection(node as ts.CallExpression) || addsUpNeighbours(node as ts.CallExpression);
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

/** A `reduce` to a number or a string is the plain way to say it, unless it needs neighbours. */
function fillsCollection({ arguments: [, start] }: ts.CallExpression): boolean {
  const made = start && unwrap(start);
  return !!made && (ts.isArrayLiteralExpression(made) || ts.isObjectLiteralExpression(made) || ts.isNewExpression(made));
}

function addsUpNeighbours(call: ts.CallExpression): boolean {
  return !!call.arguments[1] && ts.isNumericLiteral(call.arguments[1]) && looksAtNeighbour(call, 2);
}

/** The callback has `seen.add(…)` in it. */
function remembersItems({ arguments: [callback] }: ts.CallExpression): boolean {
  return !!callback && someNode(callback, (node) => methodNameOf(node) === "add");
}

/** The callback has `list[i - 1]` or the like in it, `list[i]` while it walks a slice, or `list.indexOf(x) === i`. */
function looksAtNeighbour({ expression, arguments: [callback] }: ts.CallExpression, indexAt = 1): boolean {
  const index = callback && isFunction(callback) ? callback.parameters[indexAt]?.name : undefined;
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

/** Up to so many identifiers are searched one by one. */
const FEW_NAMES = 400;
/** So many longer searches cost about as much as sorting the file's identifiers by name. */
const FEW_SEARCHES = 12;
const searchesIn = oncePer((_: ts.SourceFile) => ({ count: 0 }));

/** The identifiers spelled `name` inside `scope`, property names included, in source order. */
export function occurrencesOf(name: string, scope: ts.Node): readonly ts.Identifier[] {
  const file = scope.getSourceFile();
  const within = (ids: readonly ts.Identifier[]): [number, number] => [
    firstIndexWhere(ids, (id) => id.pos >= scope.pos),
    firstIndexWhere(ids, (id) => id.pos >= scope.end),
  ];
  const { names } = indexOf(file);
  const spelling = ts.escapeLeadingUnderscores(name);
  const [from, to] = within(names);
  if (to - from > FEW_NAMES && ++searchesIn(file).count > FEW_SEARCHES) {
    const all = namesBySpelling(file).get(spelling) ?? [];
    return scope === file ? all : all.slice(...within(all));
  }
  const found: ts.Identifier[] = [];
  for (let at = from; at < to; at++) if (names[at]!.escapedText === spelling) found.push(names[at]!);
  return found;
}

const namesBySpelling = oncePer((file: ts.SourceFile): Map<ts.__String, ts.Identifier[]> => {
  const lists = new Map<ts.__String, ts.Identifier[]>();
  for (const id of indexOf(file).names) {
    const list = lists.get(id.escapedText);
    if (list) list.push(id);
    else lists.set(id.escapedText, [id]);
  }
  return lists;
});
