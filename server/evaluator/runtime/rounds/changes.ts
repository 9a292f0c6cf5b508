import { Copy, isSame, type Snapshot } from "./snapshot";

/** Where a value differs from what it was: all over, in the parts at these positions, or by parts that have gone. */
export type Change = "whole" | "shrunk" | ReadonlyMap<number, Change>;

/** No preview goes deeper. */
const MAX_DEPTH = 8;
/** Parts that lead back to their holder make each comparison walk the whole value. */
const MAX_STEPS = 1_000_000;

export function changeBetween(before: Snapshot, after: Snapshot): Change | undefined {
  return isSame(before, after) ? undefined : locate(before, after, 0, { steps: 0 });
}

function locate(before: Snapshot, after: Snapshot, depth: number, meter: { steps: number }): Change {
  const areAlike = before instanceof Copy && after instanceof Copy && before.kind === after.kind && after.kind !== "leaf";
  if (!areAlike || depth >= MAX_DEPTH) return "whole";
  const hasSameKey = (then: number, now: number): boolean => isSame(before.keys?.[then], after.keys?.[now], meter);
  const isKept = (then: number, now: number): boolean =>
    meter.steps < MAX_STEPS && hasSameKey(then, now) && isSame(before.values[then], after.values[now], meter);
  const growth = after.values.length - before.values.length;
  let [start, end] = [0, after.values.length];
  while (start < Math.min(end, end - growth) && isKept(start, start)) start++;
  while (start < Math.min(end, end - growth) && isKept(end - 1 - growth, end - 1)) end--;
  if (start === end) return before.size > after.size ? "shrunk" : "whole";

  const parts = new Map<number, Change>();
  for (let index = start; index < end; index++) {
    const wasThere = growth >= 0 && index < end - growth && hasSameKey(index, index);
    if (!wasThere) parts.set(index, "whole");
    else if (!isKept(index, index)) parts.set(index, locate(before.values[index], after.values[index], depth + 1, meter));
    if (meter.steps >= MAX_STEPS) return "whole";
  }
  return parts;
}
