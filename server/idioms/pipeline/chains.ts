import { ts } from "ts-morph";
import { isInert } from "../../analysis/facts/collections";
import type { Loop } from "../../analysis/loop";
import { bindingOf, referencesOf } from "../../analysis/scope";
import { soleDeclaration } from "../../analysis/sources/cursor";
import { contains, methodCall, quoted, unwrap } from "../../analysis/syntax";
import {
  arrow,
  at,
  block,
  type Code,
  type Items,
  Level,
  library,
  link,
  type Link,
  Name,
  operand,
  type Pipeline,
  type Quote,
  verbatim,
} from "../plan/code";
import { type Draft, refuse } from "../plan/draft";
import { callback, itemRoles, statementsWithLocals } from "../plan/quoter";
import type { Feed } from "./feed";

function pipelineOf(draft: Draft, feed: Feed, links: readonly Link[]): Pipeline {
  const start = feed.head ? from({ code: feed.head(draft), isAsync: feed.source.isAsync }) : startOf(draft, feed);
  const all = [...start.links, ...feed.stages.flatMap((each) => each.write(draft)), ...links];
  if (feed.source.isAsync) needNoPromises(draft, all);
  return { ...start, links: all };
}

/** The items of the feed after `links`, for a loop or a `yield*` to take one by one. */
export function streamOf(draft: Draft, feed: Feed, ...links: Link[]): Code {
  return { ...pipelineOf(draft, feed, links), isOpen: true };
}

/** The value that the last of `links` makes of the feed. */
export function answerOf(draft: Draft, feed: Feed, ...links: Link[]): Code {
  const answer = pipelineOf(draft, feed, links);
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
      if (body?.kind === "block")
        refuse(`each step on an item of ${quoted(draft.loop.source!.collection)} would be awaited, which it is not now`);
      if (body?.kind === "quote") draft.need({ kind: "never", of: body.node as ts.Expression, what: "a promise" });
    }
  }
}

function from(items: Items, ...links: Link[]): Pipeline {
  return { kind: "pipeline", items, links };
}

function startOf(draft: Draft, feed: Feed): Pipeline {
  const { source, root, part } = feed;
  const collection = feed.collectionCode ?? verbatim(source.collection);
  if (source.range?.isLengthCached || feed.rereads) draft.need({ kind: "unchanged", of: source.collection });
  if (source.kind === "cursor")
    return from({ code: library(source.isAsync ? "asyncCursorItems" : "fromCursor", collection), isAsync: source.isAsync });
  if (source.kind === "iterator") {
    const iterable = iterableBehind(draft, root);
    return from(
      iterable ? { code: iterable, collection: iterable.node as ts.Expression } : { code: library("fromIterator", collection) },
    );
  }
  if (source.sentinel) {
    const { first, next, test } = source.sentinel;
    const item = new Name("item").suggest(source.scaffolding[0]?.name);
    const goesOn = callback({ loop: root, roles: itemRoles(root, item) }, [item], (quoter) => quoter.expression(test));
    return from({ code: library("iterate", verbatim(first), arrow([], verbatim(next))) }, link("takeWhile", goesOn));
  }
  if (source.range)
    draft.need({
      kind: "kind",
      of: source.collection,
      oneOf: source.kind === "forEach" && !source.index ? ["array", "set"] : part ? ["array"] : ["array", "typed-array"],
    });
  if (source.kind === "forEach") draft.need({ kind: "dense", of: source.collection });
  return from({
    code: collection,
    collection: source.collection,
    isIndexed: source.kind !== "iterable" || !!source.range,
    isAsync: source.isAsync,
    part,
  });
}

/** The built-in collection whose iterator was made just for this loop. Closing such an iterator changes nothing. */
export function iterableBehind(draft: Draft, loop: Loop): Quote | undefined {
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

/** Keeps the body and changes only the header. */
export function loopOver(draft: Draft, feed: Feed, source: Code = streamOf(draft, feed)): Code {
  if (!feed.body)
    refuse(
      `the loop over ${quoted(feed.source.collection)} has a test of its own before it takes an item; move that into the body, with a \`break\``,
    );
  const statements = statementsWithLocals(feed, feed.body);
  const [only] = statements;
  const { bodyNode } = feed.root;
  const isBare =
    statements.length === 1 && only!.kind === "quote" && only!.node === bodyNode && !bodyNode.getFullText().includes("\n");
  return { kind: "for", parameter: feed.item, source, body: isBare ? only! : block(statements), isAsync: feed.source.isAsync };
}
