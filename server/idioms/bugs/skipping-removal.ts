import type { ts } from "ts-morph";
import type { Loop } from "../../analysis/loop";
import { contains, enclosingFunction, isFunction, quoted } from "../../analysis/syntax";
import { shows } from "../marks";
import { copiedBy, planByCopyIndex } from "../removal/model/by-copy-index";
import { splicingPlans } from "../removal/model/by-splice";
import { splicingOf } from "../removal/model/splicing";
import type { Match, Rule } from "../rule";
import { callsOf } from "./model/callees";
import { harmOf, readsAt } from "./model/reading";
import { choosesByItem, spliceByItem, splicesIn } from "./model/splices";
import { staleCacheOf, stepBack } from "./model/stepping";
import { picksOneItem } from "./model/uniqueness";
import { isSame, resolved } from "./model/values";
import { type Walk, walkOf } from "./model/walk";
import { lineOf, placeAt } from "./model/wording";

export const skippingRemoval: Rule = {
  info: {
    id: "skipping-removal",
    family: "removal",
    title: "Removal skips items",
    finds:
      "A forward loop, `forEach`, `for…of` or `for…in` that splices an item or a pair from its own array and goes on as if nothing had moved; a cached length that the removal outdates; a splice by the index of a copy.",
    why: "Each removal moves the later items up, so the next one is never tested, or the wrong one goes.",
    safeWhen:
      "Never: the fix removes every match, which changes behaviour on purpose. If only one match is meant, leave the loop after it.",
    declines:
      "The loop leaves after the removal, steps back, tests the position rather than the item, or picks one item by its identity or a key such as `id`.",
    example: {
      code: `function example(stock: number[]) {
  for (let i = 0; i < stock.length; i++) {
    if (stock[i] === 0) stock.splice(i, 1);
  }
  return stock;
}`,
      input: "[0, 0, 5]",
      output: "[5]",
    },
  },
  looksAt: shows(/splice/),
  recognise(loop) {
    const walk = walkOf(loop);
    return walk && (fromOwnList(loop, walk) ?? byIndexOfCopy(loop, walk));
  },
};

function fromOwnList(loop: Loop, walk: Walk): Match | undefined {
  const { stride, moves, kind } = walk;
  const splices = splicesIn(walk, (list) => walk.isList(list));
  const [first] = splices;
  if (!first || typeof stride !== "number" || splices.some(({ count }) => count !== first.count || count < stride))
    return undefined;
  const { call, count } = first;
  const list = quoted(call.receiver);
  const line = lineOf(loop, call.node);
  const mayRepeat = splices.length > 1 || !picksOneItem(walk, first.guards);
  const skips =
    moves.length === 0 && mayRepeat && !triesAgain(walk) && splices.every(({ guards }) => choosesByItem(walk, guards, count));
  const overruns = staleCacheOf(walk) && harmOf(readsAt(walk, 0), walk.body)?.effect === "throws";
  if (!skips && !overruns) return undefined;
  const splicing = splicingOf(loop);
  const calls = splices.map((splice) => splice.call.node);
  return {
    says: `Splices the matching items out of ${list} while walking it.`,
    bug: {
      ...(skips ? skipping(list, line, count) : overrunning(list, line, quoted(walk.bound!.cache!.name))),
      related: calls.map((node) => placeAt(loop, node, `This moves the later items of ${list} up.`)),
      repair: kind === "index" || kind === "in" ? stepBack(walk, calls, count) : spliceByItem(walk, splices),
    },
    plans: splicing?.offset === 0 ? splicingPlans(splicing) : [],
  };
}

/** The function calls itself with what is left, and so comes to the items that it skipped. */
function triesAgain(walk: Walk): boolean {
  const { node, following } = walk.loop;
  const owner = enclosingFunction(node);
  return (
    isFunction(owner) &&
    callsOf(owner).some(
      (call) => following.some((each) => contains(each, call)) && call.arguments.some((each) => walk.isList(each)),
    )
  );
}

function skipping(list: string, line: string, count: number): { fault: string; goesWrong: string } {
  return {
    fault: `the splice on ${line} makes it skip the ${count === 1 ? "item after each removed one" : "items after the removed ones"}`,
    goesWrong:
      count === 1
        ? `If ${list} is \`[a, b]\` and both match, \`b\` moves into the place of \`a\`, is never tested, and stays.`
        : `If two matching groups of ${count} follow each other in ${list}, the second moves into the place of the first, is never tested, and stays.`,
  };
}

function overrunning(list: string, line: string, cache: string): { fault: string; goesWrong: string } {
  return {
    fault: `${cache} keeps the old length after the splice on ${line}`,
    goesWrong: `If ${list} is \`[a, b]\` and \`a\` matches, the loop reads past the end and throws a TypeError.`,
  };
}

/** The loop walks one of two equal arrays, and splices the other by its index. */
function byIndexOfCopy(loop: Loop, walk: Walk): Match | undefined {
  const isCopy = (copy: ts.Expression, original: ts.Expression): boolean => isSame(copiedBy(resolved(copy)), original);
  const splices = splicesIn(walk, (list) => !walk.isList(list) && (isCopy(walk.list, list) || isCopy(list, walk.list)));
  const [only, ...others] = splices;
  if (!only || others.length > 0 || only.looksUp || only.count !== 1 || walk.stride !== 1 || walk.moves.length > 0)
    return undefined;
  if (!choosesByItem(walk, only.guards) || picksOneItem(walk, only.guards) || walk.callsOnList(/^splice$/).length > 0)
    return undefined;
  const [target, walked] = [quoted(only.call.receiver), quoted(walk.list)];
  return {
    says: `Splices items out of ${target} by their index in ${walked}.`,
    bug: {
      fault: `after one splice on ${lineOf(loop, only.call.node)}, the indexes of ${walked} no longer fit ${target}`,
      goesWrong: `If ${target} is \`[a, b, c]\` and \`a\` and \`b\` match, the loop removes \`a\` and \`c\`.`,
      related: [placeAt(loop, only.call.node, `This moves the later items of ${target} up, but not those of ${walked}.`)],
      repair: spliceByItem(walk, splices, { isOnCopy: true }),
    },
    plans: [planByCopyIndex(loop) ?? []].flat(),
  };
}
