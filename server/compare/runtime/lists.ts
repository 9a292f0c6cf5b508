import { inspect } from "node:util";
import type { ListKind } from "../../samples/shapes/shape";
import { hide } from "./stand-ins";
import { shown, type World } from "./world";

/** A collection of the given kind. The lazy kinds record each item that is pulled, and being closed. */
export function listOf(kind: ListKind, items: unknown[], world: World, label: string): object {
  switch (kind) {
    case "array":
      return items;
    case "live-list":
      world.liveLists.push(items);
      hide(items, { item: itemAt });
      return items;
    case "set":
      return new Set(items);
    case "typed-array":
      return Uint8Array.from(items as number[]);
    case "array-like":
      return arrayLike(items);
    default:
      return lazyList(kind, items, world, label);
  }
}

function itemAt(this: ArrayLike<unknown>, index: number): unknown {
  return this[index] ?? null;
}

function arrayLike(items: unknown[]): object {
  const list = { ...items, length: items.length };
  hide(list, { [Symbol.iterator]: Array.prototype.values, forEach: Array.prototype.forEach, item: itemAt });
  return list;
}

function lazyList(kind: ListKind, items: unknown[], world: World, label: string): object {
  world.hidden.push(kind, items);
  const isAsync = kind.startsWith("async");
  const walkKey = isAsync ? Symbol.asyncIterator : Symbol.iterator;
  const list =
    kind === "cursor" ? cursor(items, world, label) : kind.endsWith("iterator") ? iterator(kind, items, world, label) : {};
  if (kind.endsWith("iterable")) hide(list, { [walkKey]: () => iterator(kind, items, world, label) });
  hide(list, { [inspect.custom]: () => `${isAsync ? "an async" : "a lazy"} source of ${shown(items)}` });
  return list;
}

function iterator(kind: ListKind, items: readonly unknown[], world: World, label: string): object {
  const isAsync = kind.startsWith("async");
  let at = 0;
  let isOver = false;
  const answer = (step: IteratorResult<unknown>): unknown => (isAsync ? Promise.resolve(step) : step);
  const next = (): unknown => {
    world.tick();
    if (!isOver)
      world.record(`pull ${label}`, [], () =>
        at < items.length ? `pulls ${shown(items[at])} from ${label}` : `reaches the end of ${label}`,
      );
    isOver ||= at >= items.length;
    return answer(isOver ? { done: true, value: undefined } : { done: false, value: items[at++] });
  };
  const close = (value: unknown): unknown => {
    if (!isOver) world.record(`close ${label}`, [], () => `closes ${label}`);
    isOver = true;
    return answer({ done: true, value });
  };
  // The prototype brings `[Symbol.iterator]`, and the iterator helpers where the runtime has them.
  const self = Object.create(isAsync ? Object.prototype : Object.getPrototypeOf(Object.getPrototypeOf([].values()))) as object;
  hide(self, {
    next,
    ...(kind !== "built-in-iterator" && { return: close }),
    ...(isAsync && { [Symbol.asyncIterator]: () => self }),
  });
  return self;
}

/** Asking whether there is more changes nothing, so only `next` is recorded. */
function cursor(items: readonly unknown[], world: World, label: string): object {
  let at = 0;
  const self = {};
  const next = (): unknown => {
    world.tick();
    world.record(`pull ${label}`, [], () => `pulls ${shown(items[at])} from ${label}`);
    return items[at++];
  };
  hide(self, { next, hasNext: () => at < items.length, peek: () => items[at] });
  return self;
}
