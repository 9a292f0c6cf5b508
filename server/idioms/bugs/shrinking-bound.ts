import { ts } from "ts-morph";
import { bindingOf, referencesOf } from "../../analysis/scope";
import { referencesIn } from "../../analysis/seeds";
import { contains, enclosingFunction, methodCall, numberOf, quoted } from "../../analysis/syntax";
import type { Repair } from "../bug";
import { shows } from "../marks";
import type { Rule } from "../rule";
import { calleesOf, usesOfArgument } from "./model/callees";
import { walkACopy } from "./model/copying";
import { asOperand, replace } from "./model/edits";
import { goesOnAfter, guardsOf, innerLoopAround } from "./model/guards";
import { readsAt } from "./model/reading";
import { namesLeadingTo } from "./model/shrinking";
import { pushesTo } from "./model/uniqueness";
import { isSame, lastNameOf, resolved, uses } from "./model/values";
import { subscriptOf, type Walk, walkOf } from "./model/walk";
import { bugOnly, lineOf, placeAt } from "./model/wording";

export const shrinkingBound: Rule = {
  info: {
    id: "shrinking-bound",
    family: "removal",
    title: "Draining stops halfway",
    finds:
      "A loop that counts up to a list's length while each pass takes from the list with `shift`, `pop`, `splice(0, n)` or `removeChild(firstChild)`.",
    why: "The index rises as the length falls, so they meet in the middle and half of the items are left.",
    safeWhen: "Never: the fix goes on until the list is empty, which changes behaviour on purpose.",
    declines:
      "The length is read once before the loop, the loop puts items back, or it pairs each item with one from the far end.",
    example: {
      code: `function example(outbox: string[]) {
  const sent: string[] = [];
  for (let i = 0; i < outbox.length; i++) {
    sent.push(outbox.shift()!);
  }
  return sent;
}`,
      input: '["a", "b"]',
      output: '["a", "b"]',
    },
  },
  looksAt: shows(/\.(shift\(|pop\(|splice\(0|removeChild\(|remove\()/),
  recognise(loop) {
    const walk = walkOf(loop);
    if (!walk || walk.moves.length > 0 || walk.bound?.cache || walk.start !== 0 || walk.kind === "in") return undefined;
    const [call, ...others] = walk.calls.filter((each) => takesFromEnd(walk, each));
    const { body } = walk;
    if (!call || others.length > 0 || guardsOf(call, body).length > 0 || innerLoopAround(call, body) || !goesOnAfter(call, body))
      return undefined;
    const { name } = methodCall(call)!;
    const readsItem = walk.kind !== "index" ? uses(body, walk.item) : readsAt(walk, 0).length > 0;
    const isOnlyCounting =
      !walk.index ||
      !referencesIn(walk.index, body).some(
        ({ parent }) => ts.isElementAccessExpression(parent) && walk.isList(parent.expression),
      );
    if (mayPutBack(walk) || loop.shows(/\.(appendChild|insertBefore)\(/)) return undefined;
    if (readsItem ? name === "pop" || walk.stride !== 1 : !isOnlyCounting) return undefined;
    const list = quoted(walk.list);
    return bugOnly(`Takes items from ${list} while counting up to its length.`, {
      fault: `${quoted(call)} on ${lineOf(loop, call)} shortens ${list} as the loop moves on, so it stops halfway`,
      goesWrong:
        walk.stride === 1
          ? `If ${list} is \`[a, b]\`, one pass leaves one item and moves on to the second place, so the loop ends with that item still there.`
          : `If ${list} holds two batches, one pass leaves one batch and moves on past it, so the loop ends with that batch still there.`,
      related: [placeAt(loop, call, `This shortens ${list}.`)],
      repair:
        readsItem || !walk.bound ? walkACopy(walk, name === "shift" || name === "pop" || name === "splice") : untilEmpty(walk),
    });
  },
};

/** By itself or through a call. Going on until such a list is empty might never end. */
function mayPutBack(walk: Walk): boolean {
  const adders = namesLeadingTo(
    pushesTo(walk)
      .map(({ node }) => node)
      .filter((node) => enclosingFunction(node) !== enclosingFunction(walk.loop.node)),
  );
  return (
    walk.callsOnList(/^(push|unshift)$/).length > 0 ||
    walk.calls.some(
      (call) =>
        calleesOf(call).length > 0 &&
        (adders.has(lastNameOf(call.expression)) ||
          call.arguments.some(
            (each) => walk.isList(each) && usesOfArgument(each).some(({ parent }) => methodCall(parent.parent, "push")),
          )),
    )
  );
}

function takesFromEnd(walk: Walk, node: ts.CallExpression): boolean {
  const call = methodCall(node);
  if (!call) return false;
  const { name, receiver, args } = call;
  if (name === "shift" || name === "pop") return walk.stride === 1 && walk.isList(receiver);
  if (name === "splice") {
    const isStride = typeof walk.stride === "number" ? numberOf(args[1]) === walk.stride : isSame(args[1], walk.stride);
    return walk.isList(receiver) && args.length === 2 && numberOf(args[0]) === 0 && isStride;
  }
  const list = resolved(walk.list);
  if (!ts.isPropertyAccessExpression(list) || !/^(childNodes|children)$/.test(list.name.text)) return false;
  const gone = name === "removeChild" ? args[0] : name === "remove" && args.length === 0 ? receiver : undefined;
  const child = gone && resolved(gone);
  if (child && ts.isPropertyAccessExpression(child))
    return /^(first|last)(Element)?Child$/.test(child.name.text) && isSame(child.expression, list.expression);
  const read = child && subscriptOf(child);
  return !!read && walk.isList(read.list) && numberOf(read.position) === 0;
}

function untilEmpty({ loop, bound, list, index, body, header }: Walk): Repair {
  const { node } = loop;
  const test = `${asOperand(list)}.length > 0`;
  const title = `go on until ${quoted(list)} is empty`;
  const declared =
    ts.isForStatement(node) && node.initializer && ts.isVariableDeclarationList(node.initializer)
      ? node.initializer.declarations
      : [];
  const onlyCounts =
    declared.length === 1 && bindingOf(declared[0]!.name) === index && referencesOf(index!).every((id) => contains(node, id));
  const { condition, incrementor } = node as ts.ForStatement;
  if (onlyCounts && condition === bound!.test && incrementor === header.advance!.node && !uses(body, index))
    return { title, edits: [{ ...loop.header, text: `while (${test})` }] };
  return { title, edits: [replace(bound!.test, test)] };
}
