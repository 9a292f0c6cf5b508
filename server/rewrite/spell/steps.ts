import { ts } from "ts-morph";
import { quoted, someNode } from "../../analysis/syntax";
import { chain, type Code, type Items, type Link, link, type Pipeline, someCode } from "../../idioms/plan/code";
import { refuse } from "../../idioms/plan/draft";
import { withoutRepairing } from "./entries";
import { fused, readOnce } from "./fuse";
import { asArray, formGivenBy, formOf, type Held, slicedPart } from "./held";
import { inLanguage, isArrayMethod } from "./language";
import { lackWord, onlyTheStreamHas, type Speller } from "./speller";
import { INTO_OBJECT, smallFunction, twinOf } from "./vocabulary";

const TAKES_SOME = /^(take|takeWithMore)$/;
const STOPS_EARLY = /^(some|every|find|findIndex|findLast|somePair|everyPair|isSorted|takeWhile|take|takeWithMore)$/;

/**
 * The pipeline as methods and function calls, each step in the first words that fit. All but a generator finish their
 * items before the next step starts, so the gate is told which callbacks now run ahead of the rest.
 */
export function asSteps(speller: Speller, { items, links: given, isOpen }: Pipeline, spell: (code: Code) => Code): Code {
  const { draft, unit } = speller;
  const isChecked = unit.isTypeScript || unit.isTypeChecked;
  const source: Held = { code: spell(items.code), as: formOf(unit, items), own: items.collection };
  const { start, links, isReversedLast } = withinPart(
    speller,
    source,
    items.part,
    fused(source.as === "lazy" ? convertedFirst(given) : withoutRepairing(items, isChecked ? given : readOnce(given))),
  );
  let held = start;
  let isAhead = false;
  links.forEach((each, at) => {
    const later = links.slice(at + 1);
    const twin = lazyTwinFor(held, each, later, !!isOpen);
    const name = twin ?? each.name;
    const isLazy = !!smallFunction(name)?.isLazy;
    const isEarly = (isOpen && !isLazy) || runsAheadOf(later, isLazy);
    const args = each.args.map((argument) => {
      const spelled = spell(argument);
      return isEarly && spelled.kind === "callback" ? { ...spelled, isEarly } : spelled;
    });
    const stopsLater = !isLazy && later.some((other) => STOPS_EARLY.test(other.name));
    if (stopsLater && (args.some(hasCall) || (name === "map" && !draft.loop.isExpression)))
      speller.doubt("it would work on every item, where the loop stops early");
    isAhead ||= isEarly || stopsLater || isCopiedFor(held, { ...each, name });
    held = step(speller, held, { ...each, name, args }, later, !isOpen && later.every(isToArray));
  });
  if (isAhead) readAhead(speller, source);
  if (isReversedLast) draft.keepsOrder = false;
  return isReversedLast ? chain(held.code, link("reverse")) : held.code;
}

/** A `map` after a `take` would run once the source has been read. Before it, it runs as each item arrives. */
function convertedFirst(links: readonly Link[]): readonly Link[] {
  const at = links.findIndex(({ name }, place) => name === "take" && links[place + 1]?.name === "map");
  return at < 0 ? links : links.toSpliced(at, 2, links[at + 1]!, links[at]!);
}

function isToArray({ name }: Link): boolean {
  return name === "toArray";
}

function hasCallback({ args }: Link): boolean {
  return args.some(({ kind }) => kind === "callback");
}

/** A generator's callback runs together with that of the step which drains it. */
function runsAheadOf(later: readonly Link[], isLazy: boolean): boolean {
  if (!isLazy) return later.some(hasCallback);
  const drain = later.findIndex(({ name }) => !twinOf(name, "lazy"));
  return drain >= 0 && later.slice(drain + 1).some(hasCallback);
}

function hasCall(code: Code): boolean {
  return someCode(code, (part) => part.kind === "quote" && someNode(part.node, ts.isCallOrNewExpression));
}

/** Whether the step first copies its items into an array. */
function isCopiedFor({ as }: Held, { name }: Link): boolean {
  const needsArray =
    (isArrayMethod(name) && name !== "map") || name === "prepend" || /^array/.test(smallFunction(name)?.takes ?? "");
  return needsArray && as !== "array" && as !== "typed-array";
}

