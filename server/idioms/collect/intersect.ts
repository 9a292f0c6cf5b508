import { ts } from "ts-morph";
import { soleTest } from "../../analysis/paths";
import { bindingOf, constantValueOf } from "../../analysis/scope";
import { isPath, itemsOfLiteral, quoted } from "../../analysis/syntax";
import { kindOf } from "../../analysis/types/type-of";
import { onItem, stage, through } from "../pipeline/feed";
import { lastFilterOf } from "../pipeline/flatten";
import { collectRule, type Terminal } from "../pipeline/terminal";
import { call, chain, type Code, code, constant, link, Name, not } from "../plan/code";
import { singularOf } from "../plan/naming";
import { invariant, type Quoter } from "../plan/quoter";
import { toList } from "./filter-map";
import { membershipOf } from "./model/membership";

const filteredByList: Terminal = (feed) => {
  const filter = lastFilterOf(feed);
  const test = filter && soleTest(filter.condition);
  const membership = test && membershipOf(test.test);
  if (!membership || membership.isHashed || membership.missesNaN || !isPath(membership.collection)) return undefined;
  const { collection, key } = membership;
  const { input } = filter!;
  // A short literal list is searched faster than it is hashed.
  if (
    input.loop.usesItem(collection) ||
    itemsOfLiteral(constantValueOf(bindingOf(collection))) ||
    kindOf(feed.root.unit, collection) !== "array"
  )
    return undefined;
  const isKept = test.isNegated === membership.isNegated;
  const singular = singularOf(collection);
  const set = new Name(
    ...(singular ? [`${singular}Set`] : []),
    ...(ts.isIdentifier(collection) ? [`${collection.text}Set`] : []),
    "lookup",
  );
  const lookUp = stage("filter", (draft) => {
    draft.need({ kind: "unchanged", of: collection });
    draft.complexity = "O(n × m) → O(n + m)";
    const has = (quoter: Quoter): Code => chain(set, link("has", quoter.expression(key)));
    return [onItem(input, (quoter) => (isKept ? has(quoter) : not(has(quoter))))];
  });
  const match = toList(through(input, lookUp, { flow: feed.flow }));
  return (
    match && {
      says: `Keeps ${input.says} whose ${quoted(key)} is ${isKept ? "" : "not "}in ${quoted(collection)}.`,
      plans: match.plans.map((plan) => (draft) => [
        constant(set, call(code`new Set`, invariant(input.loop, collection))),
        ...plan(draft),
      ]),
    }
  );
};

export const intersect = collectRule(
  {
    id: "intersect",
    title: "Intersection or difference",
    finds: "A loop that keeps the items that are, or are not, in another array.",
    why: "A Set hashes the other array once, where the loop searches it for every item. Order and repeats are kept.",
    safeWhen: "The other array does not change during the loop.",
    declines: "The loop changes the other array.",
    example: {
      code: `function example(wanted: string[], owned: string[]) {
  const missing: string[] = [];
  for (const title of wanted) {
    if (!owned.includes(title)) missing.push(title);
  }
  return missing;
}`,
      input: '["a", "b", "c"], ["b"]',
      output: '["a", "c"]',
    },
  },
  filteredByList,
);
