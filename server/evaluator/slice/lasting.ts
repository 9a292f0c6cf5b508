// What a statement leaves behind that later changes can still show through.
import { ts } from "ts-morph";
import { isAssignment } from "../../analysis/syntax";
import type { Aliases } from "./aliases";
import { bindingOf, declarationOf } from "./bindings";
import { isReader, LAZY_SOURCES } from "./known-calls";
import { isFunction, isMethodCall, lastName, unwrap, walk } from "./syntax";

const MAX_HOPS = 3;

/** Whether the code makes something that reads variables after the code itself has run: a closure, an instance, a stream. */
export function runsLater(code: ts.Node, aliases: Aliases, hops = 0): boolean {
  let found = false;
  walk(code, (node) => {
    if (found) return false;
    if (ts.isCallExpression(node)) {
      const callee = hops < MAX_HOPS ? aliases.calleeOf(node) : undefined;
      found = isLazy(node, aliases) || (callee !== undefined && runsLater(callee.body, aliases, hops + 1));
    } else if (isFunction(node)) {
      found = !(isMethodCall(node.parent) && node.parent.expression.name.text in Array.prototype);
    } else {
      found = ts.isClassLike(node) || ts.isNewExpression(node);
    }
    return true;
  });
  return found;
}

function isLazy(expression: ts.Node, aliases: Aliases, hops = 0): boolean {
  const node = unwrap(expression);
  if (ts.isCallExpression(node)) {
    if (LAZY_SOURCES.has(lastName(node.expression) ?? "") || aliases.calleeOf(node)?.asteriskToken) return true;
    return isMethodCall(node) && isLazy(node.expression.expression, aliases, hops);
  }
  const value = bindingOf(node)?.names.map(declarationOf).find(ts.isVariableDeclaration)?.initializer;
  return value !== undefined && hops < MAX_HOPS && isLazy(value, aliases, hops + 1);
}

/** The values that the code puts into a variable or an object. */
export function storedValues(code: ts.Node, statement: ts.Node): ts.Node[] {
  const values: ts.Node[] = ts.isForOfStatement(statement) ? [statement.expression] : [];
  walk(code, (node) => {
    if (ts.isVariableDeclaration(node) && node.initializer) values.push(node.initializer);
    else if (isAssignment(node)) values.push(node.right);
    else if (ts.isCallExpression(node) && !isReader(lastName(node.expression) ?? "") && !ts.isVariableDeclaration(code))
      values.push(...node.arguments);
    return !isFunction(node);
  });
  return values;
}
