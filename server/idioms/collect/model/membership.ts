import { ts } from "ts-morph";
import type { Loop } from "../../../analysis/loop";
import { presenceTestOf } from "../../../analysis/presence";
import { NOTHING_ELSE } from "../../../analysis/sources/source";
import { isFunction, methodCall, numberOf, unwrap } from "../../../analysis/syntax";
import { type Comparison, comparisonAbout, holdsThroughout } from "../../../analysis/terms";

export interface Membership {
  readonly collection: ts.Expression;
  readonly key: ts.Expression;
  /** The test is true when the key is absent. */
  readonly isNegated: boolean;
  readonly isHashed: boolean;
  /** `indexOf` never finds NaN. */
  readonly missesNaN: boolean;
}

/** `set.has(key)`, `list.includes(key)` or `list.indexOf(key) !== -1`. */
export function membershipOf(test: ts.Expression): Membership | undefined {
  const direct = methodCall(test, "has") ?? methodCall(test, "includes");
  const comparison = direct ? undefined : comparisonAbout(test, (side) => methodCall(side, "indexOf"));
  const call = direct ?? methodCall(comparison?.left);
  if (call?.args.length !== 1) return undefined;
  const common = { collection: call.receiver, key: call.args[0]!, isHashed: call.name === "has", missesNaN: !direct };
  if (!comparison) return { ...common, isNegated: false };
  const isNegated = meansAbsent(comparison);
  return isNegated === undefined ? undefined : { ...common, isNegated };
}

/** A search of a list for an item that has the same key as the loop's own. */
export interface Search {
  readonly method: string;
  readonly collection: ts.Expression;
  /** In terms of the loop's item. */
  readonly key: ts.Expression;
  /** What it is compared with, as `Loop.key` would spell that for the loop's item. */
  readonly against: string;
}

/** `list.some((other) => other.id === item.id)`, the same with `find` or `findIndex`, or `list.indexOf(item)`. */
export function keySearchOf(loop: Loop, expression: ts.Expression): Search | undefined {
  const search = lookUpOf(loop, expression);
  return search && search.against === loop.key(search.key) ? search : undefined;
}

/** The same, where the list may hold something other than items. */
export function lookUpOf(loop: Loop, expression: ts.Expression): Search | undefined {
  const call = methodCall(loop.resolve(expression));
  if (call?.args.length !== 1) return undefined;
  const { name: method, receiver: collection } = call;
  const test = unwrap(call.args[0]!);
  if (method === "indexOf") return loop.isItem(test) ? { method, collection, key: test, against: loop.key(test) } : undefined;
  if (!/^(some|find|findIndex)$/.test(method) || !isFunction(test) || !test.body || test.modifiers) return undefined;
  const [other, ...more] = test.parameters;
  const [only] = ts.isBlock(test.body) ? test.body.statements : [];
  const result = ts.isBlock(test.body) ? only && ts.isReturnStatement(only) && only.expression : test.body;
  const comparison = result && comparisonAbout(result, (side) => loop.usesItem(side));
  if (!other || more.length > 0 || !comparison || comparison.relation !== "===" || comparison.isLoose) return undefined;
  const inner = loop.withSource({ kind: "iterable", collection, item: other.name, ...NOTHING_ELSE });
  return { method, collection, key: comparison.left, against: inner.key(comparison.right) };
}

/** A test of whether such a search finds anything. */
export function foundBy(loop: Loop, test: ts.Expression): (Search & { readonly isNegated: boolean }) | undefined {
  const { subject, answerFor } = presenceTestOf(test);
  const found = keySearchOf(loop, subject);
  if (found?.method === "find" && answerFor("undefined") !== answerFor(undefined))
    return { ...found, isNegated: answerFor("undefined") };
  if (found?.method === "some" && subject === test) return { ...found, isNegated: false };
  const comparison = comparisonAbout(test, (side) => keySearchOf(loop, side)?.method === "findIndex");
  const isNegated = comparison && meansAbsent(comparison);
  return isNegated === undefined ? undefined : { ...keySearchOf(loop, comparison!.left)!, isNegated };
}

/** Whether a comparison of a search's position is true just when it finds nothing, or just when it finds something. */
export function meansAbsent({ relation, right }: Comparison): boolean | undefined {
  const bound = numberOf(right) ?? NaN;
  const [absent, present] = [holdsThroughout(relation, -1 - bound, -1 - bound), holdsThroughout(relation, -bound, Infinity)];
  return absent !== undefined && present === !absent ? absent : undefined;
}
