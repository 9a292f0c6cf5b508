import { ts } from "ts-morph";
import { type Binding, bindingOf, referencesOf, writesOf } from "./scope";
import { binaryOf, contains, enclosingFunction, firstIndexWhere, operandsOf } from "./syntax";

/** The value with which a variable enters a loop. */
export interface Seed {
  readonly binding: Binding;
  readonly declaration: ts.VariableDeclaration;
  /** Absent for `let x;`. */
  readonly value: ts.Expression | undefined;
  /** Set in the loop's own header, so nothing runs between the seed and the loop. */
  readonly isInHeader: boolean;
}

/**
 * Found only where every run of the loop starts from it: in the header, or declared beside the loop and untouched since.
 * A variable from further out counts as beside it if only the loop's block uses it.
 * Code in `deferred` runs only when the loop does.
 */
export function seedOf(binding: Binding | undefined, loop: ts.Statement, deferred: readonly ts.Node[] = []): Seed | undefined {
  if (!binding || !ts.isVariableDeclaration(binding.declaration)) return undefined;
  const inHeader = ts.isForStatement(loop) ? seedInHeader(binding, loop) : undefined;
  if (inHeader) return inHeader;
  const statement = ts.isLabeledStatement(loop.parent) ? loop.parent : loop;
  const declaration = binding.declarations.findLast((each) => each.end <= statement.pos);
  if (!declaration || !ts.isVariableDeclaration(declaration) || binding.kind === "other") return undefined;
  const declaring = declaration.parent.parent;
  const isBeside = declaring.parent === statement.parent;
  const couldBeBeside = (): boolean =>
    binding.kind !== "var" &&
    isStraightFrom(declaring, statement) &&
    referencesOf(binding).every((id) => contains(statement.parent, id));
  if (!ts.isVariableStatement(declaring) || !(isBeside || (ts.isBlock(statement.parent) && couldBeBeside()))) return undefined;
  if (!declaration.initializer && binding.kind === "var" && (binding.declarations.length > 1 || isRepeated(statement)))
    return undefined;
  const isHarmless = (id: ts.Identifier): boolean =>
    ts.isTypeQueryNode(id.parent) || isCopiedInDeclaration(id) || deferred.some((code) => contains(code, id));
  if (!referencesBetween(binding, declaration.end, statement.pos).every(isHarmless)) return undefined;
  return { binding, declaration, value: declaration.initializer, isInHeader: false };
}

/** What a variable was last given, if it still holds that when the loop starts. The loop may stand deeper, in blocks and `if`s. */
export function valueOnEntry(binding: Binding, loop: ts.Statement): ts.Expression | undefined {
  const { declaration } = binding;
  if (!ts.isVariableDeclaration(declaration) || binding.declarations.length > 1) return undefined;
  const last = referencesBetween(binding, 0, loop.pos).at(-1);
  const assignment = last && binaryOf(last.parent, ts.SyntaxKind.EqualsToken);
  const isGiven = assignment ? assignment.left === last && ts.isExpressionStatement(assignment.parent) : !last;
  if (!isGiven || !isStraightFrom(assignment?.parent ?? declaration.parent.parent, loop)) return undefined;
  const isHidden = (id: ts.Node): boolean => !contains(loop, id) && enclosingFunction(id) !== enclosingFunction(loop);
  return writesOf(binding).some(isHidden) ? undefined : (assignment?.right ?? declaration.initializer);
}

/** Whether `inner` runs at most once after each run of the earlier `statement`. */
function isStraightFrom(statement: ts.Node, inner: ts.Node): boolean {
  const { parent } = inner;
  if (parent === statement.parent) return statement.end <= inner.pos;
  return (ts.isBlock(parent) || ts.isIfStatement(parent)) && isStraightFrom(statement, parent);
}

/** `let start = xs[0], end = start` leaves `start` as it was. The gate still sees the use. */
function isCopiedInDeclaration(id: ts.Identifier): boolean {
  return (
    ts.isVariableDeclaration(id.parent) || (ts.isArrayLiteralExpression(id.parent) && ts.isVariableDeclaration(id.parent.parent))
  );
}

function seedInHeader(binding: Binding, { initializer }: ts.ForStatement): Seed | undefined {
  if (!initializer) return undefined;
  if (ts.isVariableDeclarationList(initializer)) {
    const declaration = initializer.declarations.find(({ name }) => bindingOf(name) === binding);
    return declaration && { binding, declaration, value: declaration.initializer, isInHeader: true };
  }
  const assignment = operandsOf(initializer, ts.SyntaxKind.CommaToken)
    .map((part) => binaryOf(part, ts.SyntaxKind.EqualsToken))
    .find((part) => part && bindingOf(part.left) === binding);
  return (
    assignment && {
      binding,
      declaration: binding.declaration as ts.VariableDeclaration,
      value: assignment.right,
      isInHeader: true,
    }
  );
}

export function referencesBetween(binding: Binding, from: number, to: number): readonly ts.Identifier[] {
  const all = referencesOf(binding);
  return all.slice(
    firstIndexWhere(all, (id) => id.pos >= from),
    firstIndexWhere(all, (id) => id.pos >= to),
  );
}

export function referencesIn(binding: Binding, node: ts.Node): readonly ts.Identifier[] {
  return referencesBetween(binding, node.pos, node.end);
}

/** Whether the statement stands in a loop of its own function, one that lies inside `within`. */
export function isRepeated(statement: ts.Node, within: ts.Node = enclosingFunction(statement)): boolean {
  const outer = ts.findAncestor(statement.parent, (node) => ts.isIterationStatement(node, false));
  return !!outer && outer !== within && contains(within, outer);
}

/** Whether a use belongs to another loop that first gives the variable a value of its own, as with a shared `var i`. */
export function isIndependentUse(id: ts.Identifier, binding: Binding, loop: ts.Node): boolean {
  const owner = ts.findAncestor(id, (node) => {
    if (ts.isForOfStatement(node) || ts.isForInStatement(node)) {
      const target = ts.isVariableDeclarationList(node.initializer) ? node.initializer.declarations[0]?.name : node.initializer;
      return bindingOf(target) === binding && !contains(node.expression, id);
    }
    const value = ts.isForStatement(node) ? seedInHeader(binding, node)?.value : undefined;
    return !!value && referencesIn(binding, value).length === 0;
  });
  const fresh = owner ?? redeclaringBlock(id, binding);
  return !!fresh && !contains(fresh, loop) && enclosingFunction(id) === enclosingFunction(loop);
}

function redeclaringBlock(id: ts.Identifier, binding: Binding): ts.Node | undefined {
  const declaration = binding.declarations.findLast((each) => each.end <= id.pos);
  if (!declaration || !ts.isVariableDeclaration(declaration) || !declaration.initializer) return undefined;
  const block = declaration.parent.parent.parent;
  return ts.isBlock(block) && contains(block, id) && referencesIn(binding, declaration).length === 0 ? block : undefined;
}
