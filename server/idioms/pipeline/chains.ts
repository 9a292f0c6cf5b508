import { ts } from "ts-morph";
import { isInert } from "../../analysis/facts/collections";
import { effectsOf, hasVisibleEffects } from "../../analysis/facts/effects";
import type { Loop } from "../../analysis/loop";
import { bindingOf, referencesOf } from "../../analysis/scope";
import { soleDeclaration } from "../../analysis/sources/cursor";
import { contains, methodCall, unwrap } from "../../analysis/syntax";
import { hasLibrary, kindOf } from "../../analysis/types/type-of";
import {
  arrow,
  at,
  block,
  chain,
  type Code,
  code,
  Level,
  library,
  link,
  type Link,
  Name,
  operand,
  someCode,
  verbatim,
} from "../plan/code";
import { type Draft, refuse } from "../plan/draft";
import { callback, itemRoles, statementsWithLocals } from "../plan/quoter";
import type { Feed } from "./feed";
import { type FlatStage, suitsArrayMethods } from "./flatten";

const ARRAY_STAGES = new Set(["filter", "map", "flatMap"]);
const STOPS_EARLY = new Set(["some", "every", "find", "findIndex"]);

/** The feed as a stream. It reads items, and runs callbacks, in the loop's own order. */
export function streamOf(draft: Draft, feed: Feed, ...links: Link[]): Code {
  const head = feed.head?.(draft) ?? headOf(draft, feed);
  const all = [...feed.stages.flatMap((each) => each.write(draft)), ...links];
  if (feed.source.isAsync) needNoPromises(draft, all);
  return chain(head, ...all);
}

/** The value of a stream's terminal. */
export function answerOf(draft: Draft, feed: Feed, ...links: Link[]): Code {
  const answer = streamOf(draft, feed, ...links);
  return feed.source.isAsync ? at(Level.Unary)`await ${operand(answer)}` : answer;
}

/** An async stream waits for what a callback returns, which the loop did not. */
function needNoPromises(draft: Draft, links: readonly Link[]): void {
  for (const { args } of links) {
    for (const argument of args) {
      const body =
        argument.kind === "callback" && argument.body.kind === "local"
          ? argument.body.inlined
          : argument.kind === "callback"
            ? argument.body
            : undefined;
      if (body?.kind === "block") refuse("an async stream would wait for what its callbacks return, which the loop does not");
      if (body?.kind === "quote") draft.need({ kind: "never", of: body.node as ts.Expression, what: "a promise" });
    }
  }
}

function headOf(draft: Draft, feed: Feed): Code {
  const { source, root, part } = feed;
  const collection = feed.collectionCode ?? verbatim(source.collection);
  if (source.range?.isLengthCached || feed.rereads) draft.need({ kind: "unchanged", of: source.collection });
  if (source.kind === "cursor") return library("fromCursor", collection);
  if (source.kind === "iterator") {
    const iterable = iterableBehind(draft, root);
    return iterable ? library("stream", iterable) : library("fromIterator", collection);
  }
  if (source.sentinel) {
    const { first, next, test } = source.sentinel;
    const item = new Name("item").suggest(source.scaffolding[0]?.name);
    const goesOn = callback({ loop: root, roles: itemRoles(root, item) }, [item], (quoter) => quoter.expression(test));
    return chain(library("iterate", verbatim(first), arrow([], verbatim(next))), link("takeWhile", goesOn));
  }
  if (source.range)
    draft.need({
      kind: "kind",
      of: source.collection,
      oneOf: source.kind === "forEach" && !source.index ? ["array", "set"] : part ? ["array"] : ["array", "typed-array"],
    });
  if (source.kind === "forEach") draft.need({ kind: "dense", of: source.collection });
  if (part && (part.isBackward || part.high < -1)) return library("stream", partOf(feed));
  return chain(
    library(source.isAsync ? "asyncStream" : "stream", collection),
    ...(part?.low ? [link("drop", code`${String(part.low)}`)] : []),
  );
}

function partOf({ source, part, collectionCode }: Feed): Code {
  const collection = collectionCode ?? verbatim(source.collection);
  if (!part) return collection;
  const bounds = (part.high < -1 ? [part.low, part.high + 1] : part.low > 0 ? [part.low] : []).map(
    (bound) => code`${String(bound)}`,
  );
  return chain(collection, link("slice", ...bounds), ...(part.isBackward ? [link("reverse")] : []));
}

