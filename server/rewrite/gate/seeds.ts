import { ts } from "ts-morph";
import { type Binding, isExported, isReference, referencesOf } from "../../analysis/scope";
import { contains, enclosingFunction, quoted, siblingsOf, someNode } from "../../analysis/syntax";
import { refuse } from "../../idioms/plan/draft";
import type { Inspection } from "./inspection";

/** Hazard: a value that was worked out some statements before the loop, and that the rewrite works out where the loop stands. */
export function checkSeeds(inspection: Inspection): void {
  for (const declaration of inspection.removed) checkNothingChanges(inspection, declaration);
  for (const binding of inspection.draft.spare) {
    checkNothingChanges(inspection, binding.declaration as ts.VariableDeclaration);
    dropIfUnused(inspection, binding);
  }
}

export function declarationBeside({ loop }: Inspection, binding: Binding): ts.VariableDeclaration | undefined {
  const declaration = binding.declarations.findLast(({ end }) => end <= loop.statement.pos);
  const isInLoop = binding.declarations.some((each) => contains(loop.node, each));
  const statement = declaration?.parent.parent;
  return !isInLoop && statement && ts.isVariableStatement(statement) && loop.host && statementsBetween(statement, loop.host)
    ? (declaration as ts.VariableDeclaration)
    : undefined;
}

function checkNothingChanges(inspection: Inspection, { name, initializer, parent }: ts.VariableDeclaration): void {
  if (!initializer || !someNode(initializer, (node) => isReference(node) || node.kind === ts.SyntaxKind.ThisKeyword)) return;
  const { loop, assumptions, footprints, aliasing } = inspection;
  const reads = footprints.of([initializer]).reads.filter(({ of }) => of.origin !== "outside" && !inspection.isState(of.binding));
  if (reads.length === 0 || contains(loop.statement, name)) return;
  const between =
    (loop.isExpression ? undefined : statementsBetween(parent.parent as ts.Statement, loop.statement)) ??
    refuse(`${quoted(name)} was worked out too long before the loop; move it next to the loop`);
  const { writes, unknownCalls } = footprints.of(
    between,
    (node) => inspection.removed.has(node as ts.VariableDeclaration) || inspection.draft.absorbed.has(node),
  );
  if (writes.some((write) => reads.some((read) => /^(yes|unknown)$/.test(aliasing.clash(write, read)))))
    refuse(`the code between ${quoted(name)} and the loop may change what it measured`);
  for (const callee of unknownCalls) assumptions.add({ kind: "leaves", of: callee, what: [initializer] });
}

/** What runs from one statement to a later one, if only blocks, `if`s and `try`s lie between them. */
function statementsBetween(from: ts.Statement, to: ts.Node): ts.Node[] | undefined {
  const { list, at } = siblingsOf(to as ts.Statement);
  if (to.parent === from.parent) return list.slice(siblingsOf(from).at + 1, at);
  const isStraight =
    (ts.isBlock(to.parent) || ts.isIfStatement(to.parent) || (ts.isTryStatement(to.parent) && to.parent.tryBlock === to)) &&
    enclosingFunction(to.parent) === enclosingFunction(from);
  const before = isStraight ? statementsBetween(from, to.parent) : undefined;
  return before && [...before, ...(ts.isIfStatement(to.parent) ? [to.parent.expression] : list.slice(0, at))];
}

function dropIfUnused(inspection: Inspection, binding: Binding): void {
  const { loop, survey, removed, draft } = inspection;
  if (!referencesOf(binding).every((id) => inspection.isReplaced(id) && survey.copiesOf(id).length === 0) || isExported(binding))
    return;
  const declaration = declarationBeside(inspection, binding);
  if (declaration) {
    removed.add(declaration);
    draft.replaced.add(declaration);
  } else if (loop.unit.isTypeScript && !contains(loop.statement, binding.declaration))
    refuse(`${quoted(binding.name)} would be left over, declared far from the loop; move its declaration next to the loop`);
}
