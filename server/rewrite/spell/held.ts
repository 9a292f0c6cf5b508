import type { ts } from "ts-morph";
import { isInert, likelyKind } from "../../analysis/facts/collections";
import { allows } from "../../analysis/project/language-level";
import type { SourceUnit } from "../../analysis/source-unit";
import { quoted } from "../../analysis/syntax";
import { isUntyped, kindOf } from "../../analysis/types/type-of";
import { chain, type Code, code, type Items, link } from "../../idioms/plan/code";
import { refuse } from "../../idioms/plan/draft";
import {
  foreignMemberOf,
  isDocumentedAsIterable,
  isFoundByQuery,
  mayOnlyHaveForEach,
  mayOnlyHaveIndexes,
  seemsArray,
  seemsNodes,
} from "./array-signs";
import { onlyTheStreamHas, type Speller } from "./speller";
import { FUNCTION_NAMES, smallFunction } from "./vocabulary";

/** The items of a pipeline, part of the way through it. */
export interface Held {
  readonly code: Code;
  /** A `collection` is not taken for an array, and an `unknown` one may be one. The gate asks whether either can be read ahead. */
  readonly as: "array" | "typed-array" | "collection" | "unknown" | "lazy" | "async" | "object";
  /** The user's collection, for as long as `code` is that very one. */
  readonly own?: ts.Expression;
}

export const MAY_BE_ARRAY = "the items may be in an array already, and would be copied to make sure";

export function formGivenBy(name: string): Held["as"] {
  const { isLazy, year } = smallFunction(name)!;
  return !isLazy ? "array" : year >= 2018 ? "async" : "lazy";
}

export function formOf(unit: SourceUnit, { code: source, collection, isIndexed, isAsync }: Items): Held["as"] {
  if (isAsync) return "async";
  if (source.kind === "call" && source.callee.kind === "library") {
    const name = FUNCTION_NAMES[source.callee.name] ?? source.callee.name;
    return smallFunction(name) ? formGivenBy(name) : onlyTheStreamHas(name);
  }
  if (!collection) return "array";
  const kind = kindOf(unit, collection);
  if (kind === "typed-array") return kind;
  const isGuessed = kind === "unknown" && (!unit.isTypeScript || isUntyped(unit, collection));
  if (isGuessed && (seemsNodes(collection) || isDocumentedAsIterable(collection) || (!isIndexed && foreignMemberOf(collection))))
    return "collection";
  const seeming = isGuessed
    ? (likelyKind(unit, collection) ?? (isIndexed || seemsArray(unit, collection) ? "array" : kind))
    : kind;
  if (seeming === "array") return "array";
  const inert = isInert(unit, collection);
  return inert === "no" ? "lazy" : inert === "yes" || seeming !== "unknown" ? "collection" : "unknown";
}

/** A loop by index or `forEach` shows neither that its source is an array nor that it can be iterated. */
export function checkSource(speller: Speller, { collection, isIndexed }: Items): void {
  const { unit, source, isExpression } = speller.draft.loop;
  if (!collection || !isIndexed || isExpression || kindOf(unit, collection) !== "unknown") return;
  const member =
    (likelyKind(unit, collection) ?? "array") !== "array" || seemsNodes(collection) ? undefined : foreignMemberOf(collection);
  if (member) refuse(`${quoted(collection)} has ${quoted(member)}, so it is no plain array`);
  if (source?.kind === "forEach") {
    if (isFoundByQuery(collection)) refuse(`${quoted(collection)} is what a query found, and may be no array; declare its type`);
    if (mayOnlyHaveForEach(unit, collection) || /key|name/i.test(source.index?.name ?? ""))
      speller.doubt(`${quoted(collection)} may be a Map, a Set or another collection that only has a \`forEach\``);
  } else if (mayOnlyHaveIndexes(unit, collection))
    speller.doubt(`${quoted(collection)} may be a list of the page's, which has no such method`);
}

/** The callback of a method on `any` would have parameters with no type, which a strict compiler rejects. */
export function withTypedItems({ unit, draft }: Speller, held: Held): Held {
  const { noImplicitAny, strict } = unit.options;
  const { item, kind } = draft.loop.source ?? {};
  // The loop's own callback has such a parameter already, as when the project's packages are not installed.
  if (kind === "forEach" && !(item!.parent as ts.ParameterDeclaration).type) return held;
  return held.as === "array" && (noImplicitAny ?? strict ?? true) && isUntyped(unit, held.own)
    ? { ...held, as: "unknown" }
    : held;
}

/** The items as an array whose methods may be called. */
export function asArray(speller: Speller, held: Held): Code {
  const { draft } = speller;
  if (held.as === "unknown") speller.doubt(MAY_BE_ARRAY);
  if (held.as !== "array") return code`[...${held.code}]`;
  if (held.own) {
    draft.need({ kind: "kind", of: held.own, oneOf: ["array"] });
    draft.need({ kind: "dense", of: held.own });
    draft.need({ kind: "unchanged", of: held.own });
  }
  return held.code;
}

/** The part of an array that the loop reads, in its order. */
export function slicedPart(unit: SourceUnit, array: Code, { low, high, isBackward }: NonNullable<Items["part"]>): Code {
  const bounds = (high < -1 ? [low, high + 1] : low > 0 ? [low] : []).map((bound) => code`${String(bound)}`);
  if (bounds.length === 0 && !isBackward) return array;
  if (bounds.length === 0 && allows(unit, "toSorted")) return chain(array, link("toReversed"));
  return chain(array, link("slice", ...bounds), ...(isBackward ? [link("reverse")] : []));
}
