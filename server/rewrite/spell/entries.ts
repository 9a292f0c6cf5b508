import type { ts } from "ts-morph";
import { bindingOf, constantValueOf } from "../../analysis/scope";
import { methodCall } from "../../analysis/syntax";
import type { Code, Items, Link } from "../../idioms/plan/code";
import { valueGivenBy } from "./fit";

/** `Object.entries(x)`, perhaps sorted or thinned out: pairs that are new, and nobody else's. */
function isFreshPairs(list: ts.Expression | undefined): boolean {
  const call = methodCall(list);
  if (!call) return false;
  if (call.name === "entries") return call.receiver.getText() === "Object";
  return /^(sort|toSorted|filter|reverse|slice)$/.test(call.name) && isFreshPairs(call.receiver);
}

/** `([key, value]) => [key, value]` or `(pair) => [pair[0], pair[1]]` */
export function rebuildsPair(callback: Code | undefined): boolean {
  if (callback?.kind !== "callback" || callback.body.kind !== "template") return false;
  const [pair] = callback.parameters;
  const placeOf = (part: Code): string | number | undefined => {
    if (part.kind === "local") return part.inlined && placeOf(part.inlined);
    if (part.kind === "field") return part.owner === pair ? part.field.property : undefined;
    const [hole, ...others] = part.kind === "quote" ? part.holes : [];
    if (part.kind !== "quote" || !hole || hole.code !== pair || others.length > 0) return undefined;
    return /^\[([01])\]$/.exec(part.node.getText().slice(hole.node.getWidth()))?.[1];
  };
  const text = callback.body.parts.map((part) => (typeof part === "string" ? part : (placeOf(part.code) ?? "?")));
  return text.join("") === "[0, 1]";
}

/** Fresh pairs need not be taken apart and put together again. */
export function withoutRepairing({ collection }: Items, links: readonly Link[]): readonly Link[] {
  const at = links.findIndex(({ name, args }) => name === "map" && rebuildsPair(args[0]));
  const maker = links.slice(0, at).findLast(({ name }) => name !== "filter");
  const pairs = !maker ? collection : maker.name === "flatMap" ? valueGivenBy(maker.args[0]) : undefined;
  // An object keeps none of the pairs, so they may be those of a variable.
  const named = links.at(-1)?.name === "toObject" ? constantValueOf(bindingOf(pairs)) : undefined;
  if (at < 0 || !isFreshPairs(named ?? pairs)) return links;
  return links.toSpliced(at, links[at + 1]?.name === "toArray" ? 2 : 1);
}
