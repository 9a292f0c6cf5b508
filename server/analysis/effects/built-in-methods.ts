// What the methods of arrays, strings, Maps, Sets, dates, patterns, promises and iterators do.
import { ts } from "ts-morph";
import { bindingOf, constantValueOf } from "../scope";
import { type Arguments, call, resume } from "./calls";
import { KEPT, make, marked, note, type Site, store, untilSettled, type ValueKind, type Values } from "./heap";
import { advance, ADVANCED, awaited, change, coerce, get, itemsOf, runUnasked } from "./objects";
import { ITEM } from "./summary";

export const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

export const PROTOTYPES = {
  array: ["Array"],
  "array-like": ["NodeList"],
  "typed-array": ["Uint8Array", "DataView", "ArrayBuffer"],
  set: ["Set"],
  map: ["Map"],
  date: ["Date"],
  promise: ["Promise"],
  regexp: ["RegExp"],
  iterator: ["Iterator"],
  generator: ["Iterator"],
  // A value that is no object at all counts as a string.
  string: ["String", "Number"],
  number: ["Number"],
  bigint: ["BigInt"],
  boolean: ["Boolean"],
} as const;

export function isBuiltInKind(kind: string): kind is keyof typeof PROTOTYPES {
  return Object.hasOwn(PROTOTYPES, kind);
}

const CHANGING = words("push pop shift unshift splice sort reverse fill copyWithin add set delete clear");
const GIVING_AN_ITEM = words("at find findLast get pop shift item deref");
const COPYING = words(`concat filter flat slice splice toReversed toSorted toSpliced with toArray
  union intersection difference symmetricDifference`);
const ITERATING = words("keys values entries matchAll Symbol.iterator take drop");
/** These run their callback before they return, and keep no hold of it. */
export const CALLBACK_METHODS = words(
  "every filter find findIndex findLast findLastIndex flatMap forEach map reduce reduceRight some sort toSorted replace replaceAll from",
);
/** Names so tied to strings, numbers and dates that an untyped receiver is most likely one. */
export const UNMISTAKABLE_METHODS = words(
  "charAt charCodeAt codePointAt endsWith startsWith localeCompare toLowerCase toUpperCase toFixed padStart padEnd substring getTime toISOString hasOwnProperty",
);
const OTHER_READING =
  words(`has includes indexOf join lastIndexOf subarray toString valueOf match normalize repeat search split substr
  trim trimEnd trimStart toPrecision toLocaleString toDateString isSubsetOf isSupersetOf isDisjointFrom`);

/** With no `kind`: whether the name is a common one among built-ins. */
export function isBuiltInMethod(name: string, kind?: keyof typeof PROTOTYPES): boolean {
  if (kind === "typed-array" || kind === "date" || kind === "regexp") return name !== ITEM;
  if (kind === "promise") return /^(then|catch|finally)$/.test(name);
  if ((kind === "iterator" || kind === "generator") && /^(next|return|throw)$/.test(name)) return true;
  if (kind && /^(string|number)$/.test(kind) && (name in String.prototype || name in Number.prototype)) return true;
  return (
    name !== "from" &&
    [CHANGING, GIVING_AN_ITEM, COPYING, ITERATING, CALLBACK_METHODS, UNMISTAKABLE_METHODS, OTHER_READING].some((names) =>
      names.has(name),
    )
  );
}

