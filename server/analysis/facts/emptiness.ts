import { ts } from "ts-morph";
import { alwaysLeaves } from "../jumps";
import { presenceTestOf } from "../presence";
import { bindingOf, constantValueOf, isGlobal, isWritten } from "../scope";
import {
  binaryOf,
  contains,
  enclosingFunction,
  isFunction,
  methodCall,
  negatedOperand,
  ownerOf,
  siblingsOf,
  unwrap,
  withWrappers,
} from "../syntax";
import { decideQuantity, keyOf, listOfFirst, type Reading } from "../terms";
import { usesOf } from "./collections";

const GUARDS_LOOKED_AT = 30;

const THROUGH_CONSTANTS: Reading = {
  key: (node) => keyOf(node),
  resolve(node) {
    const value = constantValueOf(bindingOf(node));
    return unwrap(value && (ownerOf(value, "length") ?? ownerOf(value, "size")) ? value : node);
  },
};

/** Whether the code before `place` makes sure that the collection has an item. */
export function isKnownNotEmpty(collection: ts.Expression, place: ts.Node, depth = 0): boolean {
  const node = unwrap(collection);
  const guard = guardAgainstEmpty(node, place);
  const shrinksAfter = (from: number): boolean => usesOf(node).some((use) => mayShrink(use) && mayRunBetween(use, from, place));
  if (guard) return !shrinksAfter(guard.end);
  const made = unwrap(constantValueOf(bindingOf(node)) ?? node);
  if (depth > 4 || (made !== node && shrinksAfter(made.end))) return false;
  if (ts.isArrayLiteralExpression(made))
    return made.elements.some((item) => !ts.isSpreadElement(item) || isKnownNotEmpty(item.expression, made, depth + 1));
  const call = methodCall(made);
  if (!call) return false;
  if (call.name === "from" && isGlobal(call.receiver, "Array"))
    return !!call.args[0] && isKnownNotEmpty(call.args[0], made, depth + 1);
  const keepsLength =
    /^(map|sort|toSorted|reverse|toReversed)$/.test(call.name) || (call.name === "slice" && call.args.length === 0);
  return keepsLength && isKnownNotEmpty(call.receiver, made, depth + 1);
}

function mayRunBetween(code: ts.Node, from: number, place: ts.Node): boolean {
  const repeating = ts.findAncestor(
    place.parent,
    (node) => ts.isIterationStatement(node, false) && node.pos >= from && contains(node, code),
  );
  return (code.pos > from && code.end <= place.pos) || !!repeating || enclosingFunction(code) !== enclosingFunction(place);
}

function mayShrink(use: ts.Node): boolean {
  const { parent } = withWrappers(use);
  if (!ts.isPropertyAccessExpression(parent)) return isWritten(use);
  return /^(pop|shift|splice|delete|clear)$/.test(parent.name.text) || (parent.name.text === "length" && isWritten(parent));
}

function guardAgainstEmpty(collection: ts.Expression, place: ts.Node): ts.Expression | undefined {
  for (let node = place; !isFunction(node) && !ts.isSourceFile(node); node = node.parent) {
    const { parent } = node;
    if (
      ts.isIfStatement(parent) &&
      node !== parent.expression &&
      whenEmpty(parent.expression, collection) === (node === parent.elseStatement)
    )
      return parent.expression;
    if (!ts.isStatement(node)) continue;
    const { list, at } = siblingsOf(node);
    for (const earlier of list.slice(Math.max(0, at - GUARDS_LOOKED_AT), at)) {
      if (ts.isIfStatement(earlier) && alwaysLeaves(earlier.thenStatement) && whenEmpty(earlier.expression, collection))
        return earlier.expression;
    }
  }
  return undefined;
}

/** What a test answers for an empty collection. */
function whenEmpty(test: ts.Expression, collection: ts.Expression): boolean | undefined {
  const negated = negatedOperand(test);
  if (negated) {
    const answer = whenEmpty(negated, collection);
    return answer === undefined ? undefined : !answer;
  }
  const or = binaryOf(test, ts.SyntaxKind.BarBarToken);
  const logical = or ?? binaryOf(test, ts.SyntaxKind.AmpersandAmpersandToken);
  if (logical) {
    const answers = [whenEmpty(logical.left, collection), whenEmpty(logical.right, collection)];
    return answers.includes(!!or) ? !!or : answers.includes(undefined) ? undefined : !or;
  }
  const { subject, answerFor } = presenceTestOf(test);
  const list = listOfFirst(constantValueOf(bindingOf(subject)) ?? subject, THROUGH_CONSTANTS);
  if (list && keyOf(list) === keyOf(collection)) return answerFor("undefined");
  const [byLength, bySize] = ["length", "size"].map((name) =>
    decideQuantity(test, THROUGH_CONSTANTS, { [`${keyOf(collection)}.${name}`]: 1 }, [0, 0]),
  );
  return byLength ?? bySize;
}
