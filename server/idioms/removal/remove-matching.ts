import { testsIn } from "../../analysis/paths";
import { allOf, anyOf, carriesState, shows } from "../marks";
import { declined, type Rule } from "../rule";
import { describeSplicing, splicingPlans } from "./model/by-splice";
import { compactionOf } from "./model/compaction";
import { splicingOf } from "./model/splicing";

export const removeMatching: Rule = {
  info: {
    id: "remove-matching",
    family: "removal",
    title: "Removal during iteration",
    finds:
      "A loop that removes every matching item from an array in place: by splicing backward, splicing forward with a step back, or copying the rest to the front.",
    why: "`removeIf` has no index to mend and takes one pass, where each splice moves all the items after it. The array stays the same object.",
    safeWhen: "The source is an array that the test neither reads nor changes.",
    declines: "The test reads the array or the index, or the loop does more with each item than fits in a test.",
    example: {
      code: `function example(stock: number[]) {
  for (let i = stock.length - 1; i >= 0; i--) {
    if (stock[i] === 0) stock.splice(i, 1);
  }
  return stock;
}`,
      input: "[3, 0, 0, 5]",
      output: "[3, 5]",
    },
  },
  looksAt: anyOf(shows(/splice/), allOf(shows(/\]\s*=[^=]/), carriesState)),
  recognise(loop) {
    const splicing = splicingOf(loop);
    if (!splicing) return compactionOf(loop);
    if (
      splicing.offset !== 0 ||
      (splicing.removing && splicing.removing.end.kind !== "next") ||
      testsIn(splicing.removes).length === 0
    )
      return undefined;
    const says = describeSplicing(loop, splicing, "the matching items");
    if (splicing.keepsPlace) return { says, plans: splicingPlans(splicing) };
    if (splicing.skips) return declined(says, "the loop skips the item after each one that it removes");
    return declined(
      says,
      splicing.overruns
        ? "the loop reads on past the end of the shortened array"
        : "the index does not follow the items as they move",
    );
  },
};
