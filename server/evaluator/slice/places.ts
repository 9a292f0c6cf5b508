// Places in the program's memory, and when two of them may be one.
import { ts } from "ts-morph";
import { CONTENT, DEEP, isHidden, KEPT, rootValueOf, stored, type Value, type Values } from "../../analysis/effects/heap";
import { ITEM, type Study } from "../../analysis/effects/study";
import { bindingOf } from "../../analysis/scope";
import { contains, isCode } from "../../analysis/syntax";
import { sharesNothing } from "./known-calls";
import { isThis, mentionsIn } from "./syntax";

/** A variable, a property, or with the key `DEEP`, all that an object holds. */
export interface Place {
  readonly of: Value;
  readonly key: string;
}

/** How far an iterator that is out of sight has got. */
export const POSITION = " position";
/** What a module or a global stands for outside the program, such as the disk. */
export const WORLD = " world";

/** For two places with the same root value. An object that came from elsewhere may be reached by more than one path. */
export function overlap(a: Place, b: Place): boolean {
  if ([a.key, b.key].some((key) => key === POSITION || key === WORLD)) return a.key === b.key && a.of === b.of;
  if (a.key === DEEP || b.key === DEEP)
    return (a.key === DEEP && isWithin(b.of, a.of)) || (b.key === DEEP && isWithin(a.of, b.of));
  return keysMeet(a.key, b.key) && ((a.key === b.key && a.key !== ITEM) || keysMeet(a.of.key, b.of.key));
}

function keysMeet(a: string | undefined, b: string | undefined): boolean {
  return a === b || (a !== undefined && b !== undefined && (a === ITEM || b === ITEM));
}

function isWithin(part: Value | undefined, whole: Value): boolean {
  return !!part && (keysMeet(part.key, whole.key) || isWithin(part.owner, whole));
}

/** What code out of sight was handed when it returned this value, and so may have given back or may still use. */
export function keptBy(value: Value): Values {
  const root = rootValueOf(value);
  return root.origin === "returned" && !sharesNothing(root) ? stored(root, KEPT) : [];
}

/** The objects that the values hold, at any depth. */
export function heldBy(values: Values): Set<Value> {
  const found = new Set(values);
  for (const value of found) for (const each of [...contentsOf(value, false), ...keptBy(value)]) found.add(each);
  return found;
}

function contentsOf({ fields, parts, origin }: Value, withHidden: boolean): Value[] {
  const held = [...fields].filter(([key]) => (key === KEPT ? withHidden && origin !== "returned" : withHidden || !isHidden(key)));
  return [...held.flatMap(([, values]) => [...values]), ...(origin === "outside" ? [] : (parts?.values() ?? []))];
}

/** The objects and variables that code out of sight can get at through the values, by calling their functions too. */
export function inReachOf(values: Values, study: Study, staysHome = false): Set<Value> {
  const found = new Set(values);
  for (const value of found)
    for (const each of [...contentsOf(value, true), ...keptBy(value), ...closedOverBy(value, study, staysHome)]) found.add(each);
  return found;
}

/** What showing the values may look at. It calls no method, but it reads lazy sequences. */
export function shownWith(values: Values, study: Study): Set<Value> {
  const held = [...heldBy(values)];
  const lazy = held.filter(({ kind, origin }) => origin === "returned" || /^(generator|iterator|proxy)$/.test(kind ?? ""));
  const inherited = held.flatMap((value) => [...heldBy(stored(value, " inherited")), value]);
  const isSelfShowing = ({ fields }: Value): boolean => [...fields.keys()].some((key) => /^(Symbol\.|then$|next$)/.test(key));
  return new Set([...held, ...inReachOf([...lazy, ...inherited.filter(isSelfShowing)], study)]);
}

function closedOverBy(value: Value, study: Study, staysHome: boolean): Values {
  const { node, frame, kind, origin, binding } = value;
  const isPaused = origin === "variable" && !binding && frame?.code === node;
  if (!isPaused && kind !== "class" && !(kind === "function" && isCode(node))) return [];
  const isHome = node.getSourceFile() === study.sight.home.file;
  if (staysHome && !isHome) return [];
  return mentionsIn(node).flatMap((mention): Values => {
    if (isThis(mention)) return frame && (isPaused || ts.isArrowFunction(node)) ? [frame.slots] : [];
    const named = bindingOf(mention);
    if (!named || (!isPaused && contains(node, named.scope))) return [];
    if (named.kind !== "import") return [study.variable(named, value)];
    // Following every import would reach the whole project.
    return isHome && !staysHome ? [study.variable(named), ...study.valuesOf(mention)] : [];
  });
}

export function wholeOf(values: Iterable<Value>): Place[] {
  return [...values].map((of) => ({ of, key: of.origin === "variable" ? CONTENT : DEEP }));
}
