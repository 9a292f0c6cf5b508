// The objects that code may work on, and the record of what it does to them. Nothing is ever taken out of an object, so each
// answer is a "may".
import type { ts } from "ts-morph";
import type { Binding } from "../scope";
import type { Kind } from "../types/value-type";
import type { Family } from "./members";
import type { Sight } from "./sight";
import { ITEM } from "./summary";

/** Whatever can be reached from an object, at any depth. */
export const DEEP = " deep";
/** What code out of sight may have kept hold of, or what a built-in iterator or a proxy stands on. */
export const KEPT = " kept";
/** The content of a variable. */
export const CONTENT = " content";

export type ValueKind =
  Kind | "function" | "class" | "regexp" | "iterator" | "generator" | "proxy" | "module" | "resolver" | "bound";

export interface Value {
  /**
   * `made` by code in sight; `given` by callers that we do not know; a global or an export of a package, which is `outside`;
   * `returned` by code out of sight; or a `variable`. Only the first and the last are fully known.
   */
  readonly origin: "made" | "given" | "outside" | "returned" | "variable";
  /** Where it is made or declared, or the first expression that reached it. */
  readonly node: ts.Node;
  readonly kind?: ValueKind;
  /** Such as `Math.max`, `node:fs.readFile` or `npm:pg.Client()`. */
  readonly name?: string;
  readonly binding?: Binding;
  /** Set if this is the `this` of a family of methods. */
  readonly family?: Family;
  /** Set if this is whatever `owner` held under `key` to begin with. */
  readonly owner?: Value;
  readonly key?: string;
  /** The call in which it came to be, and so, for a function, the variables that it sees. */
  readonly frame?: Frame;
  readonly trail?: Trail;
  /** It is older than the code under study, so it may hold things that were not seen going in. */
  readonly isOld: boolean;
  readonly fields: Map<string, Set<Value>>;
  /** What other code in sight stores in it at some time. */
  hints?: Map<string, Set<Value>>;
  parts?: Map<string, Value>;
}

export type Values = readonly Value[];

/** One call of a function. An open frame stands for any call, by anyone. */
export interface Frame {
  readonly code: ts.Node;
  readonly outer: Frame | undefined;
  readonly isOpen: boolean;
  readonly trail?: Trail;
  /** Holds `this`, the arguments by position, and what is returned and yielded. */
  readonly slots: Value;
  /** Its variables, its objects and its callees' frames, by what they come from. */
  readonly own: Map<unknown, Map<unknown, unknown>>;
}

/** The calls that lead somewhere, innermost first. */
export interface Trail {
  readonly node: ts.Node;
  readonly outer: Trail | undefined;
  readonly frame?: Frame;
  /** The callee was found by its name alone, or is one of those that may be stored there. */
  readonly isGuessed?: boolean;
  /** The callee is a callback that this call, which is out of sight, may run. */
  readonly unseen?: Effect;
  /** It runs after the code that is running now, in whole or from an `await` on. */
  readonly later?: "whole" | "part";
}

export interface Effect {
  /** A `call` is one of code out of sight. `world` is a known effect outside the program's memory, or a use of the clock. */
  readonly kind: "read" | "write" | "call" | "throw" | "wait" | "world";
  /** The object or variable; for a `call`, the callee. */
  readonly of: Value;
  readonly key: string;
  readonly node: ts.Node;
  readonly trail: Trail | undefined;
  /** The built-in method that does it. */
  readonly method?: string;
  readonly receiver?: Values;
  readonly args?: Values;
  /** What makes a `call` a lesser doubt: it has a built-in's `name`, is in sight but for an `override`, or is only an `iteration`. */
  readonly doubt?: "name" | "override" | "iteration";
}

export interface Heap {
  readonly sight: Sight;
  /** What exists once in a study: open frames, globals, modules. */
  readonly own: Frame["own"];
  /** Counts what has been stored, so that a loop can be followed until it adds nothing. */
  growth: number;
  /** How many more steps may be spent on the call at hand, and on all calls. Beyond that a callee counts as out of sight. */
  fuel: number;
  reserve: number;
  /** How many more steps the question at hand may take in all, those that look up earlier values included. */
  limit: number;
  /** The steps of all questions so far. */
  spent: number;
  /** How many calls of code in sight were not followed. */
  unfollowed: number;
  isUnderStudy(node: ts.Node): boolean;
}

/** Where a step runs. */
export interface Site {
  readonly heap: Heap;
  readonly frame: Frame;
  readonly trail: Trail | undefined;
  readonly node: ts.Node;
  /** Absent while code is only looked at for its values. */
  readonly log: Effect[] | undefined;
  /** The code is not known to run, so what it stores in given objects is only a hint. */
  readonly isSurvey: boolean;
}

// Sites, values and effects are written out field by field. Copies made by spreading have as many shapes as there are ways to
// them, which makes every step several times slower.
export function movedTo({ heap, frame: own, trail, log, isSurvey }: Site, node: ts.Node, frame = own): Site {
  return { heap, frame, trail, node, log, isSurvey };
}

export function withTrail({ heap, frame, node, log, isSurvey }: Site, trail: Site["trail"]): Site {
  return { heap, frame, trail, node, log, isSurvey };
}

export function withLog({ heap, frame, trail, node, isSurvey }: Site, log: Site["log"]): Site {
  return { heap, frame, trail, node, log, isSurvey };
}

export function surveying({ heap, frame, trail, node, log }: Site, isSurvey: boolean): Site {
  return { heap, frame, trail, node, log, isSurvey };
}

