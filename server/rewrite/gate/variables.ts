import { ts } from "ts-morph";
import { CALLBACK_METHODS } from "../../analysis/effects/built-in-methods";
import {
  type Binding,
  bindingOf,
  isExported,
  isReassigned,
  isReference,
  namesDeclaredBy,
  referencesOf,
  writesOf,
} from "../../analysis/scope";
import { isIndependentUse } from "../../analysis/seeds";
import { contains, enclosingFunction, findAll, isFunction, lineOf, methodCall, quoted, rootOf } from "../../analysis/syntax";
import { refuse } from "../../idioms/plan/draft";
import type { Piece } from "../survey";
import type { Inspection } from "./inspection";
import { checkSeeds, declarationBeside } from "./seeds";

/** Hazards: variables that escape the loop, and results that are seen before they are whole. */
export function checkVariables(inspection: Inspection): void {
  const { draft, loop, results, removed } = inspection;
  for (const { declaration } of results) if (declaration.end <= loop.statement.pos) removed.add(declaration);
  const declarations = new Map([...draft.dropped].map((binding) => [binding, declarationBeside(inspection, binding)]));
  for (const declaration of declarations.values()) if (declaration) removed.add(declaration);
  for (const [binding, declaration] of declarations) checkDropped(inspection, binding, declaration);
  checkSeeds(inspection);
  for (const { binding } of results) checkResult(inspection, binding);
  checkOwnVariables(inspection);
  checkSettled(inspection);
  checkConsumed(inspection);
  for (const piece of inspection.survey.pieces)
    inspection.survey.walk(piece, (node) => void (isReference(node) && checkUse(inspection, piece, node)));
  checkClosures(inspection);
}

function checkDropped(inspection: Inspection, binding: Binding, declaration: ts.VariableDeclaration | undefined): void {
  const { loop, removed } = inspection;
  const name = quoted(binding.name);
  if (isExported(binding) || (ts.isSourceFile(binding.scope) && loop.unit.moduleKind() === "script"))
    refuse(`other files can see ${name}`);
  const outside = referencesOf(binding).filter((id) => !inspection.isReplaced(id));
  const seen = outside.find((id) => !isIndependentUse(id, binding, loop.node));
  if (seen)
    refuse(
      `${name} is used ${seen.pos > loop.node.pos ? "after" : "outside"} the loop, on line ${lineOf(seen)}; give that line a variable of its own`,
    );
  const staysDeclared = binding.declarations.some((each) => !inspection.isReplaced(each));
  if (outside.length > 0 && !staysDeclared) {
    if (!declaration) refuse(`a later loop relies on this one to declare ${name}`);
    removed.delete(declaration);
  }
  if (outside.length === 0 && staysDeclared && binding.declarations.length === 1 && loop.unit.isTypeScript)
    refuse(`${name} would be left over, declared far from the loop; move its declaration next to the loop`);
}

function checkResult(inspection: Inspection, binding: Binding): void {
  const { loop } = inspection;
  const name = quoted(binding.name);
  for (const id of referencesOf(binding).filter((each) => !inspection.isReplaced(each))) {
    if (id.pos < loop.statement.pos && !isIndependentUse(id, binding, loop.node))
      refuse(`${name} is used before the loop has filled it, on line ${lineOf(id)}`);
    const hoisted = ts.findAncestor(
      id,
      (node) => ts.isFunctionDeclaration(node) && node !== binding.scope && contains(binding.scope, node),
    ) as ts.FunctionDeclaration | undefined;
    const calls = bindingOf(hoisted?.name);
    if (
      hoisted &&
      (!calls ||
        referencesOf(calls).some(
          (use) => use.pos < loop.statement.end || enclosingFunction(use) !== enclosingFunction(loop.statement),
        ))
    ) {
      refuse(`a function that may run during the loop uses ${name}`);
    }
  }
  // A `var` outlives its block, so a `catch` or later code could see it half built.
  const guard = binding.kind === "var" ? ts.findAncestor(loop.statement, ts.isTryStatement) : undefined;
  if (guard && referencesOf(binding).some((id) => id.pos >= guard.tryBlock.end))
    refuse(`${name} could be seen half built after a throw`);
  if (ts.isCaseOrDefaultClause(loop.statement.parent) && referencesOf(binding).some((id) => !contains(loop.statement.parent, id)))
    refuse(`another case uses ${name}`);
}

