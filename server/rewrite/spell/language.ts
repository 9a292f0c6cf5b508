import { ts } from "ts-morph";
import { likelyKind } from "../../analysis/facts/collections";
import { allows } from "../../analysis/project/language-level";
import { lookUp } from "../../analysis/scope";
import type { SourceUnit } from "../../analysis/source-unit";
import { binaryOf, methodCall, quoted } from "../../analysis/syntax";
import { isUntyped, rejectsMethod, typeOf } from "../../analysis/types/type-of";
import { mayBe } from "../../analysis/types/value-type";
import {
  arrow,
  at,
  call,
  chain,
  type Code,
  code,
  Level,
  type Link,
  link,
  Name,
  operand,
  property,
  verbatim,
} from "../../idioms/plan/code";
import { type Draft, refuse } from "../../idioms/plan/draft";
import { declaredTypeOf, namedIfNeeded } from "../../idioms/plan/results";
import { asArray, type Held, MAY_BE_ARRAY, withTypedItems } from "./held";
import type { Speller } from "./speller";

const ARRAY_METHODS = new Set(["filter", "map", "flatMap", "some", "every", "find", "findIndex", "reduce", "join"]);
/** A typed array has these too. Its `filter` and `map` would give typed arrays. */
const TYPED_ARRAY_METHODS = /^(some|every|find|findIndex|reduce|join)$/;
const GIVES_ITERATOR = /^(keys|values|entries|matchAll)$/;

/** Whether the language says the operator only for an array, so that other items would be copied into one first. */
export function isArrayMethod(name: string): boolean {
  return ARRAY_METHODS.has(name) || name === "sum" || name === "count";
}

/** The operator in the language's own words, if the project's level has them. */
export function inLanguage(speller: Speller, items: Held, given: Link): Code | undefined {
  const { unit, draft } = speller;
  const held = withTypedItems(speller, items);
  // `Array.from` and `Map.groupBy` would take the items of an `any` for `unknown`.
  const isAny = isUntyped(unit, held.own);
  const { name, args } = given;
  if (held.as === "async") return undefined;
  const method = (each: Link): Code => {
    if (held.own && held.as === "array" && rejectsMethod(unit, held.own, each.name))
      refuse(`TypeScript ${unit.typescriptVersion} cannot call ${quoted(each.name)} on ${quoted(held.own)}, a union of arrays`);
    if (held.as !== "typed-array" || !held.own || !TYPED_ARRAY_METHODS.test(each.name)) {
      if (held.own && (held.as === "typed-array" || (held.as === "collection" && isCopiedInVain(unit, held.own, each.name))))
        speller.doubt("it would first copy every item into an array");
      return chain(asArray(speller, held), each);
    }
    draft.need({ kind: "unchanged", of: held.own });
    return chain(held.code, each);
  };
  switch (name) {
    case "map":
      if (held.as === "array" || isAny) return method(given);
      if (held.as === "unknown" && !methodCall(held.own)?.name.match(GIVES_ITERATOR)) speller.doubt(MAY_BE_ARRAY);
      return chain(code`Array`, link("from", held.code, ...args));
    case "filter":
      return method(
        isIdentity(args[0]) && !unit.isTypeChecked && !unit.isTypeScript && !lookUp("Boolean", draft.loop.node)
          ? link(name, code`Boolean`)
          : given,
      );
    case "some":
      return method(asIncludes(speller, held, args[0]) ?? given);
    case "flatMap":
      return method(isIdentity(args[0]) ? link("flat") : given);
    case "sum":
      return summed(method, args[0]);
    case "count":
      return property(asArray(speller, held), "length");
    case "toArray":
      return held.as !== "array" || held.own ? code`[...${held.code}]` : held.code;
    case "toObject":
      return held.as === "object" ? held.code : fromEntries(held.code);
    case "toSet":
      return call(code`new Set`, held.code);
    case "distinct":
      return code`[...${call(code`new Set`, held.code)}]`;
    case "prepend":
      return held.as === "lazy" ? undefined : code`[${args[0]!}, ...${held.code}]`;
    case "take":
      return held.as === "array" ? method(link("slice", code`0`, args[0]!)) : undefined;
    case "findLast":
      return allows(unit, "findLast") ? method(given) : undefined;
    case "groupBy":
      return allows(unit, "Map.groupBy") && !isAny ? chain(code`Map`, link("groupBy", held.code, ...args)) : undefined;
    default:
      return ARRAY_METHODS.has(name) ? method(given) : undefined;
  }
}

