// Reading, writing and walking objects, with the code that those can run unasked: accessors, proxies, iterators, `toString`.
import { ts } from "ts-morph";
import { isAccess, unwrap } from "../syntax";
import { call, callMethod, callUnseen, resume } from "./calls";
import {
  DEEP,
  gather,
  isHidden,
  KEPT,
  make,
  marked,
  movedTo,
  note,
  outside,
  partOf,
  type Site,
  spend,
  store,
  stored,
  type Value,
  type ValueKind,
  type Values,
  withLog,
  withTrail,
} from "./heap";
import { definitionsOf, isReplaced } from "./likely";
import { exportedNames, exportOf } from "./modules";
import { INHERITED, ITEM } from "./summary";

/** Marks the `buffer` of a typed array, of which a new array is a view and no copy. */
export const BYTES_OF = " bytes";
export const ADVANCED = " advanced";
const COLLECTIONS: Partial<Record<ValueKind, { name: string; prototype: object }>> = { array: Array, map: Map, set: Set };

/** The expression that stands for the object in the access or method call at hand, whose type is worth asking for. */
export function ownerNodeAt({ node }: Site, owner: Value): ts.Node {
  const access = ts.isCallExpression(node) ? unwrap(node.expression) : node;
  return isAccess(access) ? access.expression : owner.node;
}

export function kindOfValue({ heap }: Pick<Site, "heap">, value: Value, node = value.node): ValueKind | "mixed" {
  if (value.kind || value.origin === "outside") return value.kind ?? "unknown";
  const kind = heap.sight.kindOf(node);
  return kind === "unknown" && node !== value.node ? heap.sight.kindOf(value.node) : kind;
}

export function globalNamed(at: Site, path: string): Value {
  return path.split(".").reduce((owner, key) => partOf(owner, key, at.node), outside(at, ""));
}

export function prototypeOf(at: Site, maker: Value): Value {
  const prototype = make(
    withLog(withTrail(movedTo(at, maker.node, maker.frame), maker.trail), maker.isOld ? undefined : []),
    "object",
  );
  store(at, maker, "prototype", [prototype]);
  store(at, prototype, " constructor", [maker]);
  return prototype;
}

/** The object and those that it inherits from, as far as the first prototype that defines the key. */
function holdersOf(owner: Value, key: string): Value[] {
  if (!owner.fields.has(INHERITED)) return [owner];
  const holders = new Set([owner]);
  for (const holder of holders)
    if (holder === owner || !holder.fields.has(key)) for (const base of stored(holder, INHERITED)) holders.add(base);
  return [...holders];
}

/** `import { Buffer } from "node:buffer"` gives the very same as the global. */
function isAlsoGlobal(module: string, key: string): boolean {
  return /^node:(buffer|timers|url|util|perf_hooks)$/.test(module) && Object.hasOwn(globalThis, key);
}

/** What is stored under the key, accessors aside. */
export function lookUp(at: Site, owner: Value, key: string): Values {
  if (owner.name === "" && /^(globalThis|global|window|self)$/.test(key)) return [owner];
  if (owner.name && isAlsoGlobal(owner.name, key)) return [globalNamed(at, key)];
  if (key === "prototype" && owner.kind === "function") prototypeOf(at, owner);
  const holders = holdersOf(owner, key);
  for (const holder of holders) note(at, "read", holder, key);
  const found = gather(holders, (holder) =>
    stored(holder, key === "constructor" && !holder.fields.has(key) ? " constructor" : key),
  );
  const maker = owner.kind && COLLECTIONS[owner.kind];
  if (maker && key !== "size" && typeof Reflect.get(maker.prototype, key) === "function")
    return [globalNamed(at, `${maker.name}.prototype.${key}`)];
  if (owner.kind === "typed-array" && key === "buffer") {
    const buffer = make(at, owner.kind, [], "buffer");
    return (store(at, buffer, BYTES_OF, [owner]), [owner, buffer]);
  }
  // What was parsed or cloned just now stands for all its parts too.
  if (owner.origin === "given" && !owner.isOld) return [...found, owner];
  const isDefined =
    found.length > 0 && key !== ITEM && found.every(({ kind }) => kind === "function" || kind === "class" || key === "prototype");
  if (
    owner.origin === "made"
      ? isDefined && !(owner.isOld && isReplaced(at, owner, key, found))
      : owner.origin === "outside" && isDefined
  )
    return found;
  const unseen = holders.find((holder) => (holder === owner ? holder.isOld : found.length === 0 && holder.origin !== "made"));
  const isUnfinished = found.length === 0 && holders.some((holder) => holder.isOld && !ts.isClassLike(holder.node));
  return unseen || isUnfinished ? [...found, partOf(unseen ?? owner, key, at.node)] : found;
}