/** The site one call further on. */
export function marked(at: Site, { frame, isGuessed, unseen, later }: Partial<Trail> = {}): Site {
  return withTrail(at, { node: at.node, outer: at.trail, frame, isGuessed, unseen, later });
}

export function once<Kept>({ own }: Pick<Frame, "own">, source: unknown, role: unknown, compute: () => Kept): Kept {
  let roles = own.get(source);
  if (!roles) own.set(source, (roles = new Map()));
  if (!roles.has(role)) roles.set(role, compute());
  return roles.get(role) as Kept;
}

export function newValue(origin: Value["origin"], node: ts.Node, traits: Partial<Value> = {}): Value {
  const { kind, name, binding, family, owner, key, frame, trail, isOld = origin !== "made" } = traits;
  const fields = new Map<string, Set<Value>>();
  return {
    origin,
    node,
    kind,
    name,
    binding,
    family,
    owner,
    key,
    frame,
    trail,
    isOld,
    fields,
    hints: undefined,
    parts: undefined,
  };
}

export function newFrame(code: ts.Node, outer: Frame | undefined, isOpen: boolean, trail?: Trail): Frame {
  return { code, outer, isOpen, trail, slots: newValue("variable", code, { isOld: isOpen }), own: new Map() };
}

/** One value stands for all that this piece of code makes in this frame. */
export function make(at: Site, kind: ValueKind, items: Values = [], role: string = kind): Value {
  const { node, frame, trail } = at;
  const made = once(frame, node, role, () => newValue("made", node, { kind, frame, trail, isOld: !at.log }));
  store(at, made, ITEM, items);
  return made;
}

export function outside({ heap, node }: Site, name: string): Value {
  return once(heap, name, "outside", () => newValue("outside", node, { name }));
}

/** What the object held under the key before the code under study ran. */
export function partOf(owner: Value, key: string, node: ts.Node): Value {
  let part = owner.parts?.get(key);
  // `link = link.next` would never end.
  for (let outer = owner; !part && outer.owner; outer = outer.owner) if (outer.node === node && outer.key === key) part = outer;
  const name = owner.name === undefined ? undefined : owner.name === "" ? key : `${owner.name}.${key}`;
  part ??= newValue(owner.origin === "made" ? "given" : owner.origin, node, { owner, key, name });
  (owner.parts ??= new Map()).set(key, part);
  return part;
}

export function rootValueOf(value: Value): Value {
  return value.owner ? rootValueOf(value.owner) : value;
}

export function store({ heap, isSurvey }: Site, owner: Value, key: string, values: Values): void {
  if (values.length === 0) return;
  const fields = isSurvey && owner.origin === "given" ? (owner.hints ??= new Map()) : owner.fields;
  const held = fields.get(key) ?? new Set<Value>();
  heap.growth -= held.size;
  for (const value of values) held.add(value);
  heap.growth += held.size;
  fields.set(key, held);
}

/** Work on many values counts as many steps. */
export function spend({ heap }: Site, steps: number): void {
  heap.limit -= steps;
  heap.spent += steps;
}

export function isSpent({ heap }: Site): boolean {
  return heap.fuel <= 0 || heap.limit <= 0;
}

export function isHidden(key: string): boolean {
  return key.includes(" ");
}

/** What was seen going in under the key, or under a key that may be this one. */
export function stored(owner: Value, key: string, fields = owner.fields): Value[] {
  if (fields.size === 0) return [];
  if (key === ITEM) return gather([...fields.keys()], (name) => (isHidden(name) ? [] : [...fields.get(name)!]));
  const isRecord = !isHidden(key) && (owner.kind === "object" || owner.kind === "function" || owner.kind === "class");
  return [...(fields.get(key) ?? []), ...((isRecord && fields.get(ITEM)) || [])];
}

export function note(at: Site, kind: Effect["kind"], of: Value, key: string, details: Partial<Effect> = {}): Effect {
  const { method, receiver, args, doubt } = details;
  const effect = { kind, of, key, node: at.node, trail: at.trail, method, receiver, args, doubt };
  at.log?.push(effect);
  return effect;
}

export function unique(values: Values): Value[] {
  return values.length < 2 ? values.slice() : [...new Set(values)];
}

/** The values of all the sources, each once. Nearly always there is one or none, for which `flatMap` is far too slow. */
export function gather<Source>(sources: readonly Source[], valuesOf: (source: Source) => Values): Value[] {
  const all: Value[] = [];
  for (const source of sources) for (const value of valuesOf(source)) all.push(value);
  return all.length < 2 ? all : unique(all);
}

export const MOST_PASSES = 12;

/** Runs `work` until it stores nothing new. A pass does all that those before it did and takes their place in the log, unless it runs out of steps. */
export function untilSettled(at: Site, work: () => Values): Values {
  const { heap, log } = at;
  const start = log?.length ?? 0;
  for (let pass = 1; ; pass++) {
    const { growth, unfollowed } = heap;
    const earlier = (log?.length ?? 0) - start;
    const values = work();
    if (heap.limit > 0 && heap.unfollowed === unfollowed) log?.splice(start, earlier);
    if (heap.growth === growth || pass === MOST_PASSES || (isSpent(at) && pass > 1)) return values;
  }
}

export function linksOf({ trail }: { readonly trail?: Trail | undefined }): Trail[] {
  const links: Trail[] = [];
  for (let link = trail; link; link = link.outer) links.push(link);
  return links.reverse();
}
