import type { ts } from "ts-morph";
import { methodCall, numberOf } from "../../../analysis/syntax";
import { comparisonAbout, holdsThroughout } from "../../../analysis/terms";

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
  const bound = numberOf(comparison.right) ?? NaN;
  const [absent, present] = [
    holdsThroughout(comparison.relation, -1 - bound, -1 - bound),
    holdsThroughout(comparison.relation, -bound, Infinity),
  ];
  return absent !== undefined && present === !absent ? { ...common, isNegated: absent } : undefined;
}
