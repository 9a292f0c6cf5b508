import { knowsPlace } from "../marks";
import { finishing } from "../pipeline/finish";
import type { Rule } from "../rule";
import { trailingOf } from "./model/trailing";
import { slidingOf } from "./model/windows";

export const pairwise: Rule = {
  info: {
    id: "pairwise",
    family: "lookahead",
    title: "Pairs of neighbours",
    finds: "A loop that looks at each item with the one before or after it, by index or by a variable that trails behind.",
    why: "`pairwise` has no bound to get wrong by one, and no first round to skip.",
    safeWhen: "The loop does nothing for an item that has no neighbour, and leaves the source alone.",
    declines:
      "The loop writes to the array, needs the index for more than the pair, or walks a string, whose indexes split emoji.",
    example: {
      code: `function example(readings: number[]) {
  const changes: number[] = [];
  for (let i = 1; i < readings.length; i++) {
    changes.push(readings[i] - readings[i - 1]);
  }
  return changes;
}`,
      input: "[10, 13, 12]",
      output: "[3, -1]",
    },
  },
  looksAt: knowsPlace,
  recognise(loop) {
    const pairs = slidingOf(loop) ?? trailingOf(loop);
    return pairs?.width === 2 ? { says: `Visits ${pairs.feed.says}.`, plans: finishing(pairs.feed, pairs.prepare) } : undefined;
  },
};