/** A `var` inside the loop belongs to the whole function, and keeps its value from round to round. */
function checkOwnVariables(inspection: Inspection): void {
  const { loop, survey, draft } = inspection;
  for (const declaration of findAll(loop.node, ts.isVariableDeclaration)) {
    for (const binding of namesDeclaredBy(declaration.name).map((id) => bindingOf(id)!)) {
      if (
        binding.kind !== "var" ||
        draft.dropped.has(binding) ||
        enclosingFunction(declaration) !== enclosingFunction(loop.bodyNode)
      )
        continue;
      const [copy] = survey.copiesOf(declaration);
      if (copy && loop.source?.kind === "forEach")
        refuse(`\`var ${binding.name}\` would be shared by all rounds; make it a \`const\` or \`let\``);
      if (copy && !copy.callback) continue;
      if (referencesOf(binding).some((id) => !inspection.isReplaced(id) && !isIndependentUse(id, binding, loop.node)))
        refuse(`${quoted(binding.name)} is used after the loop`);
      if (
        referencesOf(binding).some((id) => contains(loop.node, id) && (id.pos < declaration.pos || isDeferred(id, loop.bodyNode)))
      )
        refuse(`${quoted(binding.name)} carries a value from one round to the next`);
      if (!declaration.initializer && contains(loop.bodyNode, declaration))
        refuse(`${quoted(binding.name)} carries a value from one round to the next`);
      const isOnlyDeclaration = binding.declarations.every((each) => inspection.isReplaced(each));
      if (isOnlyDeclaration && referencesOf(binding).some((id) => !inspection.isReplaced(id)))
        refuse(`a later loop relies on this one to declare ${quoted(binding.name)}`);
    }
  }
}

/** A variable is nothing without the statements that choose its value. */
function checkSettled({ loop, survey }: Inspection): void {
  for (const { binding, statements } of loop.settled) {
    const copies = survey.copiesOf(binding.declaration).length;
    if (writesOf(binding).some((id) => survey.copiesOf(id).length !== copies))
      refuse(`${quoted(binding.name)} would be parted from line ${lineOf(statements[1]!)}, which chooses its value`);
  }
}

/** A statement after the loop may go only if nothing further on needs what it declares. */
function checkConsumed(inspection: Inspection): void {
  for (const { name } of inspection.draft.consumed.flatMap((statement) => findAll(statement, ts.isVariableDeclaration))) {
    for (const binding of namesDeclaredBy(name).map((id) => bindingOf(id)!)) {
      const stays =
        inspection.isState(binding) ||
        inspection.survey.copiesOf(binding.declaration).some(({ callback, isInLoop }) => !callback && !isInLoop);
      if (!stays && referencesOf(binding).some((id) => !inspection.isReplaced(id)))
        refuse(`${quoted(binding.name)} is declared between the loop and its flush; move it below the flush`);
    }
  }
}

function checkUse(inspection: Inspection, piece: Piece, id: ts.Identifier): void {
  const { survey, draft } = inspection;
  const binding = bindingOf(id);
  if (!binding) return;
  const declared = survey.results.find(({ result }) =>
    result.targets.some((target) => "binding" in target && target.binding === binding),
  );
  if (declared)
    return piece.statement > declared.statement
      ? undefined
      : refuse(`the loop reads ${quoted(id)} while it is filling it, on line ${lineOf(id)}`);
  const isGone = draft.dropped.has(binding) || binding.declarations.every((declaration) => inspection.isReplaced(declaration));
  const comesAlong = binding.declarations.some((declaration) =>
    survey.copiesOf(declaration).some(({ callback }) => !callback || callback === piece.callback),
  );
  if (isGone && !comesAlong)
    refuse(`the rewrite would still need ${quoted(id)}, for line ${lineOf(id)}; work that out from the result instead`);
}

/** A closure that outlives its round sees later values of the loop's state, and of the array. */
function checkClosures({ loop, draft, assumptions }: Inspection): void {
  for (const binding of draft.dropped) {
    const captures = referencesOf(binding).filter((id) => contains(loop.bodyNode, id) && isDeferred(id, loop.bodyNode));
    for (const id of isReassigned(binding) ? captures : []) {
      // As in `await withRetry(() => list(cursor))`.
      const call = enclosingFunction(id).parent;
      const isAwaited = ts.isCallExpression(call) && ts.isAwaitExpression(call.parent) && !isDeferred(call, loop.bodyNode);
      if (!isAwaited) refuse(`a closure in the loop keeps hold of ${quoted(id)}`);
      assumptions.add({ kind: "over-by-then", of: id });
    }
  }
  const owner = loop.source?.kind === "forEach" ? loop.bodyNode.parent : undefined;
  const ownsThis = (node: ts.Node): boolean =>
    ts.findAncestor(node, (each) => isFunction(each) && !ts.isArrowFunction(each)) === owner;
  const isBound = (node: ts.Node): node is ts.Node =>
    node.kind === ts.SyntaxKind.ThisKeyword || (ts.isIdentifier(node) && rootOf(node) === node && node.text === "arguments");
  if (owner && findAll(loop.bodyNode, isBound).some(ownsThis)) refuse("the callback has a `this` or `arguments` of its own");
}

function isDeferred(id: ts.Node, body: ts.Node): boolean {
  const owner = enclosingFunction(id);
  if (owner === enclosingFunction(body)) return false;
  return !CALLBACK_METHODS.has(methodCall(owner.parent)?.name ?? "") || isDeferred(owner, body);
}
