import { ts } from "ts-morph";
import { Refusal } from "../refusal";
import { isReader } from "./known-calls";
import { isFunction, isMethodCall, ownNodes, type MethodCall } from "./syntax";
import { valueOf, type Target } from "./target";

/** The calls of `source.a().b()`, first to last. */
export function stepsOf(node: ts.Node): MethodCall[] {
  if (ts.isParenthesizedExpression(node) || ts.isNonNullExpression(node)) return stepsOf(node.expression);
  const isStep =
    isMethodCall(node) &&
    !ts.isOptionalChain(node) &&
    !ts.isPrivateIdentifier(node.expression.name) &&
    node.expression.expression.kind !== ts.SyntaxKind.SuperKeyword;
  return isStep ? [...stepsOf(node.expression.expression), node] : [];
}

/** The longest chain in or around the target. A cursor on one step means the whole chain; a selection means what it covers. */
export function chainTarget(target: Target, isExact: boolean): Target {
  const length = (call: MethodCall): number => stepsOf(call).filter((step) => isStage(step.expression.name.text)).length;
  for (let scope: ts.Node | undefined = target.node; scope && !ts.isSourceFile(scope); scope = scope.parent) {
    const code = ts.isForOfStatement(scope) ? scope.expression : scope;
    const [longest] = ownNodes(code, isMethodCall)
      .filter((call) => length(call) > 0)
      .sort((a, b) => length(b) - length(a));
    if (longest) return valueOf(isExact ? longest : wholeChain(longest), target.before);
    if (ts.isStatement(scope)) scope = ts.findAncestor(scope, (node) => isFunction(node) && isMethodCall(node.parent));
    if (!scope) break;
  }
  throw new Refusal("There is no chain of array or stream methods to trace here.");
}

function isStage(method: string): boolean {
  return isReader(method) || method === "sort" || method === "reverse";
}

function wholeChain(call: ts.Node): ts.Node {
  const next = call.parent.parent as ts.Node | undefined;
  return next && isMethodCall(next) && next.expression.expression === call && stepsOf(next).length > 0 ? wholeChain(next) : call;
}
