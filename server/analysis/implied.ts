import { ts } from "ts-morph";

const IMPLIED = new WeakSet<ts.Node>();

/**
 * Places a node that the user did not write, but whose meaning they did: `acc[key] = v` for `{ ...acc, [key]: v }`.
 * Its children stay the user's own nodes, and its text is that of `written`. It is for reading, never for printing.
 */
export function implied<T extends ts.Node>(node: T, written: ts.Node, parent: ts.Node = written.parent): T {
  const place = (part: ts.Node, above: ts.Node): void => {
    if (part.pos >= 0) return;
    IMPLIED.add(Object.assign(part, { pos: written.pos, end: written.end, parent: above }));
    ts.forEachChild(part, (child) => place(child, part));
  };
  place(node, parent);
  return node;
}

export function isImplied(node: ts.Node): boolean {
  return IMPLIED.has(node);
}
