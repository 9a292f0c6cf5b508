import { ts } from "ts-morph";
import { Study } from "../effects/study";
import type { Loop } from "../loop";
import { bindingOf, isReassigned, referencesOf } from "../scope";
import { binaryOf, contains, enclosingFunction, isAccess, methodCall, rootOf, withWrappers } from "../syntax";

/** Whether the value, or a literal around it, goes into something that outlasts the pass. */
export function isKept(loop: Loop, value: ts.Node, depth = 0): boolean {
  const node = withWrappers(value);
  const { parent } = node;
  if (ts.isShorthandPropertyAssignment(parent) || (ts.isPropertyAssignment(parent) && parent.initializer === node))
    return isKept(loop, parent.parent, depth);
  if (ts.isArrayLiteralExpression(parent)) return isKept(loop, parent, depth);
  if (ts.isYieldExpression(parent)) return !parent.asteriskToken && isCollected(enclosingFunction(parent));
  const assignment = binaryOf(parent, ts.SyntaxKind.EqualsToken);
  if (assignment) {
    const holder = bindingOf(rootOf(assignment.left));
    const isLocal =
      !!holder &&
      contains(loop.bodyNode, holder.declaration) &&
      ts.isObjectLiteralExpression(loop.resolve(rootOf(assignment.left)));
    return (
      assignment.right === node &&
      isAccess(assignment.left) &&
      (!isLocal || (depth < 2 && referencesOf(holder).some((id) => isKept(loop, id, depth + 1))))
    );
  }
  const call = ts.isCallExpression(parent) ? methodCall(parent) : undefined;
  if (!ts.isCallExpression(parent) || !parent.arguments.includes(node as ts.Expression)) return false;
  if (call && /^(push|unshift|set)$/.test(call.name)) return call.name !== "set" || call.args[1] === node;
  // A function in sight that stores its parameter.
  const position = parent.arguments.indexOf(node as ts.Expression);
  return (
    depth < 2 &&
    new Study(loop.unit).functionsOf(parent.expression).some(({ parameters }) => {
      const parameter = bindingOf(parameters[position]?.name);
      return !!parameter && !isReassigned(parameter) && referencesOf(parameter).some((id) => isKept(loop, id, depth + 1));
    })
  );
}

/** A generator may lend one array to a caller that is done with it before it asks again. One that gathers them is not. */
function isCollected(generator: ts.Node): boolean {
  const variable = bindingOf(ts.getNameOfDeclaration(generator as ts.Declaration));
  const gathers = ({ parent: { parent } }: ts.Node): boolean =>
    ts.isSpreadElement(parent) || /^from(Async)?$/.test(methodCall(parent)?.name ?? "");
  return !!variable && referencesOf(variable).some(gathers);
}
