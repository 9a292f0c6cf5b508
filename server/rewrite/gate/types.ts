import { ts } from "ts-morph";
import { isNarrowed } from "../../analysis/facts/narrowing";
import { type Binding, bindingOf, isReassigned, isReference, isWritten, referencesOf, writesOf } from "../../analysis/scope";
import { isRepeated } from "../../analysis/seeds";
import { binaryOf, enclosingFunction, findAll, isEmptyList, isIncrement, methodCall, quoted, walk } from "../../analysis/syntax";
import { infersPredicates } from "../../analysis/types/type-of";
import type { Callback } from "../../idioms/plan/code";
import { refuse } from "../../idioms/plan/draft";
import { declaredTypeOf } from "../../idioms/plan/results";
import type { Inspection } from "./inspection";

type Reference = ts.Identifier | ts.PropertyAccessExpression;

/** Hazards: what the compiler knew in the loop and would not know in a callback. */
export function checkTypes(inspection: Inspection): void {
  const { loop, survey, draft, results } = inspection;
  if (!loop.unit.isTypeScript) return;
  const roots = new Map<Callback | ts.Node, ts.Node[]>(draft.passedOn.map((value) => [value, [value]]));
  for (const { callback, quote } of survey.pieces)
    if (callback) roots.set(callback, [...(roots.get(callback) ?? []), quote.node]);
  for (const [root, nodes] of roots) {
    const isNamed = survey.results.some(({ result }) => result.value === root);
    for (const reference of firstUsesIn(inspection, nodes)) {
      if (
        !keepsNarrowing(inspection, reference) &&
        isNarrowed(loop.unit, reference) &&
        !(isNamed && takesAnyway(inspection, reference, nodes))
      )
        refuse(`a callback would lose what the compiler knows about ${quoted(reference)}; put it in a \`const\` before the loop`);
    }
  }
  for (const piece of survey.pieces.filter(({ callback }) => callback)) {
    const assigned = inspection
      .effectsOf(piece)
      .writes.find(
        ({ kind, at }) =>
          kind === "variable" &&
          ts.isIdentifier(at) &&
          !isIncrement(at.parent) &&
          !binaryOf(at.parent, ts.SyntaxKind.PlusEqualsToken) &&
          !binaryOf(at.parent, ts.SyntaxKind.MinusEqualsToken) &&
          !inspection.isReplaced(bindingOf(at)?.declaration ?? loop.unit.file),
      );
    if (assigned && isWritten(assigned.at))
      refuse(`the compiler would not see that a callback assigns ${quoted(assigned.target)}`);
  }
  checkInference(inspection);
  for (const seed of results) {
    const growsLater = referencesOf(seed.binding).some(
      (id) =>
        id.pos >= loop.node.end &&
        !inspection.isReplaced(id) &&
        (isWritten(id) || /^(push|unshift)$/.test(methodCall(id.parent.parent)?.name ?? "")),
    );
    const evolves =
      !declaredTypeOf(seed) && (!seed.value || isEmptyList(seed.value) || seed.value.kind === ts.SyntaxKind.NullKeyword);
    if (evolves && growsLater)
      refuse(`${quoted(seed.binding.name)} has no declared type, and takes more values after the loop; declare its type`);
  }
}

/** A function with no return type cannot be inferred through a callback that mentions it. */
function checkInference({ loop, survey }: Inspection): void {
  const owner = enclosingFunction(loop.statement);
  const name = ts.isSourceFile(owner) || owner.type ? undefined : ts.getNameOfDeclaration(owner)?.getText();
  for (const piece of name ? survey.pieces.filter(({ callback }) => callback) : []) {
    survey.walk(
      piece,
      (node) => void (ts.isIdentifier(node) && node.text === name && refuse(`${quoted(name)} would need a return type`)),
    );
  }
}