/** The functions under a key that the language calls by itself. */
export function runUnasked(
  at: Site,
  owner: Value,
  name: string,
  accessor?: "get" | "set",
  args: readonly Values[] = [],
): Values | undefined {
  const key = accessor ? `${accessor} ${name}` : name;
  const holders = holdersOf(owner, key);
  const own: Value[] = [];
  for (const { fields } of holders) {
    if (fields.size === 0) continue;
    const keys = !accessor
      ? [key]
      : name === ITEM
        ? [...fields.keys()].filter((each) => each.startsWith(`${accessor} `))
        : [key, `${accessor} ${ITEM}`];
    for (const each of keys) own.push(...(fields.get(each) ?? []));
  }
  const { functions, isGuessed } =
    own.length === 0 && owner.isOld && owner.origin !== "outside"
      ? definitionsOf(at, owner, key, true)
      : { functions: own, isGuessed: false };
  if (functions.length === 0) return undefined;
  for (const holder of holders) note(at, "read", holder, name);
  return call(isGuessed ? marked(at, { isGuessed }) : at, functions, [owner], args);
}

/** A proxy stands beside its target in every set of values, so only its traps are left to run. */
export function runTraps(at: Site, proxy: Value, traps: RegExp, values: Values = []): Values {
  const handlers = stored(proxy, " handler");
  const targets = stored(proxy, KEPT);
  if (at.trail && at.trail.outer && linkedTwice(at)) return [];
  return handlers.flatMap((handler) => {
    const keys =
      handler.isOld && handler.origin !== "made"
        ? [ITEM]
        : holdersOf(handler, "").flatMap(({ fields }) => [...fields.keys()].filter((key) => traps.test(key)));
    return keys.flatMap((key) => callMethod(at, [handler], key, [targets, values, values]));
  });
}

function linkedTwice({ trail, node }: Site): boolean {
  for (let link = trail; link; link = link.outer) if (link.node === node) return true;
  return false;
}

export function get(at: Site, owners: Values, key: string): Values {
  spend(at, owners.length >> 1);
  return gather(owners, (owner) => {
    if (owner.kind === "proxy") return runTraps(at, owner, /^(get|has|ownKeys)$/);
    if (owner.kind === "module")
      return (key === ITEM ? exportedNames(owner) : [key]).flatMap(
        (name) => exportOf(at, owner, name) ?? partOf(owner, name, at.node),
      );
    // A default import of anything but an ES module may be the whole of it.
    if (key === "default" && !isAccess(at.node)) return [owner, ...stored(owner, key)];
    return runUnasked(at, owner, key, "get")?.concat(lookUp(at, owner, key)) ?? lookUp(at, owner, key);
  });
}

export function set(at: Site, owners: Values, key: string, values: Values): void {
  spend(at, (owners.length * (1 + values.length)) >> 2);
  for (const owner of owners) {
    if (owner.kind === "proxy") runTraps(at, owner, /^(set|deleteProperty|defineProperty)$/, values);
    else runUnasked(at, owner, key, "set", [values]);
    change(at, owner, (key === "length" && owner.kind !== "object") || key === INHERITED ? ITEM : key);
    store(at, owner, key, values);
    if (key === "lastIndex") advance(at, owner);
  }
}

export function change(at: Site, owner: Value, key: string, method?: string): void {
  note(at, "write", owner, key, { method });
}

/** The values of all properties, as `{ ...a }` and `Object.values` read them. */
export function spread(at: Site, owners: Values): Values {
  return get(at, owners, ITEM);
}

