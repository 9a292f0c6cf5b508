import { ts } from "ts-morph";
import { functionIn } from "../../../analysis/effects/members";
import type { Loop } from "../../../analysis/loop";
import { type Binding, bindingOf, constantValueOf, isExported, referencesOf } from "../../../analysis/scope";
import { testsOf } from "../../../analysis/sources/cursor";
import {
  binaryOf,
  contains,
  enclosingFunction,
  isFunction,
  methodCall,
  ownerOf,
  siblingsOf,
  someNode,
  unwrap,
} from "../../../analysis/syntax";
import { keyOf } from "../../../analysis/terms";

const STATEMENTS_LOOKED_BACK = 10;

/** Whether, with no flush, what these variables hold at the end is lost, and nothing shows that this is meant. */
export function isLostAtEnd(loop: Loop, variables: readonly Binding[]): boolean {
  return areForgotten(loop, variables) && !isEndThoughtOf(loop, loop.source!.collection);
}

/** Whether the code shows that no items are left over at the end, or that they are meant to be dropped. */
export function isEndThoughtOf(loop: Loop, collection: ts.Expression): boolean {
  return hasOwnEnding(collection) || isPreparedFor(loop, collection) || saysItDrops(loop);
}

const DROPS =
  /\b(drop|discard|ignor|skip|omit|le(ave|ft) out|thrown? away|on purpose|deliberate|intention|incomplete|only\b.*\b(full|whole|complete)|(full|whole|complete)\b.*\bonly)/i;
const COMPLAINS = /\b(bug|fixme|todo|wrong|forg[eo]t)/i;
const NAMED_FOR_IT =
  /(drop|discard)_?(last|rest|remainder|partial|incomplete|short)|(full|whole|complete)_?(batch|chunk|block|frame|group|page|row|window|week|team|set|pair)|\b(pair|triple|triplet|quad)s?\b/i;
const CHARACTERS_LOOKED_AROUND = 600;

/** A comment or a name near the loop. Like any name, it is only a reason to keep quiet. */
function saysItDrops({ statement, unit }: Loop): boolean {
  const owner =
    ts.findAncestor(
      enclosingFunction(statement),
      (node) => (ts.isStatement(node) && !ts.isBlock(node)) || ts.isClassElement(node),
    ) ?? unit.file;
  const { text } = unit.file;
  const from = Math.max(owner.pos, statement.pos - CHARACTERS_LOOKED_AROUND);
  const head = text.slice(owner.pos, Math.min(from, owner.getStart() + 80));
  const near = `${head}\n${text.slice(from, Math.min(owner.end, statement.end + CHARACTERS_LOOKED_AROUND))}`;
  const comments = near.match(/\/\*[^]*?\*\/|(\/\/.*\s*)+/g) ?? [];
  const isAboutEnd =
    /last|final|trailing|tail|rest|remain|left|short|partial|incomplete|unfinished|unterminated|full|whole|complete/i;
  return (
    NAMED_FOR_IT.test(near) ||
    comments.some((comment) => DROPS.test(comment) && isAboutEnd.test(comment) && !COMPLAINS.test(comment))
  );
}

/** Whether nothing can see these variables once the loop has ended, so that what they hold is lost. */
function areForgotten(loop: Loop, variables: readonly Binding[]): boolean {
  const isInLoop = (id: ts.Node): boolean =>
    contains(loop.node, id) && ts.findAncestor(id, isFunction) === ts.findAncestor(loop.bodyNode, isFunction);
  return variables.every((variable) => !isExported(variable) && referencesOf(variable).every(isInLoop));
}

/** A source that ends with an extra item, or never ends. */
function hasOwnEnding(collection: ts.Expression): boolean {
  const made = unwrap(constantValueOf(bindingOf(collection)) ?? collection);
  if (ts.isArrayLiteralExpression(made))
    return made.elements.some(ts.isSpreadElement) && !ts.isSpreadElement(made.elements.at(-1)!);
  const generator = ts.isCallExpression(made) ? functionIn({ value: made.expression }) : undefined;
  const isEndless = (node: ts.Node): boolean =>
    (ts.isWhileStatement(node) || ts.isForStatement(node)) &&
    testsOf(node).length === 0 &&
    !/\b(break|return)\b/.test(node.getText());
  return (
    (!!generator && someNode(generator, isEndless)) ||
    !!methodCall(made, "concat") ||
    ts.isBinaryExpression(made) ||
    ts.isTemplateExpression(made)
  );
}

/** The code around the loop adds an item to the source, or looks at the remainder of its length. */
function isPreparedFor(loop: Loop, collection: ts.Expression): boolean {
  const { list, at } = siblingsOf(loop.statement);
  const isLength = (node: ts.Expression): boolean => !!ownerOf(constantValueOf(bindingOf(node)) ?? node, "length");
  const prepares = (node: ts.Node): boolean => {
    const remainder = ts.isBinaryExpression(node) ? binaryOf(node, ts.SyntaxKind.PercentToken) : undefined;
    return remainder
      ? isLength(remainder.left)
      : ts.isCallExpression(node) && !!methodCall(node, "push") && keyOf(methodCall(node)!.receiver) === keyOf(collection);
  };
  return [...list.slice(Math.max(0, at - STATEMENTS_LOOKED_BACK), at), ...loop.following].some((statement) =>
    someNode(statement, prepares),
  );
}
