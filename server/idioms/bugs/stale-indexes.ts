import { ts } from "ts-morph";
import { loopsOf } from "../../analysis/file-index";
import { type Loop, modelLoop } from "../../analysis/loop";
import { bindingOf, isWritten, referencesOf } from "../../analysis/scope";
import { referencesIn } from "../../analysis/seeds";
import { stepsOf } from "../../analysis/steps";
import {
  binaryOf,
  contains,
  findAll,
  isEmptyList,
  isFunction,
  methodCall,
  numberOf,
  quoted,
  unwrap,
} from "../../analysis/syntax";
import type { Repair } from "../bug";
import { shows } from "../marks";
import { copiedBy } from "../removal/model/by-copy-index";
import type { Rule } from "../rule";
import { anchorOf, asOperand, declaring, freshName, replace } from "./model/edits";
import { goesOnAfter, guardsOf, runsIn } from "./model/guards";
import { picksOneItem } from "./model/uniqueness";
import { dependsOn, isSame, resolved, uses } from "./model/values";
import { type Walk, walkOf } from "./model/walk";
import { bugOnly, lineOf, placeAt } from "./model/wording";

export const staleIndexes: Rule = {
  info: {
    id: "stale-indexes",
    family: "removal",
    title: "Saved indexes go stale",
    finds: "A loop that splices an array at indexes which were saved beforehand in rising order.",
    why: "The first splice moves every later item up, so each further index names the wrong item.",
    safeWhen: "Never: the fix removes the items that were meant, which changes behaviour on purpose.",
    declines:
      "The indexes are walked from the highest down, are corrected as items go, are at most one, or come in an order that cannot be seen.",
    example: {
      code: `function example(tiles: number[]) {
  const doomed = tiles.flatMap((tile, index) => (tile === 0 ? [index] : []));
  for (const index of doomed) {
    tiles.splice(index, 1);
  }
  return tiles;
}`,
      input: "[0, 0, 5]",
      output: "[5]",
    },
  },
  looksAt: shows(/splice/),
  recognise(loop) {
    const walk = walkOf(loop);
    if (!walk || walk.stride !== 1 || walk.moves.length > 0) return undefined;
    const splices = walk.calls.flatMap((node) => methodCall(node, "splice") ?? []);
    const splice = splices.find(
      ({ receiver, args, node }) =>
        args.length === 2 && numberOf(args[1]) === 1 && !walk.usesItem(receiver) && goesOnAfter(node, walk.body),
    );
    if (!splice || walk.isList(splice.receiver) || splices.some(({ args }) => args.length > 2)) return undefined;
    const position = resolved(splice.args[0]!);
    const field = ts.isPropertyAccessExpression(position) && walk.isItem(position.expression) ? position.name.text : undefined;
    const saving = field || walk.isItem(splice.args[0]) ? savedRising(walk.list, loop.node, field) : undefined;
    if (!saving || savesOnlyOne(loop, saving)) return undefined;
    const [target, saved] = [quoted(splice.receiver), quoted(walk.list)];
    return bugOnly(`Splices ${target} at each index in ${saved}.`, {
      fault: `the indexes saved on ${lineOf(loop, saving)} no longer fit ${target} after the first splice`,
      goesWrong: `If ${target} is \`[a, b, c]\` and ${saved} holds 0 and 1, the loop removes \`a\` and \`c\`, and \`b\` stays.`,
      related: [
        placeAt(loop, saving, "The indexes are saved here, lowest first."),
        placeAt(loop, splice.node, `This moves the later items of ${target} up.`),
      ],
      repair: allowingForRemoved(
        walk,
        splices.filter(({ args }) => isSame(args[0], splice.args[0])).map(({ node }) => node),
      ),
    });
  },
};

/** The code that fills the list with rising indexes, if nothing else orders it before `use`. */
function savedRising(list: ts.Expression, use: ts.Node, field: string | undefined): ts.Node | undefined {
  const variable = bindingOf(list);
  const earlier = variable ? referencesOf(variable).filter((id) => id.end <= use.pos) : [];
  const calls = earlier.flatMap((id) => (ts.isPropertyAccessExpression(id.parent) && methodCall(id.parent.parent)) || []);
  const made = resolved(list);
  const sort = calls.findLast(({ name }) => name === "sort") ?? methodCall(made, "sort") ?? methodCall(made, "toSorted");
  if (
    calls.some(({ name }) => /^(reverse|unshift|splice)$/.test(name)) ||
    earlier.some(({ parent }) => ts.isCallExpression(parent))
  )
    return undefined;
  if (sort) return !field && isAscending(sort.args[0]) ? sort.node : undefined;
  if (!isEmptyList(made)) return field ? undefined : mappedToIndexes(made);
  const fills = earlier.flatMap((id) => {
    const statement = ts.findAncestor(id, ts.isExpressionStatement);
    const work = ts.findAncestor(id, (node) => ts.isCallExpression(node) || ts.isBinaryExpression(node)) as
      ts.Expression | undefined;
    return statement && work
      ? stepsOf(work).flatMap((step) => (step.kind === "append" && unwrap(step.target) === id ? [step] : []))
      : [];
  });
  return fills.length > 0 && fills.every(({ value }) => isRisingIndex(field ? propertyOf(value, field) : value))
    ? fills[0]!.node
    : undefined;
}

