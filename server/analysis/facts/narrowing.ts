import { ts } from "ts-morph";
import { occurrencesOf } from "../file-index";
import { bindingOf, isWritten } from "../scope";
import type { SourceUnit } from "../source-unit";
import { contains, firstIndexWhere, isAccess, isFunction, withWrappers } from "../syntax";

const EARLIER_USES = 60;

/** Whether the compiler knows more about a variable or property here than its declaration says. */
export function isNarrowed(
  unit: SourceUnit,
  node: ts.Identifier | ts.PropertyAccessExpression,
  tests?: readonly ts.Node[],
): boolean {
  if (!unit.isTypeScript || !mayBeNarrowed(node, tests)) return false;
  const checker = unit.checker();
  const isShorthand = ts.isShorthandPropertyAssignment(node.parent);
  const symbol = isShorthand ? checker.getShorthandAssignmentValueSymbol(node.parent) : checker.getSymbolAtLocation(node);
  if (!symbol) return false;
  const declared = checker.getTypeOfSymbol(symbol);
  const here = checker.getTypeAtLocation(node);
  // An untyped `let` or `[]` takes its type from the flow of control, which a callback does not see.
  if (declared.flags & ts.TypeFlags.Any) return !(here.flags & ts.TypeFlags.Any);
  return here !== declared && !checker.isTypeAssignableTo(declared, here);
}

/** Syntax rules most cases out: narrowing takes an earlier test or assignment that names the same thing. */
function mayBeNarrowed(node: ts.Identifier | ts.PropertyAccessExpression, tests?: readonly ts.Node[]): boolean {
  const name = ts.isIdentifier(node) ? node : node.name;
  const binding = ts.isIdentifier(node) ? bindingOf(node) : undefined;
  const all = occurrencesOf(
    name.text,
    binding?.scope ?? ts.findAncestor(node, (each) => isFunction(each) && !ts.isArrowFunction(each)) ?? node.getSourceFile(),
  );
  const at = firstIndexWhere(all, (id) => id.pos >= name.pos);
  const earlier = all.slice(Math.max(0, at - EARLIER_USES), at);
  if (tests) return earlier.some((id) => tests.some((test) => contains(test, id)));
  const declaration = binding?.declaration;
  const startsNarrowed =
    !!declaration && ts.isVariableDeclaration(declaration) && !!declaration.type && !!declaration.initializer;
  return (
    startsNarrowed ||
    at > EARLIER_USES ||
    earlier.some((id) => (ts.isPropertyAccessExpression(id.parent) && id.parent.name === id ? narrows(id.parent) : narrows(id)))
  );
}

function narrows(reference: ts.Node): boolean {
  if (isWritten(reference)) return true;
  let node = withWrappers(reference);
  // A test of `x.kind` narrows `x`; arithmetic on it, or a test of its length, does not.
  if (isAccess(node.parent) && node.parent.expression === node) {
    if (ts.isPropertyAccessExpression(node.parent) && node.parent.name.text === "length" && !node.parent.questionDotToken)
      return false;
    node = withWrappers(node.parent);
  }
  const { parent } = node;
  if (ts.isBinaryExpression(parent)) return /^([=!]==?|&&|\|\||\?\?|in|instanceof)$/.test(parent.operatorToken.getText());
  if (ts.isCallExpression(parent)) return !ts.isVariableDeclaration(parent.parent);
  return (
    ts.isIfStatement(parent) ||
    ts.isConditionalExpression(parent) ||
    ts.isWhileStatement(parent) ||
    ts.isSwitchStatement(parent) ||
    ts.isPrefixUnaryExpression(parent) ||
    ts.isTypeOfExpression(parent) ||
    ts.isOptionalChain(parent)
  );
}