/** The source is now read to its end before work that the loop did between its items. */
function readAhead({ draft }: Speller, { as, own }: Held): void {
  if (as === "lazy" || as === "async")
    lackWord(`${own ? quoted(own) : "the source"} would be read to its end first, where the loop takes one item at a time`);
  if (!own) return;
  draft.need({ kind: "unchanged", of: own });
  if (as !== "array") draft.need({ kind: "inert", of: own });
}

/** The generator to use for an operator, where the items are not all there yet or only the first few are wanted. */
function lazyTwinFor({ as }: Held, { name }: Link, later: readonly Link[], isOpen: boolean): string | undefined {
  if (as === "async") return twinOf(name, "async");
  if (later.some((each) => TAKES_SOME.test(each.name)) || (as === "lazy" && !isArrayMethod(name))) return twinOf(name, "lazy");
  if (!isArrayMethod(name)) return as === "array" ? undefined : twinOf(name, "lazy");
  const [next] = later;
  const feedsGenerator = next ? !!twinOf(next.name, "lazy") && !isArrayMethod(next.name) : isOpen;
  return as === "lazy" && feedsGenerator ? twinOf(name, "lazy") : undefined;
}

function step(speller: Speller, held: Held, given: Link, [next]: readonly Link[], isLast: boolean): Held {
  const { name, args } = given;
  const borrowing = (wanted: string, as: Held["as"]): Held | undefined => {
    const borrowed = held.as === "array" && speller.borrow({ name: wanted, args, array: held.own, isResultUsed: true });
    return borrowed ? { code: speller.call(borrowed.name, borrowed.from, [asArray(speller, held), ...args]), as } : undefined;
  };
  // One call that gives the object is plainer than the language's Map, turned into one.
  const object = next?.name === "toObject" ? borrowing(`${name}ToObject`, "object") : undefined;
  if (object) return object;
  // The last step takes its type from the declaration that it fills.
  const builtIn = inLanguage(speller, held, isLast && name !== "reduce" ? { name, args } : given);
  if (builtIn) return { code: builtIn, as: "array" };
  const borrowed = borrowing(name, "array");
  if (borrowed) return borrowed;
  const direct = next?.name === "toObject" && held.as !== "async" ? INTO_OBJECT[name] : undefined;
  if (direct) return { code: speller.callOurs(direct, [held.code, ...args], "as-it-is"), as: "object" };
  const ours = smallFunction(name) ?? onlyTheStreamHas(name, held.as === "async" ? " for an async source" : "");
  if (held.as === "async" && ours.year < 2018) onlyTheStreamHas(name, " for an async source");
  if (name === "chunks" && args.length > 1) refuse("the loop leaves out a short last batch");
  const isFit = held.as === "array" || (held.as === "typed-array" && ours.takes === "array-like");
  if (held.own && held.as === "array" && /^array/.test(ours.takes))
    speller.draft.need({ kind: "kind", of: held.own, oneOf: ours.takes === "array" ? ["array"] : ["array", "typed-array"] });
  // It reads by index, so it would see a change that the loop's own variables hid.
  if (held.own && isFit && /^array/.test(ours.takes) && hasCallback(given))
    speller.draft.need({ kind: "unchanged", of: held.own });
  const items = /^array/.test(ours.takes) && !isFit ? asArray(speller, held) : held.code;
  return {
    code: speller.callOurs(name, [items, ...args], next?.name === "toObject" ? "to-object" : "as-it-is"),
    as: formGivenBy(name),
  };
}

/** Starts from the part of the array that the loop reads. A backward search or list needs no reversed copy. */
function withinPart(
  speller: Speller,
  source: Held,
  part: Items["part"],
  links: readonly Link[],
): { start: Held; links: readonly Link[]; isReversedLast?: boolean } {
  if (!part) return { start: source, links };
  const sliced = (isBackward: boolean): Held => {
    const array = asArray(speller, source);
    const code = slicedPart(speller.unit, array, { ...part, isBackward });
    return code === source.code ? source : { code, as: "array" };
  };
  if (!part.isBackward) return { start: sliced(false), links };
  const [first] = links;
  if (first?.name === "find") return { start: sliced(false), links: [{ ...first, name: "findLast" }] };
  const isList =
    links.length > 1 && isToArray(links.at(-1)!) && links.slice(0, -1).every(({ name }) => /^(filter|map)$/.test(name));
  if (isList) return { start: sliced(false), links, isReversedLast: true };
  if (!first || !isToArray(first)) speller.doubt("it would copy and reverse the whole list");
  return { start: sliced(true), links };
}