/** The built-in collection whose iterator was made just for this loop. Closing such an iterator changes nothing. */
export function iterableBehind(draft: Draft, loop: Loop): Code | undefined {
  const seed = loop.seedOf(loop.source!.collection) ?? seedBeforeFirstPull(loop);
  const made = seed?.value && unwrap(seed.value);
  if (!made || !ts.isCallExpression(made) || made.arguments.length > 0) return undefined;
  const isPlumbing = (id: ts.Node): boolean => loop.source!.plumbing.some((node) => contains(node, id));
  if (!referencesOf(seed!.binding).every(isPlumbing)) return undefined;
  const callee = made.expression;
  const isDefault = ts.isElementAccessExpression(callee) && callee.argumentExpression.getText() === "Symbol.iterator";
  const iterable = isDefault
    ? callee.expression
    : /^(values|keys|entries)$/.test(methodCall(made)?.name ?? "")
      ? made
      : undefined;
  if (!iterable || isInert(loop.unit, iterable) !== "yes") return undefined;
  draft.drop(seed!.binding);
  draft.absorb(made);
  return verbatim(iterable);
}

/** An iterator is first used by the `let step = it.next()` before the loop, which hides its seed. */
function seedBeforeFirstPull(loop: Loop): ReturnType<Loop["seedOf"]> {
  const binding = bindingOf(loop.source!.collection);
  const statement = binding?.declaration.parent.parent;
  const declaration = statement?.parent === loop.statement.parent ? soleDeclaration(statement as ts.Statement) : undefined;
  return declaration && { binding: binding!, declaration, value: declaration.initializer, isInHeader: false };
}

/** The feed and `links` as array methods, if those say the same. They finish one stage before they start the next. */
export function arrayMethodsOf(draft: Draft, feed: Feed, ...links: Link[]): Code | undefined {
  const { source, root, stages } = feed;
  const { unit } = root;
  if (
    feed.head ||
    source.isAsync ||
    !/^(iterable|index|forEach)$/.test(source.kind) ||
    !stages.every(({ name }) => ARRAY_STAGES.has(name))
  )
    return undefined;
  const lists = stages.filter(({ name }) => name === "flatMap").map((flat) => (flat as FlatStage).inner);
  if (lists.length > 0 && !(hasLibrary(unit, 2019) && lists.every((list) => !list || suitsArrayMethods(root, list, false))))
    return undefined;
  const stopsEarly = links.some(({ name }) => STOPS_EARLY.has(name));
  if (stopsEarly && (stages.length > 0 || (links[0]!.name.startsWith("find") && !hasLibrary(unit, 2015)))) return undefined;
  const isArray = suitsArrayMethods(root, source.collection, source.kind !== "iterable");
  const isSpread =
    !isArray &&
    !stopsEarly &&
    source.kind === "iterable" &&
    isInert(unit, source.collection) === "yes" &&
    kindOf(unit, source.collection) !== "array";
  if (!isArray && !isSpread) return undefined;
  const all = [...stages.flatMap((each) => each.write(draft)), ...links];
  const callbacks = all.flatMap(({ args }) => args).filter(({ kind }) => kind === "callback");
  if (
    callbacks.length > 1 &&
    callbacks.some((each) =>
      someCode(
        each,
        (part) =>
          part.kind === "quote" &&
          hasVisibleEffects(effectsOf(unit, [part.node], (node) => part.holes.some((hole) => hole.node === node))),
      ),
    )
  )
    return undefined;
  if (callbacks.length > 1) draft.keepsOrder = false;
  for (const list of [...(isArray ? [source.collection] : []), ...lists.filter(Boolean)]) {
    draft.need({ kind: "kind", of: list, oneOf: ["array"] });
    draft.need({ kind: "dense", of: list });
  }
  draft.need({ kind: "unchanged", of: source.collection });
  return chain(isSpread ? code`[...${partOf(feed)}]` : partOf(feed), ...all);
}

/** Keeps the body and changes only the header. */
export function loopOver(draft: Draft, feed: Feed, source: Code = streamOf(draft, feed)): Code {
  if (!feed.body) refuse("the loop has a test of its own before it takes an item");
  const statements = statementsWithLocals(feed, feed.body);
  const [only] = statements;
  const { bodyNode } = feed.root;
  const isBare =
    statements.length === 1 && only!.kind === "quote" && only!.node === bodyNode && !bodyNode.getFullText().includes("\n");
  return { kind: "for", parameter: feed.item, source, body: isBare ? only! : block(statements), isAsync: feed.source.isAsync };
}