/** For a receiver of `unknown` kind, what the method does if it is the built-in one. */
export function callBuiltInMethod(at: Site, self: Values, kind: ValueKind, name: string, args: Arguments): Values {
  const [first = [], second = []] = args;
  if (/^(string|number|bigint|boolean)$/.test(kind)) {
    const matched = usePatterns(at, name, args);
    const objects = args.flat().filter(({ origin, kind }) => origin === "made" && kind !== "function");
    coerce(at, objects);
    if (name.startsWith("replace"))
      call(
        at,
        second.filter(({ kind, node }) => kind ?? at.heap.sight.kindOf(node) !== "string"),
        [],
        [],
      );
    return /^(split|match)$/.test(name)
      ? [make(at, "array"), ...matched]
      : ITERATING.has(name)
        ? [make(at, "iterator", [make(at, "array")]), ...matched]
        : matched;
  }
  if (kind === "unknown") usePatterns(at, name, args);
  if (kind === "promise") {
    const results = call(marked(at, { later: "whole" }), [...first, ...second], [], [awaited(at, self)]);
    return [make(at, "promise", [...results, ...(name === "then" ? [] : self)])];
  }
  const isLazy = kind === "iterator" || kind === "generator";
  const items =
    kind === "generator" ? self.flatMap((each) => resume(at, each, first)) : isLazy ? itemsOf(at, self) : get(at, self, ITEM);
  if (isChanging(at, self, kind, name)) {
    for (const owner of self) {
      change(at, owner, ITEM, name);
      if (kind === "regexp") advance(at, owner);
      if (/^(push|unshift|splice|fill|add|set)$/.test(name)) store(at, owner, ITEM, args.flat());
    }
    if (name === "copy") for (const target of first) change(at, target, ITEM, name);
  }
  if (kind === "typed-array" || (kind === "set" && name.startsWith("is")))
    for (const source of first) note(at, "read", source, ITEM);
  if (/^(join|toString|toLocaleString)$/.test(name) || (name.endsWith("ort") && args.length === 0)) coerce(at, items);
  if (isLazy && /^(next|return|throw)$/.test(name)) {
    const step = make(at, "object");
    return (store(at, step, "value", items), [step]);
  }
  if (name.startsWith("reduce")) {
    const total = make(at, "array", args.length > 1 ? second : items, "total");
    const soFar = (): Values => [...(total.fields.get(ITEM) ?? [])];
    untilSettled(at, () => (store(at, total, ITEM, call(at, first, [], [soFar(), items, [], self])), []));
    return soFar();
  }
  const isKeyed = kind === "map" || kind === "set" || /^(sort|toSorted)$/.test(name);
  const callback = name.startsWith("replace") ? second.filter(({ kind }) => kind) : CALLBACK_METHODS.has(name) ? first : [];
  const results =
    callback.length > 0
      ? untilSettled(at, () => call(at, callback, second, [isLazy ? items : get(at, self, ITEM), isKeyed ? items : [], self]))
      : [];
  const collection = (
    values: Values,
    made: ValueKind = isLazy && name !== "toArray" ? "iterator" : kind === "set" || kind === "typed-array" ? kind : "array",
  ): Values => {
    const result = make(at, made, values, "result");
    if (made === "iterator") store(at, result, KEPT, [...self, ...first]);
    return [result];
  };
  const flattened = (values: Values): Values => [
    ...values,
    ...get(
      at,
      values.filter(({ kind }) => kind === "array" || kind === "set" || !kind),
      ITEM,
    ),
  ];
  if (name === "map") return collection(results);
  if (name === "flatMap") return collection(flattened(results));
  if (name === "flat") return collection(flattened(flattened(items)));
  // A slice of a Buffer shares its bytes.
  if (kind === "typed-array" && /^(subarray|slice)$/.test(name)) return self;
  if (COPYING.has(name))
    return collection([...items, ...(/^(filter|slice|splice|toSorted)$/.test(name) ? [] : flattened(args.flat()))]);
  if (name === "entries" || (name === "Symbol.iterator" && kind === "map"))
    return collection([make(at, "array", items, "entry")], "iterator");
  if (ITERATING.has(name)) return collection(items, "iterator");
  if (/^(split|match|exec)$/.test(name)) return collection([]);
  if (GIVING_AN_ITEM.has(name)) return items;
  return /^(sort|reverse|fill|copyWithin|add|set|valueOf)$/.test(name) ? self : [];
}

/** A string's method leaves its work to the pattern: a regular expression, or any object with a method under that symbol. */
function usePatterns(at: Site, name: string, [patterns = [], ...rest]: Arguments): Values {
  const symbol = name === "replaceAll" ? "replace" : name;
  if (!/^(match|matchAll|replace|search|split)$/.test(symbol)) return [];
  return patterns.flatMap((pattern) => {
    if (pattern.kind !== "regexp") return runUnasked(at, pattern, `Symbol.${symbol}`, undefined, [[], ...rest]) ?? [];
    if (symbol !== "match" && symbol !== "replace") return [];
    // A global pattern is left at 0, which is a change only if it was elsewhere. A sticky one moves on.
    const flags = flagsPartOf(pattern.node);
    if (flags.includes("y")) advance(at, pattern);
    if (/[gy]/.test(flags) && pattern.fields.has(ADVANCED)) change(at, pattern, ITEM, name);
    return [];
  });
}

function isChanging({ node }: Site, self: Values, kind: ValueKind, name: string): boolean {
  if (kind === "date") return name.startsWith("set");
  if (kind === "typed-array") return CHANGING.has(name) || /^(set|write|swap|copy$|resize|transfer)/.test(name);
  // Only a pattern with the flag `g` or `y` remembers where it stopped.
  if (kind === "regexp") return self.some((pattern) => /[gy]/.test(flagsPartOf(pattern.node)));
  // `position.add(offset)` on an object of unknown kind often gives a new value; only a call whose result is unused surely changes it.
  return (
    CHANGING.has(name) && (kind !== "unknown" || !/^(add|set|reverse|fill)$/.test(name) || ts.isExpressionStatement(node.parent))
  );
}

function flagsPartOf(node: ts.Node): string {
  if (ts.isRegularExpressionLiteral(node)) return node.text.slice(node.text.lastIndexOf("/"));
  const [source, flags] = (ts.isCallOrNewExpression(node) && node.arguments) || [];
  // A pattern that is made from another has its flags.
  const original = source && (constantValueOf(bindingOf(source)) ?? source);
  if (!flags) return original && ts.isRegularExpressionLiteral(original) ? flagsPartOf(original) : "";
  return ts.isStringLiteralLike(flags) ? flags.text : "g";
}
