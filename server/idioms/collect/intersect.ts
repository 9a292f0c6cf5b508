import { soleTest } from "../../analysis/paths";
import { bindingOf, constantValueOf } from "../../analysis/scope";
import { isPath, itemsOfLiteral, quoted } from "../../analysis/syntax";
import { kindOf } from "../../analysis/types/type-of";
import { isIdentity, onItem, stage, through, valueOf } from "../pipeline/feed";
import { lastFilterOf } from "../pipeline/flatten";
import { collectRule, type Terminal } from "../pipeline/terminal";
import { invariant } from "../plan/quoter";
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
  const name = test.isNegated === membership.isNegated ? "intersect" : "difference";
  const lookUp = stage(name, (draft) => {
    draft.need({ kind: "unchanged", of: collection });
    draft.complexity = "O(n × m) → O(n + m)";
    return [invariant(input.loop, collection), ...[onItem(input, valueOf(key))].filter((keyOf) => !isIdentity(keyOf))];
  });
  const match = toList(through(input, lookUp, { flow: feed.flow }));
  return (
    match && {
      ...match,
      says: `Keeps ${input.says} whose ${quoted(key)} is ${name === "intersect" ? "" : "not "}in ${quoted(collection)}.`,
    }
  );
};

export const intersect = collectRule(
  {
    id: "intersect",
    title: "Intersection or difference",
    finds: "A loop that keeps the items that are, or are not, in another array.",
    why: "`intersect` and `difference` hash the other array once, where the loop searches it for every item. Order and repeats are kept.",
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
