import { ts } from "ts-morph";
import { isPath, someNode } from "../../analysis/syntax";
import { arrow, type Callback, chain, type Link, link, Name } from "../../idioms/plan/code";
import { valueGivenBy } from "./fit";

/** The functions that hand a callback two neighbours, and so need no tuple for each pair. */
const ON_PAIRS: Readonly<Record<string, string>> = {
  map: "mapPairs",
  some: "somePair",
  every: "everyPair",
  forEach: "forEachPair",
  sum: "sumPairs",
};

/** `groupBy` with each of the collectors that plans use. */
const BY_KEY: Readonly<Record<string, string>> = { counting: "countBy", summing: "sumByKey", mapping: "groupValuesBy" };

/** Renames the operators that a small function says otherwise than the stream, and joins those that it says in one. */
export function fused(links: readonly Link[]): Link[] {
  const [first, second, ...rest] = links;
  if (!first) return [];
  if (second && keepsKeys(first, second)) return [second, link("distinct"), ...fused(rest)];
  const both = second && (onPairs(first, second) ?? nestedSearch(first, second));
  return both ? [both, ...fused(rest)] : [renamed(first), ...fused(links.slice(1))];
}

/** Where a filter tests the very value that the next step reads, it is read first and only once. A compiler would lose its type. */
export function readOnce(links: readonly Link[]): readonly Link[] {
  const at = links.findIndex((each, place) => {
    const [test, value] = [each, links[place + 1]].map((one) => valueGivenBy(one?.args[0]));
    const isRead = !!test && ts.isElementAccessExpression(test) && !someNode(test, ts.isCallExpression);
    return each.name === "filter" && links[place + 1]?.name === "map" && isRead && test.getText() === value?.getText();
  });
  const value = new Name("value");
  return at < 0 ? links : links.toSpliced(at, 2, link("map", ...links[at]!.args), link("filter", arrow([value], value)));
}

/** Items that are told apart by a property, and then give way to that property, are just its distinct values. */
function keepsKeys(first: Link, second: Link): boolean {
  const [key, value] = [first, second].map(({ args }) => valueGivenBy(args[0]));
  return first.name === "distinct" && second.name === "map" && !!key && isPath(key) && key.getText() === value?.getText();
}

function renamed(given: Link): Link {
  const { name, args } = given;
  const [keyOf, collector] = args;
  if (name === "groupBy" && collector?.kind === "call" && collector.callee.kind === "library")
    return link(BY_KEY[collector.callee.name]!, keyOf!, ...collector.args.slice(0, 1));
  if (name === "toMap" && args.length === 3) return link("mergeByKey", ...args);
  return name === "distinct" && keyOf ? link("distinctBy", keyOf) : given;
}

function soleCallback({ args }: Link): Callback | undefined {
  return args.length === 1 && args[0]!.kind === "callback" ? args[0]! : undefined;
}

function onPairs(first: Link, second: Link): Link | undefined {
  const callback = first.name === "pairwise" && Object.hasOwn(ON_PAIRS, second.name) ? soleCallback(second) : undefined;
  const [pair] = callback?.parameters ?? [];
  return pair?.kind === "pattern" ? link(ON_PAIRS[second.name]!, { ...callback!, parameters: pair.names }) : undefined;
}

/** `xs.some((x) => x.ys.some(test))` stops as early as the loops did, and makes no list. */
function nestedSearch(first: Link, second: Link): Link | undefined {
  const expand = first.name === "flatMap" && /^(some|every)$/.test(second.name) ? soleCallback(first) : undefined;
  if (!expand || expand.body.kind === "block") return undefined;
  return link(second.name, arrow(expand.parameters, chain(expand.body, second)));
}
