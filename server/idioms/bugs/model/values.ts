// What a variable holds at a place, read more freely than a rewrite may: a bug needs evidence, not a proof of equality.
import { ts } from "ts-morph";
import { type Binding, bindingOf, constantValueOf, isReference, writesOf } from "../../../analysis/scope";
import {
  binaryOf,
  contains,
  enclosingFunction,
  isAccess,
  nameOf,
  someNode,
  unwrap,
  withWrappers,
} from "../../../analysis/syntax";
import { keyOf } from "../../../analysis/terms";

interface Store {
  readonly node: ts.Node;
  /** Absent for `n++` and the like. */
  readonly value: ts.Expression | undefined;
}

function storesOf(binding: Binding): Store[] {
  const declared = binding.declarations.flatMap((node) =>
    ts.isVariableDeclaration(node) && node.initializer ? [{ node, value: node.initializer }] : [],
  );
  const assigned = writesOf(binding).map((id) => {
    const { parent } = withWrappers(id);
    return { node: parent, value: binaryOf(parent, ts.SyntaxKind.EqualsToken)?.right };
  });
  return [...declared, ...assigned].sort((a, b) => a.node.end - b.node.end);
}

/** Every value that the variable is given anywhere. */
export function valuesOf(binding: Binding): ts.Expression[] {
  return storesOf(binding).flatMap(({ value }) => value ?? []);
}

/** What the variable holds whenever the code comes to `place`. */
export function valueBefore(binding: Binding | undefined, place: ts.Node): ts.Expression | undefined {
  const value = firstValueAt(binding, place);
  if (!value) return undefined;
  const isRepeatedWith = (write: ts.Node): boolean =>
    !!ts.findAncestor(write, (outer) => {
      const repeated = ts.isForStatement(outer) ? { pos: outer.initializer?.end ?? outer.pos, end: outer.end } : outer;
      const holds = (node: ts.Node): boolean => contains(repeated as ts.Node, node);
      return ts.isIterationStatement(outer, false) && holds(place) && !holds(value);
    });
  return writesOf(binding!).some(isRepeatedWith) ? undefined : value;
}

/** The value that the variable was last given above `place`, if every way there passes it. A loop may change it later. */
export function firstValueAt(binding: Binding | undefined, place: ts.Node): ts.Expression | undefined {
  if (!binding) return undefined;
  const constant = constantValueOf(binding);
  if (constant) return constant;
  const store = storesOf(binding).findLast(({ node }) => node.end <= place.pos && contains(enclosingFunction(node), place));
  const statement = store && ts.findAncestor(store.node, ts.isStatement);
  if (!statement || enclosingFunction(statement) !== enclosingFunction(place)) return undefined;
  const reach = ts.isVariableStatement(statement) || ts.isExpressionStatement(statement) ? statement.parent : statement;
  return contains(reach, place) && (reach === statement || "statements" in reach) ? store.value : undefined;
}

const LONGEST_ALIAS_CHAIN = 6;

/** The expression behind any variables that only pass it on. */
export function resolved(expression: ts.Expression, depth = 0): ts.Expression {
  const node = unwrap(expression);
  const value = binaryOf(node, ts.SyntaxKind.EqualsToken)?.right ?? valueBefore(bindingOf(node), node);
  return value && depth < LONGEST_ALIAS_CHAIN ? resolved(value, depth + 1) : node;
}

/** Whether two expressions are spelled alike, or one is a variable that holds the other. */
export function isSame(a: ts.Expression | undefined, b: ts.Expression | undefined): boolean {
  if (!a || !b) return false;
  const spelling = (node: ts.Node): string => keyOf(node).replaceAll("?.", ".");
  const [first, second] = [resolved(a), resolved(b)];
  const isMade = (node: ts.Node): boolean => !ts.isIdentifier(node) && !isAccess(node);
  return spelling(a) === spelling(b) || first === second || (!isMade(first) && spelling(first) === spelling(second));
}

/** Whether the code has a part that `test` accepts, looking through the variables that are set inside `scope`. */
export function dependsOn(code: ts.Node, scope: ts.Node, test: (node: ts.Expression) => unknown, depth = 0): boolean {
  return someNode(code, (node) => {
    if (!ts.isExpression(node) || (ts.isIdentifier(node) && !isReference(node))) return false;
    if (test(node)) return true;
    const binding = bindingOf(node);
    const pattern = binding && ts.isBindingElement(binding.declaration) ? binding.declaration : undefined;
    const value = pattern ? ts.findAncestor(pattern, ts.isVariableDeclaration)?.initializer : valueBefore(binding, node);
    return !!value && contains(scope, value) && depth < LONGEST_ALIAS_CHAIN && dependsOn(value, scope, test, depth + 1);
  });
}

export function uses(code: ts.Node | undefined, binding: Binding | undefined): boolean {
  return !!code && !!binding && someNode(code, (node) => isReference(node) && bindingOf(node) === binding);
}

/** The `b` of `a.b`, or a variable's name. */
export function lastNameOf(expression: ts.Expression): string {
  const node = unwrap(expression);
  return ts.isElementAccessExpression(node) ? lastNameOf(node.expression) : (nameOf(node) ?? "");
}
