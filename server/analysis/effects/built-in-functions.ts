// What the language's global functions and classes do. Any other global is code out of sight.
import { ts } from "ts-morph";
import { kindNamed } from "../types/value-type";
import { callBuiltInMethod, isBuiltInMethod } from "./built-in-methods";
import { type Arguments, call, construct, inAnyPosition } from "./calls";
import { KEPT, make, marked, newValue, note, once, type Site, store, stored, type Values } from "./heap";
import {
  awaited,
  BYTES_OF,
  change,
  coerce,
  get,
  globalNamed,
  itemsOf,
  lookUp,
  promiseAt,
  readDeep,
  set,
  spread,
} from "./objects";
import { computedKey, INHERITED, ITEM } from "./summary";

const CONVERTING =
  /^(String|Number|BigInt|Symbol(\.for)?|parse(Int|Float)|is(NaN|Finite)|encodeURI(Component)?|Math\.(?!random)\w+|(Number|String)\.\w+|Date\.(parse|UTC))$/;
const TESTING = /^(Boolean|Array\.isArray|ArrayBuffer\.isView|Buffer\.(isBuffer|byteLength)|Object\.(is|prototype\.toString))$/;
const ERRORS = /^(Type|Range|Syntax|Reference|Aggregate)?Error$/;
const WORLDLY = /^(console\.\w+|Math\.random|Date(\.now)?|performance\.now|process\.std(out|err)\.write)$/;
const TIMERS = /^(set(Timeout|Interval|Immediate)|queueMicrotask|process\.nextTick|requestAnimationFrame)$/;

/** The key that the argument at this position names, if the call stands in the code as it is made. */
function keyAt({ node }: Site, position: number): string {
  return computedKey(ts.isCallExpression(node) ? node.arguments[position] : undefined);
}

/** A structure that shares nothing with any other, and may hold anything. */
function unrelated(at: Site): Values {
  const made = once(at.frame, at.node, "unrelated", () =>
    newValue("given", at.node, { frame: at.frame, trail: at.trail, isOld: !at.log }),
  );
  return [made];
}

export function callBuiltIn(at: Site, name: string, self: Values, args: Arguments): Values | undefined {
  const [first = [], second = [], third = []] = args;
  const callee = (): ReturnType<typeof globalNamed> => globalNamed(at, name);
  if (TESTING.test(name)) return [];
  const [, owner, method] = /^(\w+)\.prototype\.(\w+)$/.exec(name) ?? [];
  if (method && isBuiltInMethod(method))
    return callBuiltInMethod(at, self, kindNamed(owner!) ?? (owner === "String" ? "string" : "object"), method, args);
  if (CONVERTING.test(name)) return (coerce(at, args.flat()), []);
  if (WORLDLY.test(name)) return (note(at, "world", callee(), ""), readDeep(at, args.flat()), []);
  if (TIMERS.test(name)) {
    const timer = make(at, "object");
    note(at, "world", callee(), "");
    const later = marked(at, { later: "whole" });
    note(later, "read", timer, ITEM);
    call(later, first, [], args.slice(/Timeout|Interval/.test(name) ? 2 : 1));
    return [timer];
  }
  if (name === "Array" || name === "RegExp" || ERRORS.test(name)) return constructBuiltIn(at, name, args);
  switch (name) {
    case "clearTimeout":
    case "clearInterval":
    case "clearImmediate":
      return (note(at, "world", callee(), ""), set(at, first, ITEM, []), []);
    case "decodeURI":
    case "decodeURIComponent":
      return (note(at, "throw", callee(), ""), []);
    case "JSON.parse":
      note(at, "throw", callee(), "");
      return [...unrelated(at), ...call(at, second, [], [[], unrelated(at)])];
    case "JSON.stringify":
      return (
        readDeep(at, first),
        call(
          at,
          second.filter(({ kind }) => kind === "function"),
          [],
          [[], [...first, ...spread(at, first)]],
        ),
        []
      );
    case "structuredClone":
      // What is transferred is left empty.
      for (const moved of itemsOf(at, get(at, second, "transfer"))) change(at, moved, ITEM);
      return (readDeep(at, first), unrelated(at));
    case "Array.of":
      return [make(at, "array", args.flat())];
    case "Array.from": {
      const items = itemsOf(at, first);
      return [make(at, "array", args.length > 1 ? call(at, second, third, [items]) : items)];
    }
    case "Buffer.from":
    case "Buffer.alloc":
    case "Buffer.concat":
      return constructBuiltIn(at, "Buffer", args);
    case "Object.keys":
    case "Object.getOwnPropertyNames":
    case "Object.hasOwn":
    case "Object.isFrozen":
    case "Reflect.ownKeys":
    case "Reflect.has":
      for (const each of first) note(at, "read", each, ITEM);
      get(
        at,
        first.filter(({ kind }) => kind === "proxy"),
        ITEM,
      );
      return [make(at, "array")];
    case "Object.values":
      return [make(at, "array", spread(at, first))];
    case "Object.entries":
      return [make(at, "array", [make(at, "array", spread(at, first), "entry")])];
    case "Object.fromEntries":
      return [make(at, "object", get(at, itemsOf(at, first), ITEM))];
    case "Object.groupBy":
    case "Map.groupBy": {
      const items = itemsOf(at, first);
      return [make(at, name === "Map.groupBy" ? "map" : "object", [make(at, "array", items), ...call(at, second, [], [items])])];
    }
    case "Object.assign":
      for (const source of args.slice(1).flat()) {
        const keys =
          source.kind === "object" && !source.isOld ? [...source.fields.keys()].map((key) => key.replace(/^get /, "")) : [];
        for (const key of keys) if (!key.includes(" ")) set(at, first, key, get(at, [source], key));
        if (keys.length === 0) set(at, first, ITEM, spread(at, [source]));
        note(at, "read", source, ITEM);
      }
      for (const target of first) change(at, target, ITEM, "assign");
      return first;
    case "Object.freeze":
    case "Object.seal":
    case "Object.preventExtensions":
      return (first.forEach((target) => change(at, target, ITEM)), first);
    case "Object.create": {
      const made = make(at, "object");
      store(at, made, INHERITED, first);
      return define(at, [made], ITEM, spread(at, second));
    }
    case "Object.getPrototypeOf":
      return get(at, first, INHERITED);
    case "Object.setPrototypeOf":
      return (set(at, first, INHERITED, second), first);
    case "node:util.inherits":
      return (set(at, get(at, first, "prototype"), INHERITED, get(at, second, "prototype")), []);
    case "Object.defineProperty":
    case "Reflect.defineProperty":
      return define(at, first, keyAt(at, 1), third);
    case "Object.defineProperties":
      return define(at, first, ITEM, spread(at, second));
    case "Proxy.revocable": {
      const [made, proxy, revoke] = [make(at, "object"), constructBuiltIn(at, "Proxy", args)!, make(at, "resolver")];
      store(at, revoke, KEPT, proxy);
      store(at, made, "proxy", proxy);
      store(at, made, "revoke", [revoke]);
      return [made];
    }
    case "Object.getOwnPropertyDescriptor": {
      const [made, key] = [make(at, "object"), keyAt(at, 1)];
      for (const owner of first) {
        store(at, made, "value", lookUp(at, owner, key));
        for (const accessor of ["get", "set"]) store(at, made, accessor, stored(owner, `${accessor} ${key}`));
      }
      return [made];
    }
    case "Reflect.get":
      return get(at, first, keyAt(at, 1));
    case "Reflect.set":
    case "Reflect.deleteProperty":
      return (set(at, [...first, ...(args[3] ?? [])], keyAt(at, 1), third), []);
    case "Reflect.apply":
    case "Reflect.construct": {
      const items = itemsOf(at, name === "Reflect.apply" ? third : second);
      return name === "Reflect.apply"
        ? call(at, first, second, inAnyPosition(items))
        : construct(at, first, inAnyPosition(items));
    }
    case "Promise.resolve":
    case "Promise.reject":
      return [make(at, "promise", first)];
    case "Promise.all":
    case "Promise.allSettled":
    case "Promise.race":
    case "Promise.any": {
      const results = awaited(marked(at, { later: "part" }), itemsOf(at, first));
      const settled = name === "Promise.allSettled" ? [make(at, "object", results)] : results;
      return [make(at, "promise", name.startsWith("Promise.all") ? [make(at, "array", settled)] : results)];
    }
    default:
      return undefined;
  }
}