/** `some((x) => x === wanted)`, where `wanted` cannot be NaN, which `includes` alone would find. */
function asIncludes({ unit }: Speller, { own }: Held, test: Code | undefined): Link | undefined {
  const [item] = test?.kind === "callback" ? test.parameters : [];
  const body = test?.kind === "callback" && test.body.kind === "quote" ? test.body : undefined;
  const sides = body && binaryOf(body.node, ts.SyntaxKind.EqualsEqualsEqualsToken);
  const [hole, ...others] = body?.holes ?? [];
  if (!own || !sides || !hole || hole.code !== item || others.length > 0 || !allows(unit, "includes")) return undefined;
  const wanted = hole.node === sides.left ? sides.right : hole.node === sides.right ? sides.left : undefined;
  if (!wanted || !(ts.isIdentifier(wanted) || ts.isStringLiteral(wanted))) return undefined;
  if (mayBe(typeOf(unit, wanted), ["number", "undefined"]) !== "no") return undefined;
  const checker = unit.isTypeChecked ? unit.checker() : undefined;
  const fits = !checker || checker.isTypeAssignableTo(checker.getTypeAtLocation(wanted), checker.getTypeAtLocation(hole.node));
  return fits ? link("includes", verbatim(wanted)) : undefined;
}

function isIdentity(callback: Code | undefined): boolean {
  return callback?.kind === "callback" && callback.body === callback.parameters[0];
}

/** A search may need only the first item. A fold needs no pair for each entry, and no second array. */
function isCopiedInVain(unit: SourceUnit, collection: ts.Expression, method: string): boolean {
  if (method === "reduce") return /^(map|array)$/.test(likelyKind(unit, collection) ?? "");
  return /^(some|every|find|findIndex)$/.test(method);
}

export function fromEntries(entries: Code): Code {
  return chain(code`Object`, link("fromEntries", entries));
}

/** `new Map<K, V>()` keeps its type arguments where the user wrote them, and so needs no annotation. */
export function withTypeArguments(draft: Draft, statement: Code): Code {
  if (statement.kind !== "result" || statement.value.kind !== "call") return statement;
  const [seed, ...others] = statement.targets;
  if (!seed || others.length > 0 || !("binding" in seed) || seed.declaration.type) return statement;
  const type = seed.value && ts.isNewExpression(seed.value) ? declaredTypeOf(seed) : undefined;
  const isSameClass = type && `new ${type}`.startsWith(`${plainTextOf(statement.value.callee)}<`);
  return isSameClass ? namedIfNeeded(draft, seed, { ...statement.value, callee: code`new ${type}` }) : statement;
}

/** The text of code that has no part of the user's and no new name. */
export function plainTextOf(part: Code): string {
  return part.kind === "template" && part.parts.every((each) => typeof each === "string") ? part.parts.join("") : "";
}

function summed(method: (each: Link) => Code, amountOf: Code | undefined): Code {
  const [sum, amount] = [new Name("sum", "total", "soFar"), new Name("value", "amount")];
  const adding = (parameters: Parameters<typeof arrow>[0], value: Code): Link =>
    link("reduce", arrow([sum, ...parameters], at(Level.Sum)`${sum} + ${operand(value, Level.Product)}`), code`0`);
  if (amountOf?.kind !== "callback") return method(adding([amount], amount));
  if (amountOf.body.kind !== "block") return method(adding(amountOf.parameters, amountOf.body));
  return chain(method(link("map", amountOf)), adding([amount], amount));
}
