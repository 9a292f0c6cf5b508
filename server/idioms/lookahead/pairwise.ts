import type { ts } from "ts-morph";
import { flowOf, stepsIn } from "../../analysis/flow";
import type { Loop } from "../../analysis/loop";
import { numberOf, quoted } from "../../analysis/syntax";
import { knowsPlace } from "../marks";
import { finishing } from "../pipeline/finish";
import type { Draft } from "../plan/draft";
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
    if (pairs?.width !== 2) return undefined;
    const prepare = (draft: Draft): void => {
      pairs.prepare(draft);
      const counter = restartedCounterOf(loop);
      if (counter) draft.marginalBecause ??= `the loop would still have to keep ${quoted(counter)}`;
    };
    return { says: `Visits ${pairs.feed.says}.`, plans: finishing(pairs.feed, prepare) };
  },
};

/** A count that goes up and starts again. That, and not the index, is what makes such a loop hard to read. */
function restartedCounterOf(loop: Loop): ts.Expression | undefined {
  const steps = stepsIn(flowOf(loop));
  const restarts = steps.flatMap((step) => (step.kind === "assign" && numberOf(step.value) !== undefined ? step.target : []));
  return restarts.find((target) => steps.some((step) => step.kind === "add" && step.by === 1 && loop.same(step.target, target)));
}
