import { ts } from "ts-morph";
import { type Flow, flowOf } from "../../analysis/flow";
import type { Loop } from "../../analysis/loop";
import type { Condition } from "../../analysis/paths";
import { type Binding, bindingOf } from "../../analysis/scope";
import type { Range, Source } from "../../analysis/sources/source";
import { quoted } from "../../analysis/syntax";
import { type Callback, type Code, type Link, Name, type Parameter } from "../plan/code";
import type { Draft } from "../plan/draft";
import { nameForItem } from "../plan/naming";
import { callback, eitherRole, itemRoles, type Quoter, type View } from "../plan/quoter";

/** One operator of a chain. It is written only when a plan is, so recognising stays cheap. */
export interface Stage {
  readonly name: string;
  write(draft: Draft): Link | readonly Link[];
  /** For a filter: what it tests, and the feed that it reads. */
  readonly filter?: { readonly condition: Condition; readonly input: Feed };
}

/** A source, the stages after it, and what is left of the loop's body for the items that come out. */
export interface Feed extends View {
  /** The loop being rewritten. `loop` reads the current item, which after a stage may be another one. */
  readonly root: Loop;
  readonly source: Source;
  /** The part of the collection that is read, if it is not the whole. */
  readonly part?: Pick<Range, "low" | "high" | "isBackward">;
  /** The loop reads an item again in a later round, or the stream reads it early. */
  readonly rereads?: boolean;
  /** The collection, where it has roles of an outer loop in it. */
  readonly collectionCode?: Code;
  /** Replaces the usual start of the chain. */
  readonly head?: (draft: Draft) => Code;
  readonly stages: readonly Stage[];
  readonly item: Parameter;
  /** The loop's index, for as long as it still counts the items. */
  readonly index?: Name;
  readonly flow: Flow;
  /** The statements that `flow` stands for, until a stage takes some of them. */
  readonly body?: readonly ts.Node[];
  /** Variables that change from round to round. A test that reads one is no filter. */
  readonly state: readonly Binding[];
  /** The items, in words. */
  readonly says: string;
}

/** The loop's own items, if it visits them one by one. */
export function feedOf(loop: Loop, flow?: Flow): Feed | undefined {
  const { source } = loop;
  const range = source?.range;
  if (!source || source.kind === "keys") return undefined;
  if (range && (range.step !== (range.isBackward ? -1 : 1) || range.isMovedInBody || range.margin || range.high > -1))
    return undefined;
  const isWhole = !range || (range.low === 0 && range.high === -1 && !range.isBackward);
  const item = nameForItem(loop);
  if (source.kind === "sentinel") item.suggest(source.scaffolding[0]?.name);
  return {
    root: loop,
    loop,
    source,
    part: isWhole ? undefined : range,
    rereads: source.kind === "index",
    stages: [],
    item,
    index: isWhole && source.index ? new Name("index").suggest(source.index.name) : undefined,
    roles: itemRoles(loop, item),
    flow: flow ?? flowOf(loop),
    body:
      source.conditions.length === 0 && !source.afterRound && (loop.body[0]?.pos ?? Infinity) >= (source.pulledAt ?? 0)
        ? loop.body
        : undefined,
    state: loop.carried,
    says: `the items of ${quoted(source.collection)}`,
  };
}

export function stage(name: string, args: (draft: Draft) => Code[] = () => []): Stage {
  return { name, write: (draft) => ({ name, args: args(draft) }) };
}

/** The feed after one more stage. */
export function through(feed: Feed, next: Stage, changes: Partial<Feed> = {}): Feed {
  return { ...feed, index: undefined, body: undefined, ...changes, stages: [...feed.stages, next] };
}

type Write = Parameters<typeof callback>[2];

/** A callback on the feed's item. */
export function onItem(feed: Feed, write: Write): Callback {
  return callback(feed, [feed.item], write);
}

/** The same for an operator that also passes the index, as array methods do. */
export function onIndexedItem(feed: Feed, write: Write, before: readonly Parameter[] = []): Callback {
  const { index, source } = feed;
  if (!index) return callback(feed, [...before, feed.item], write);
  const roles = eitherRole(feed.roles, (node) => (ts.isIdentifier(node) && bindingOf(node) === source.index ? index : undefined));
  return callback({ ...feed, roles }, [...before, feed.item, index], write);
}

export function valueOf(value: ts.Expression): (quoter: Quoter) => Code {
  return (quoter) => quoter.expression(value);
}

/** Whether the callback only hands back its item. */
export function isIdentity({ parameters, body }: Callback): boolean {
  const [parameter] = parameters;
  if (parameter?.kind !== "pattern" || parameter.properties) return body === parameter;
  const isRebuilt =
    body.kind === "quote" && ts.isArrayLiteralExpression(body.node) && body.node.elements.length === parameter.names.length;
  return (
    isRebuilt && parameter.names.every((name, at) => body.holes[at]?.code === name && body.holes[at].node.parent === body.node)
  );
}

export function isStateless(feed: Feed, code: ts.Node): boolean {
  return !feed.loop.uses(code, feed.state);
}