/** What `for…of` gives. It uses up an iterator. */
export function itemsOf(at: Site, sources: Values, walked = new Set<Value>()): Values {
  return gather(sources, (source) => {
    if (walked.has(source)) return [];
    walked.add(source);
    const kind = kindOfValue(at, source, source.origin === "made" || !ts.isCallExpression(at.node) ? at.node : source.node);
    if (kind === "generator") return resume(at, source, []);
    if (kind === "iterator") {
      change(at, source, ITEM);
      // It is lazy, so only now does it walk what it stands on and run its callback.
      const held = stored(source, KEPT);
      const items = [
        ...itemsOf(
          at,
          held.filter(({ kind }) => kind !== "function"),
          walked,
        ),
        ...lookUp(at, source, ITEM),
      ];
      const callbacks = linkedTwice(at) ? [] : held.filter(({ kind }) => kind === "function");
      return [...items, ...call(at, callbacks, [], [items])];
    }
    const iterators = runUnasked(at, source, "Symbol.iterator") ?? runUnasked(at, source, "Symbol.asyncIterator");
    if (iterators)
      return iterators.flatMap((each) =>
        each.kind === "object" ? get(at, callMethod(at, [each], "next", []), "value") : itemsOf(at, [each], walked),
      );
    const items = get(at, [source], ITEM);
    if (source.origin !== "made" && (kind === "object" || (kind === "unknown" && source.name !== undefined)))
      return [...items, ...callUnseen(at, partOf(source, "Symbol.iterator", at.node), [source], [], "iteration")];
    const isMap =
      kind === "map" ||
      stored(source, INHERITED).some((base) => holdersOf(base, "").some(({ name }) => name === "Map.prototype"));
    return isMap ? [make(at, "array", items, "entry")] : items;
  });
}

/** `instanceof` asks the class, or else looks at what the values inherit from. */
export function testInstance(at: Site, values: Values, makers: Values): void {
  for (const maker of makers) runUnasked(at, maker, "Symbol.hasInstance", undefined, [values]);
  for (const value of values) for (const holder of holdersOf(value, "")) note(at, "read", holder, INHERITED);
  for (const maker of makers) if (maker.kind === "function") note(at, "read", maker, "prototype");
}

/** Notes that a pattern's `lastIndex` may no longer be 0. */
export function advance(at: Site, pattern: Value): void {
  store(at, pattern, ADVANCED, [pattern]);
}

/** Turning values into text or numbers. */
export function coerce(at: Site, values: Values, seen = new Set<Value>()): void {
  for (const value of values) {
    if (seen.has(value)) continue;
    seen.add(value);
    spend(at, 1);
    note(at, "read", value, DEEP);
    for (const key of ["toString", "valueOf", "Symbol.toPrimitive"]) runUnasked(at, value, key);
    if (value.kind === "array") coerce(at, stored(value, ITEM), seen);
  }
}

/** Looking at everything in the values, as `JSON.stringify` does. */
export function readDeep(at: Site, values: Values): void {
  const found = new Set(values);
  for (const value of values) note(at, "read", value, DEEP);
  for (const value of found) {
    const inner =
      runUnasked(at, value, "toJSON") ??
      (value.origin === "made" && !value.isOld && value.kind !== "function" ? spread(at, [value]) : []);
    for (const each of inner) found.add(each);
  }
}

export function promiseAt(at: Site): [promise: Value, resolver: Value] {
  const [promise, resolver] = [make(at, "promise"), make(at, "resolver")];
  store(at, resolver, KEPT, [promise]);
  return [promise, resolver];
}

export function awaited(at: Site, values: Values): Values {
  const results = new Set(values);
  for (const value of results) {
    if (value.kind === "promise") for (const each of lookUp(at, value, ITEM)) results.add(each);
    else if (value.origin === "made" && holdersOf(value, "then").some(({ fields }) => fields.has("then")) && !linkedTwice(at)) {
      const [promise, resolver] = promiseAt(at);
      callMethod(at, [value], "then", [[resolver], [resolver]]);
      results.add(promise);
    }
  }
  return [...results].filter(({ kind }) => kind !== "promise");
}

/** The objects that can be reached from these without running any code, or by one key alone. */
export function reachableFrom(values: Values, only?: string): Value[] {
  const found = new Set(values);
  for (const { fields } of found)
    for (const key of only === undefined ? fields.keys() : [only])
      if (key === only || key === KEPT || !isHidden(key)) for (const value of fields.get(key) ?? []) found.add(value);
  return [...found];
}