/** Whether each use only hands the value to a template, or to a call that takes all of its declared type. */
function takesAnyway({ loop }: Inspection, reference: Reference, nodes: readonly ts.Node[]): boolean {
  const checker = loop.unit.checker();
  const symbol = ts.isShorthandPropertyAssignment(reference.parent)
    ? checker.getShorthandAssignmentValueSymbol(reference.parent)
    : checker.getSymbolAtLocation(reference);
  const isUse = (node: ts.Node): node is Reference =>
    (isReference(node) || ts.isPropertyAccessExpression(node)) && node.getText() === reference.getText();
  const isTaken = (use: Reference): boolean => {
    if (ts.isTemplateSpan(use.parent)) return true;
    const argument = ts.findAncestor(
      use,
      ({ parent }) => !ts.isObjectLiteralElement(parent) && !ts.isObjectLiteralExpression(parent),
    )!;
    if (!ts.isCallExpression(argument.parent) || argument.parent.expression === argument) return false;
    const wanted = checker.getContextualType(use) ?? checker.getContextualType(argument as ts.Expression);
    return !!wanted && checker.isTypeAssignableTo(checker.getTypeOfSymbol(symbol!), wanted);
  };
  return (
    !!symbol &&
    !(checker.getTypeOfSymbol(symbol).flags & ts.TypeFlags.Any) &&
    nodes.flatMap((node) => findAll(node, isUse)).every(isTaken)
  );
}

/** The first mention of each variable and property: whatever narrows it there lies outside the callback. */
function firstUsesIn({ loop }: Inspection, nodes: readonly ts.Node[]): Reference[] {
  const first = new Map<string, Reference>();
  for (const root of nodes) {
    walk(root, (node) => {
      if (!isReference(node) && !ts.isPropertyAccessExpression(node)) return !ts.isTypeNode(node);
      const key = ts.isIdentifier(node) ? node.text : loop.key(node);
      if (!first.has(key) || node.pos < first.get(key)!.pos) first.set(key, node);
    });
  }
  return [...first.values()];
}

function keepsNarrowing(inspection: Inspection, reference: Reference): boolean {
  const { loop, draft } = inspection;
  if (draft.mayBeMissing.has(reference)) return true;
  if (!ts.isIdentifier(reference)) return false;
  const binding = bindingOf(reference);
  if (!binding || draft.narrowedByFilter.has(binding)) return true;
  // The loop's own state was narrowed only from "nothing yet", which the operators rule out.
  const readsState = !loop.isItem(reference) && loop.mentions(reference, (node) => inspection.isState(bindingOf(node)));
  if (inspection.isState(binding) || (readsState && inspection.survey.copiesOf(reference).length === 0)) return true;
  if (inspection.isReplaced(binding.declaration))
    return inspection.survey.copiesOf(binding.declaration).length === 1 && !loop.isConstant(binding);
  return (
    !isEvolving(binding) &&
    (!isReassigned(binding) ? binding.kind !== "let" || infersPredicates(loop.unit) : isSettledBefore(inspection, binding))
  );
}

function isEvolving({ declaration }: Binding): boolean {
  return (
    ts.isVariableDeclaration(declaration) &&
    !declaration.type &&
    !ts.isForOfStatement(declaration.parent.parent) &&
    (!declaration.initializer || isEmptyList(declaration.initializer))
  );
}

/** Recent compilers keep the narrowing of a `let` in closures made after its last assignment. */
function isSettledBefore({ loop }: Inspection, binding: Binding): boolean {
  const home = enclosingFunction(binding.declaration);
  const isLocal = binding.kind !== "var" && !ts.isSourceFile(binding.scope) && !isRepeated(loop.node, binding.scope);
  const statement = ts.findAncestor(loop.node, ({ parent }) => parent === binding.scope || parent?.parent === binding.scope);
  return (
    isLocal &&
    infersPredicates(loop.unit) &&
    writesOf(binding).every((id) => id.end <= (statement ?? loop.node).pos && enclosingFunction(id) === home)
  );
}
