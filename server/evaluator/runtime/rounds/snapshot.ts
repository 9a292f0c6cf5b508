// A copy of a value as it is now. Making one runs none of the value's code: no getter, proxy trap or iterator.
import { types } from "node:util";
import { nameOfStandIn } from "../stand-ins";

/** Beyond this many parts a value is not looked into, so a change there goes unseen. */
const MAX_PARTS = 250_000;

/** A primitive stands for itself. */
export type Snapshot = Copy | string | number | bigint | boolean | symbol | null | undefined;

export class Copy {
  private static made = 0;
  readonly id = ++Copy.made;
  /** A leaf is shown by its label alone. */
  kind: "list" | "object" | "map" | "set" | "leaf" = "leaf";
  label = "";
  /** What tells apart two leaves with one label. */
  identity: unknown;
  keys: Snapshot[] | undefined;
  values: ArrayLike<Snapshot> = NOTHING;
  /** May be more than was copied. */
  size = 0;
  /** What `isSame` last compared it with, and in which of its runs. */
  twin = 0;
  run = 0;
}

const NOTHING: readonly Snapshot[] = [];
const leaf = (label: string): Copy => Object.assign(new Copy(), { label });
const GETTER = leaf("[Getter]");
const HOLE = leaf("<empty>");

// Taken now, because the user's code may replace them.
const { getOwnPropertyDescriptor, getPrototypeOf, is } = Object;
const { ownKeys, apply } = Reflect;
const builtInGetter = (owner: object, key: string): ((target: object) => unknown) => {
  const read = getOwnPropertyDescriptor(owner, key)?.get as () => unknown;
  return (target) => apply(read, target, []);
};
const sizeOfMap = builtInGetter(Map.prototype, "size");
const sizeOfSet = builtInGetter(Set.prototype, "size");
const lengthOfTyped = builtInGetter(getPrototypeOf(Int8Array.prototype) as object, "length");
const sourceOf = builtInGetter(RegExp.prototype, "source");
const { entries: entriesOfMap } = Map.prototype;
const { values: valuesOfSet } = Set.prototype;
const { getTime, toISOString } = Date.prototype;

/** Makes snapshots, and counts the parts that it has copied. */
export class Camera {
  parts = 0;

  take(value: unknown): Snapshot {
    if (!isObject(value)) return value as Snapshot;
    const copies = new Map<object, Copy>();
    const last = this.parts + MAX_PARTS;
    const copyOf = (part: unknown): Snapshot => {
      this.parts++;
      if (!isObject(part)) return part as Snapshot;
      let copy = part === GETTER ? GETTER : copies.get(part);
      if (!copy) copies.set(part, (copy = new Copy()));
      return copy;
    };
    const root = copyOf(value);
    // Breadth first and without recursion, as a linked list is as deep as it is long.
    for (const [original, copy] of copies) fill(copy, original, copyOf, last - this.parts);
    return root;
  }
}

/** The data that `owner.key` holds, or `GETTER` where reading it would run code. */
export function fieldOf(owner: unknown, key: PropertyKey): unknown {
  for (let holder = owner; isObject(holder); holder = getPrototypeOf(holder)) {
    if (types.isProxy(holder)) return GETTER;
    const found = getOwnPropertyDescriptor(holder, key);
    if (found) return "value" in found ? found.value : GETTER;
  }
  return undefined;
}

/** How many items a built-in collection holds. */
export function sizeOf(value: unknown): number | undefined {
  if (typeof value === "string") return value.length;
  if (!isObject(value) || types.isProxy(value)) return undefined;
  if (Array.isArray(value)) return value.length;
  const read = types.isMap(value) ? sizeOfMap : types.isSet(value) ? sizeOfSet : types.isTypedArray(value) && lengthOfTyped;
  return read ? (read(value) as number) : undefined;
}

let runs = 0;

/** Whether two snapshots hold the same, at every depth. */
export function isSame(first: Snapshot, second: Snapshot, meter?: { steps: number }): boolean {
  if (typeof first !== "object" || typeof second !== "object") return is(first, second);
  const run = ++runs;
  const pending: Snapshot[] = [first, second];
  const agree = (these: ArrayLike<Snapshot> = NOTHING, those: ArrayLike<Snapshot> = NOTHING): boolean => {
    if (meter) meter.steps += these.length;
    for (let index = Math.min(these.length, those.length) - 1; index >= 0; index--) {
      if (is(these[index], those[index])) continue;
      if (typeof these[index] !== "object") return false;
      pending.push(these[index], those[index]);
    }
    return true;
  };
  while (pending.length > 0) {
    const b = pending.pop();
    const a = pending.pop();
    if (a === b) continue;
    if (!(a instanceof Copy && b instanceof Copy)) return false;
    if (b.run === run && b.twin === a.id) continue;
    b.run = run;
    b.twin = a.id;
    if (a.kind !== b.kind || a.label !== b.label || a.size !== b.size || !is(a.identity, b.identity)) return false;
    if (!agree(a.keys, b.keys) || !agree(a.values, b.values)) return false;
  }
  return true;
}