/** The loop that saves the indexes stops at the first, or picks one item by a key. */
function savesOnlyOne({ unit }: Loop, saving: ts.Node): boolean {
  const node = loopsOf(unit.file).findLast((each) => contains(each, saving));
  const loop = node && modelLoop(unit, node);
  const walk = loop && walkOf(loop);
  return (
    !!walk && runsIn(saving, walk.body) && (!goesOnAfter(saving, walk.body) || picksOneItem(walk, guardsOf(saving, walk.body)))
  );
}

function propertyOf(value: ts.Expression, field: string): ts.Expression | undefined {
  const object = resolved(value);
  const property = ts.isObjectLiteralExpression(object)
    ? object.properties.find(({ name }) => name?.getText() === field)
    : undefined;
  return property && (ts.isPropertyAssignment(property) ? property.initializer : (property.name as ts.Identifier));
}

/** The counter of a forward loop, or the index that an array method hands to its callback. */
function isRisingIndex(value: ts.Expression | undefined): boolean {
  const index = bindingOf(value);
  if (!index) return false;
  return !!ts.findAncestor(value, (node) => {
    if (ts.isForInStatement(node)) return contains(node.initializer, index.declaration);
    if (ts.isForOfStatement(node))
      return !!methodCall(node.expression, "entries") && findAll(node.initializer, ts.isBindingElement)[0] === index.declaration;
    if (isFunction(node)) {
      const method = methodCall(node.parent)?.name ?? "";
      return (
        node.parameters[method === "reduce" ? 2 : 1] === index.declaration && /^(forEach|map|flatMap|filter|reduce)$/.test(method)
      );
    }
    const steps = ts.isForStatement(node) && node.incrementor ? stepsOf(node.incrementor) : [];
    const rises = steps.some((step) => step.kind === "add" && step.by === 1 && bindingOf(step.target) === index);
    return rises && !referencesIn(index, (node as ts.ForStatement).statement).some(isWritten);
  });
}

/** `xs.map((x, i) => (test ? i : -1)).filter(…)`, or the same with `flatMap` or `reduce`. */
function mappedToIndexes(made: ts.Expression): ts.Node | undefined {
  const call = methodCall(made);
  if (call?.name === "filter")
    return methodCall(copiedBy(call.receiver), "keys") ? made : mappedToIndexes(resolved(call.receiver));
  const pushes =
    call?.name === "reduce" && isEmptyList(call.args[1])
      ? findAll(call.node, ts.isCallExpression).flatMap((node) => methodCall(node, "push") ?? [])
      : [];
  if (pushes.length > 0) return pushes.every(({ args }) => isRisingIndex(args[0])) ? pushes[0]!.node : undefined;
  const callback = call && /^(map|flatMap)$/.test(call.name) ? call.args[0] : undefined;
  const answer = callback && ts.isArrowFunction(callback) && !ts.isBlock(callback.body) ? unwrap(callback.body) : undefined;
  if (!answer || !ts.isConditionalExpression(answer)) return undefined;
  const bare = (node: ts.Expression): ts.Expression | undefined => (ts.isArrayLiteralExpression(node) ? node.elements[0] : node);
  return [answer.whenTrue, answer.whenFalse].map(bare).some(isRisingIndex) ? call!.node : undefined;
}

function isAscending(comparer: ts.Expression | undefined): boolean {
  const body = comparer && isFunction(comparer) ? comparer.body : undefined;
  const [only] = body && ts.isBlock(body) ? body.statements : [];
  const difference = binaryOf(only && ts.isReturnStatement(only) ? only.expression : body, ts.SyntaxKind.MinusToken);
  return !!difference && bindingOf(difference.left)?.declaration === (comparer as ts.ArrowFunction).parameters[0];
}

/** From the highest index down where the order cannot be seen, and otherwise less the number that have gone. */
function allowingForRemoved(walk: Walk, splices: readonly ts.CallExpression[]): Repair | string {
  const { loop, list, kind, body, index } = walk;
  const isAllItDoes =
    walk.calls.length === splices.length &&
    splices.every(({ parent }) => ts.isExpressionStatement(parent) || ts.isArrowFunction(parent));
  const readsByIndex = findAll(body, ts.isElementAccessExpression).some(
    (read) => !walk.isList(read.expression) && dependsOn(read.argumentExpression, body, (node) => walk.isItem(node)),
  );
  const title = "remove from the highest index down";
  if ((isAllItDoes || readsByIndex) && (kind === "of" || kind === "forEach") && !uses(body, index))
    return { title, edits: [replace(list, `${asOperand(list)}.slice().reverse()`)] };
  const { node } = loop;
  if (
    (isAllItDoes || readsByIndex) &&
    ts.isForStatement(node) &&
    node.initializer &&
    node.condition === walk.bound?.test &&
    walk.start === 0
  ) {
    const keyword = /^(let|var) /.exec(node.initializer.getText())?.[0] ?? "";
    const { name } = index!;
    const text = `${keyword}${name} = ${asOperand(list)}.length - 1; ${name} >= 0; ${name}--`;
    if (!node.initializer.getText().includes(",") && node.incrementor === walk.header.advance!.node)
      return { title, edits: [{ start: node.initializer.getStart(), end: node.incrementor.end, text }] };
  }
  const anchor = anchorOf(loop);
  if (readsByIndex || splices.length > 1 || !anchor)
    return `the indexes are used in more than one place. Walk ${quoted(list)} from its end`;
  const removed = freshName(loop, "removed");
  const position = splices[0]!.arguments[0]!;
  return {
    title: "allow for the items that have gone",
    edits: [
      { place: "before", statement: anchor, lines: [declaring(loop, "let", removed, "0")] },
      replace(position, `${asOperand(position)} - ${removed}++`),
    ],
  };
}
