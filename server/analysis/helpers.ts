import { ts } from "ts-morph";
import {
  type Binding,
  bindingOf,
  constantValueOf,
  isExported,
  isReassigned,
  isReference,
  isWritten,
  referencesOf,
} from "./scope";
import { contains, enclosingFunction, isFunction, methodCall, someNode, walk } from "./syntax";

/** A function beside a loop that only the loop and the lines after it call, to do part of the loop's job: `flush()`. */
export interface Helper {
  readonly binding: Binding;
  readonly statement: ts.Statement;
  readonly body: ts.ConciseBody;
  /** The statements that call it. */
  readonly calls: readonly ts.Statement[];
}

const BARE_CALL = /\(\)(?<=(?<![.\w$])[\w$]+\(\))/;

export function helpersOf(loop: ts.Node, body: ts.Node): Helper[] {
  const helpers = new Map<Binding, Helper | undefined>();
  if (!BARE_CALL.test(loop.getSourceFile().text.slice(body.pos, body.end))) return [];
  walk(body, (node) => {
    const binding = ts.isCallExpression(node) && node.arguments.length === 0 ? bindingOf(node.expression) : undefined;
    if (binding && !helpers.has(binding)) helpers.set(binding, helperOf(binding, loop, body));
    return !isFunction(node);
  });
  return [...helpers.values()].filter((helper) => helper !== undefined);
}

function helperOf(binding: Binding, loop: ts.Node, loopBody: ts.Node): Helper | undefined {
  const { declaration } = binding;
  const code = ts.isFunctionDeclaration(declaration) ? declaration : constantValueOf(binding);
  const statement = (code === declaration ? declaration : declaration.parent.parent) as ts.Statement;
  if (!code || !isFunction(code) || !code.body || statement.parent !== loop.parent || statement.end > loop.pos) return undefined;
  if (code.parameters.length > 0 || code.asteriskToken || isReassigned(binding) || isExported(binding)) return undefined;
  const isAsync = (ts.getCombinedModifierFlags(code) & ts.ModifierFlags.Async) !== 0;
  const calls = referencesOf(binding).map((id) => {
    const home = enclosingFunction(id);
    const isInPlace = contains(loop, id)
      ? home === enclosingFunction(loopBody)
      : id.pos >= loop.end && home === enclosingFunction(loop);
    return isInPlace ? callingStatement(id, isAsync) : undefined;
  });
  const { body } = code;
  const isItsOwn = (node: ts.Node): boolean =>
    ts.isReturnStatement(node)
      ? !!node.expression && enclosingFunction(node) === code
      : ts.isVariableDeclarationList(node)
        ? !(node.flags & ts.NodeFlags.BlockScoped)
        : !ts.isArrowFunction(code) &&
          (node.kind === ts.SyntaxKind.ThisKeyword || (isReference(node) && node.text === "arguments"));
  const resetsState = (node: ts.Node): boolean =>
    isReference(node) &&
    !contains(body, bindingOf(node)?.declaration ?? body) &&
    (isWritten(node) || (ts.isPropertyAccessExpression(node.parent) && isEmptied(node.parent)));
  return calls.every((call) => call !== undefined) && !someNode(body, isItsOwn) && someNode(body, resetsState)
    ? { binding, statement, body, calls }
    : undefined;
}

function isEmptied(access: ts.PropertyAccessExpression): boolean {
  return access.name.text === "length" ? isWritten(access) : !!methodCall(access.parent, "splice");
}

function callingStatement(id: ts.Identifier, isAsync: boolean): ts.Statement | undefined {
  const call = id.parent;
  if (!ts.isCallExpression(call) || call.expression !== id || call.arguments.length > 0) return undefined;
  const { parent } = isAsync ? call.parent : call;
  return ts.isExpressionStatement(parent) && isAsync === ts.isAwaitExpression(call.parent) ? parent : undefined;
}