function define(at: Site, owners: Values, key: string, descriptors: Values): Values {
  for (const owner of descriptors.length > 0 ? owners : []) {
    change(at, owner, key);
    store(at, owner, key, get(at, descriptors, "value"));
    for (const accessor of ["get", "set"])
      store(
        at,
        owner,
        `${accessor} ${key}`,
        descriptors.flatMap((each) => stored(each, accessor)),
      );
  }
  return owners;
}

export function constructBuiltIn(at: Site, name: string, args: Arguments): Values | undefined {
  const [first = [], second = []] = args;
  if (ERRORS.test(name) || name === "Object") return [make(at, "object", spread(at, second))];
  if (name === "RegExp") return [make(at, "regexp")];
  if (name === "WeakRef") return [make(at, "array", first)];
  if (name === "Proxy") {
    const proxy = make(at, "proxy");
    store(at, proxy, KEPT, first);
    store(at, proxy, " handler", second);
    return [proxy, ...first];
  }
  const kind = /^(DataView|(Shared)?ArrayBuffer)$/.test(name) ? "typed-array" : kindNamed(name.replace(/^Weak/, ""));
  switch (kind) {
    case "array":
      return [make(at, kind, args.flat())];
    case "set":
      return [make(at, kind, itemsOf(at, first))];
    case "map":
      return [make(at, kind, get(at, itemsOf(at, first), ITEM))];
    case "date":
      if (args.length === 0) note(at, "world", globalNamed(at, name), "");
      return (coerce(at, first), [make(at, kind)]);
    case "typed-array": {
      readDeep(at, first);
      // A view is one with its buffer.
      const isNamedBuffer = /\.buffer$/.test((at.node as ts.NewExpression).arguments?.[0]?.getText() ?? "");
      const buffers = first
        .filter(
          (each) => each.kind === kind && (isNamedBuffer || each.fields.has(BYTES_OF) || /ArrayBuffer/.test(each.node.getText())),
        )
        .flatMap((each) => [each, ...stored(each, BYTES_OF)]);
      itemsOf(
        at,
        first.filter((each) => each.kind === "iterator" || each.kind === "generator"),
      );
      return buffers.length > 0
        ? buffers
        : [make(at, kind), ...first.filter((each) => each.origin !== "made" && at.heap.sight.kindOf(each.node) !== "number")];
    }
    case "promise": {
      const [promise, resolver] = promiseAt(at);
      call(marked(at, { later: "part" }), first, [], [[resolver], [resolver]]);
      return [promise];
    }
    default:
      return undefined;
  }
}
