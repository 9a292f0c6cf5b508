// What the surroundings of a call say about it.
import { ts } from "ts-morph";
import { isAssignment } from "../../analysis/syntax";
import type { Call } from "./aliases";
import type { Definition } from "./definitions";
import { changesFirstArgument, isOutward, isReader } from "./known-calls";
import { isFunction, lastName, unwrap, walk, type FunctionWithBody } from "./syntax";

export function isStatement(call: Call): boolean {
  return ts.isExpressionStatement(ts.isAwaitExpression(call.parent) ? call.parent.parent : call.parent);
}

export function isWaitedFor(call: Call): boolean {
  const { parent } = call;
  if (ts.isAwaitExpression(parent) || (ts.isPropertyAccessExpression(parent) && /^(then|catch|finally)$/.test(parent.name.text)))
    return true;
  return ts.isPropertyAccessExpression(parent) && ts.isCallExpression(parent.parent) && isWaitedFor(parent.parent);
}

/** Timers, listeners on the platform, route handlers and test cases run later or never, unless somebody waits for them. */
export function runsCallbacks(call: Call, definition: Definition | undefined): boolean {
  const name = lastName(unwrap(call.expression)) ?? "";
  if (ts.isNewExpression(call)) return name === "Promise";
  if (ts.findAncestor(call, (node) => (isFunction(node) ? "quit" : ts.isAwaitExpression(node)))) return true;
  if (ts.findAncestor(call, (node) => ts.isNewExpression(node) && lastName(node.expression) === "Promise")) return true;
  if (/^(describe|it|test|suite|(before|after)(Each|All)?|get|put|patch|delete|addEventListener)$/.test(name) || isOutward(name))
    return false;
  return definition?.kind !== "platform" || isReader(name) || changesFirstArgument(name, 0) || name === "from";
}

/** Every function of the file that is a member of something: of a class, an object literal or a prototype. */
export function methodsIn(file: ts.SourceFile): { name: string | undefined; method: FunctionWithBody }[] {
  const found: ReturnType<typeof methodsIn> = [];
  walk(file, (node) => {
    if (!isFunction(node)) return;
    const { parent } = node;
    if (ts.isMethodDeclaration(node)) found.push({ name: lastName(node.name), method: node });
    else if (ts.isPropertyAssignment(parent) || ts.isPropertyDeclaration(parent))
      found.push({ name: lastName(parent.name), method: node });
    else if (isAssignment(parent) && ts.isPropertyAccessExpression(parent.left))
      found.push({ name: lastName(parent.left), method: node });
  });
  return found;
}