function isObject(value: unknown): value is object {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}

function fill(copy: Copy, value: object, copyOf: (part: unknown) => Snapshot, room: number): void {
  const label = labelOfLeaf(value);
  if (label !== undefined) {
    copy.label = label;
    if (!types.isDate(value)) copy.identity = value;
    return;
  }
  const name = classNameOf(value);
  const size = sizeOf(value);
  const values: Snapshot[] = [];
  const dataAt = (key: PropertyKey): Snapshot => {
    const found = getOwnPropertyDescriptor(value, key);
    return !found ? HOLE : "value" in found ? copyOf(found.value) : GETTER;
  };
  copy.values = values;
  if (size === undefined) {
    const keys = ownKeys(value).filter((key) => getOwnPropertyDescriptor(value, key)?.enumerable);
    copy.kind = "object";
    copy.label = name === "Object" ? "" : name;
    copy.size = keys.length;
    copy.keys = keys.slice(0, Math.max(0, room));
    for (const key of copy.keys) values.push(dataAt(key as PropertyKey));
    return;
  }
  copy.size = size;
  copy.label = name === "Array" ? "" : `${name}(${size})`;
  if (types.isMap(value)) {
    copy.kind = "map";
    copy.keys = [];
    for (const [key, item] of apply(entriesOfMap, value, []) as Iterable<unknown[]>) {
      if (values.length >= room) break;
      copy.keys.push(copyOf(key));
      values.push(copyOf(item));
    }
  } else if (types.isSet(value)) {
    copy.kind = "set";
    for (const item of apply(valuesOfSet, value, []) as Iterable<unknown>) {
      if (values.length >= room) break;
      values.push(copyOf(item));
    }
  } else {
    copy.kind = "list";
    const isTyped = types.isTypedArray(value);
    for (let index = 0; index < Math.min(size, room); index++) values.push(isTyped ? copyOf(value[index]) : dataAt(index));
  }
}

/** For what has no parts that can be read without running it or using it up. */
function labelOfLeaf(value: object): string | undefined {
  if (types.isProxy(value)) return nameOfStandIn(value) === undefined ? "[Proxy]" : "[stand-in]";
  if (typeof value === "function") return "[Function]";
  const prototype: unknown = getPrototypeOf(value);
  if (prototype === Array.prototype || (prototype === Object.prototype && value !== globalThis)) return undefined;
  if (types.isDate(value)) return Number.isNaN(apply(getTime, value, [])) ? "Invalid Date" : apply(toISOString, value, []);
  if (types.isRegExp(value)) return `/${sourceOf(value) as string}/`;
  if (types.isNativeError(value)) return `${classNameOf(value)}: ${textOf(value, "message")}`;
  if (types.isGeneratorObject(value)) return "[Generator]";
  if (types.isModuleNamespaceObject(value)) return "[Module]";
  if (value === globalThis) return "[globalThis]";
  if (prototype === URL.prototype || prototype === URLSearchParams.prototype) return addressOf(value, prototype as URL);
  const isClosed = types.isPromise(value) || types.isWeakMap(value) || types.isWeakSet(value) || types.isAnyArrayBuffer(value);
  if (isClosed) return `[${classNameOf(value)}]`;
  const tag = textOf(value, Symbol.toStringTag);
  return tag.endsWith("Iterator") ? `[${tag}]` : undefined;
}

function addressOf(value: object, prototype: URL | URLSearchParams): string | undefined {
  try {
    return `${classNameOf(value)} ${apply(prototype.toString, value, []) as string}`;
  } catch {
    return undefined; // It only inherits from one.
  }
}

function classNameOf(value: object): string {
  return textOf(fieldOf(getPrototypeOf(value), "constructor"), "name");
}

function textOf(owner: unknown, key: PropertyKey): string {
  const text = fieldOf(owner, key);
  return typeof text === "string" ? text : "";
}
