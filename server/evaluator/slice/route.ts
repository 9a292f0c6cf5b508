import { ts } from "ts-morph";
import { isFunction, isLoop } from "./syntax";
import { isItemCallback, type Target } from "./target";

/** A function, class member or namespace that has to be entered to get to the target. */
export interface Entry {
  readonly owner: ts.Node;
  readonly body: ts.Node;
  /** The statement of the code around it that holds it. */
  readonly anchor: ts.Node;
  /** For a callback such as that of `list.map`: the list, on whose items it runs. Anything else is called with the user's arguments. */
  readonly items?: ts.Expression;
}

/** The way from the top of the file to the target. */
export interface Route {
  /** Outermost first. */
  readonly entries: readonly Entry[];
  /** The statement that holds the target. */
  readonly anchor: ts.Node;
  /** The compound statements, clauses and entered functions around the anchors. */
  readonly around: ReadonlySet<ts.Node>;
  /** The loops and callbacks over items around the target, outermost first. */
  readonly loops: readonly ts.Node[];
}

export function findRoute(target: Target, hasArguments: boolean): Route {
  const anchor = anchorOf(target.node);
  const around = new Set<ts.Node>();
  const entries: Entry[] = [];
  for (let node = anchor.parent; !ts.isSourceFile(node); node = (bodyOf(node) ? anchorOf(node) : node).parent) {
    around.add(node);
    const body = bodyOf(node);
    const items = isItemCallback(node) ? node.parent.expression.expression : undefined;
    if (body) entries.unshift({ owner: node, body, anchor: anchorOf(node), items });
  }
  // Arguments with no other function to go to are meant for the callback.
  const innermost = entries.at(-1);
  if (innermost && hasArguments && entries.every(({ items }) => items))
    entries[entries.length - 1] = { ...innermost, items: undefined };
  const loops = [...around]
    .filter((node) => isLoop(node) || entries.some(({ owner, items }) => owner === node && items))
    .reverse();
  return { entries, anchor, around, loops };
}

function bodyOf(node: ts.Node): ts.Node | undefined {
  if (isFunction(node) || ts.isClassStaticBlockDeclaration(node)) return node.body;
  if (ts.isModuleDeclaration(node)) return node.body && ts.isModuleBlock(node.body) ? node.body : undefined;
  return ts.isPropertyDeclaration(node) ? node.initializer : undefined;
}

/** The statement, or the body of a function, before which `node` can be evaluated. */
function anchorOf(node: ts.Node): ts.Node {
  const { parent } = node;
  if (ts.isLabeledStatement(parent)) return anchorOf(parent);
  if (ts.isStatement(node) || ts.isBlock(node) || bodyOf(parent) === node) return node;
  // Parameters and a loop's own variables exist only in the body.
  if (ts.isParameter(node) && isFunction(parent)) return parent.body;
  if (ts.isCatchClause(parent)) return parent.block;
  if (ts.isForStatement(parent) || ((ts.isForOfStatement(parent) || ts.isForInStatement(parent)) && node === parent.initializer))
    return parent.statement;
  return anchorOf(parent);
}
