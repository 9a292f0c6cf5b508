import { ts } from "ts-morph";
import { type Binding, isExported, referencesOf } from "../../analysis/scope";
import { binaryOf, contains, enclosingFunction } from "../../analysis/syntax";
import type { LiveVariable } from "../runtime/contract";
import { isInside, type Region } from "../../samples/lift/region";

// Worked out afresh, not taken from the safety gate: a variable that the gate wrongly drops is one of the faults to find.

/** Undefined if nothing can read the value that the region leaves in the variable. */
export function livenessOf(name: string, binding: Binding | undefined, region: Region): LiveVariable | undefined {
  if (!binding) return { name, outlivesJump: true, outlivesExit: true };
  const isOuter = !contains(region.home, binding.scope);
  const outerLoop = ts.findAncestor(
    region.first.parent,
    (node) => ts.isIterationStatement(node, false) && node !== binding.scope.parent && contains(binding.scope, node),
  );
  const isInClosure = (id: ts.Node): boolean => !isInside(region, id) && enclosingFunction(id) !== region.home;
  const isReached = (id: ts.Node): boolean =>
    id.end > region.end || isOuter || isInClosure(id) || (!!outerLoop && contains(outermost(outerLoop, binding), id));
  const reads = referencesOf(binding).filter(
    (id) => !rangeOfWrite(id) && !ts.findAncestor(id, ts.isTypeNode) && isReached(id) && !isOverwritten(id, binding, region),
  );
  if (reads.length === 0 && !isExported(binding)) return undefined;
  const guard = ts.findAncestor(region.first, (node) =>
    node === region.home ? "quit" : ts.isTryStatement(node) && contains(binding.scope, node),
  );
  const isOwn = binding.kind !== "var" && isInside(region, binding.declaration);
  return {
    name,
    outlivesJump: !isOwn,
    outlivesExit: !isOwn && (isOuter || !!guard || reads.some((id) => isInClosure(id) && id.end <= region.start)),
  };
}

function outermost(loop: ts.Node, binding: Binding): ts.Node {
  const outer = ts.findAncestor(loop.parent, (node) => ts.isIterationStatement(node, false) && contains(binding.scope, node));
  return outer ? outermost(outer, binding) : loop;
}

/** Whether every way from the region to this read passes an assignment. */
function isOverwritten(read: ts.Identifier, binding: Binding, region: Region): boolean {
  const names = [...binding.declarations.flatMap(({ name }) => name ?? []), ...referencesOf(binding)];
  return names.some((name) => {
    const range = rangeOfWrite(name);
    if (!range || !contains(range, read) || name.parent.end > read.pos) return false;
    if (name.end > region.end || (isInside(region, name) && isInside(region, read))) return true;
    const repeating = ts.findAncestor(read, (node) => ts.isIterationStatement(node, false) && contains(node, region.first));
    const isSameFunction = enclosingFunction(name) === enclosingFunction(read);
    return (
      isSameFunction &&
      (enclosingFunction(read) !== region.home || read.end <= region.end) &&
      (!repeating || (repeating !== range && contains(repeating, name)))
    );
  });
}

/** If the name is given a value here without being read: the block or loop in which that value then holds. */
function rangeOfWrite(name: ts.Node): ts.Node | undefined {
  let node = name.parent;
  if ((ts.isForOfStatement(node) || ts.isForInStatement(node)) && node.initializer === name) return node;
  if (ts.isVariableDeclaration(node) && node.name === name) {
    const owner = node.parent.parent;
    if (!ts.isVariableStatement(owner)) return owner;
    return node.initializer || node.parent.flags & ts.NodeFlags.BlockScoped ? owner.parent : undefined;
  }
  if (binaryOf(node, ts.SyntaxKind.EqualsToken)?.left !== name) return undefined;
  while (binaryOf(node.parent, ts.SyntaxKind.CommaToken)) node = node.parent;
  const { parent } = node;
  if (ts.isForStatement(parent) && parent.initializer === node) return parent;
  return ts.isExpressionStatement(parent) && "statements" in parent.parent ? parent.parent : node;
}
