import { ts } from "ts-morph";
import { hasHoles, isInert, likelyKind } from "../../analysis/facts/collections";
import { isCount } from "../../analysis/facts/counts";
import { isKnownNotEmpty } from "../../analysis/facts/emptiness";
import { invitesNaN } from "../../analysis/facts/numbers";
import { numberOf, ownerOf, quoted, stringOf } from "../../analysis/syntax";
import { kindOf, typeOf } from "../../analysis/types/type-of";
import { type Certainty, FALSY_KINDS, type Kind, mayBe } from "../../analysis/types/value-type";
import { refuse } from "../../idioms/plan/draft";
import type { Need, Unwanted } from "../../idioms/plan/needs";
import type { Inspection } from "./inspection";
import { checkSharing } from "./sharing";

const KIND_WORDS: Partial<Record<Kind | "mixed", string>> = {
  array: "an array",
  set: "a Set",
  map: "a Map",
  string: "a string",
  "typed-array": "a typed array",
  "array-like": "only like an array",
};

const SUSPECTS: Readonly<Record<Unwanted, readonly Kind[]>> = {
  falsy: FALSY_KINDS,
  undefined: ["undefined"],
  null: ["null"],
  nullish: ["undefined", "null"],
  NaN: ["number"],
  "a promise": ["promise"],
  "a string": ["string"],
};

/** Hazards: source kinds, holes, bounds and the contracts of the operators. What the code does not settle becomes an assumption. */
export function checkNeeds(inspection: Inspection): void {
  for (const need of inspection.draft.needs) checkNeed(inspection, need);
}

function checkNeed(inspection: Inspection, need: Need): void {
  const { loop, assumptions } = inspection;
  const { unit } = loop;
  if (need.kind === "assumed")
    return need.unlessTyped && unit.isTypeScript
      ? refuse(`nothing makes sure that ${need.claim}`)
      : assumptions.claim(need.claim);
  const name = quoted(need.of);
  const settle = (holds: Certainty, clause: string, reason: string): void =>
    holds === "no" ? refuse(reason) : holds === "unknown" ? assumptions.value(need.of, clause) : undefined;
  switch (need.kind) {
    case "kind": {
      const kind = kindOf(unit, need.of);
      const seeming = kind === "unknown" ? likelyKind(unit, need.of) : kind;
      const wanted = KIND_WORDS[need.oneOf.find((each) => each === seeming) ?? need.oneOf[0]!]!;
      const fits = !seeming || need.oneOf.includes(seeming as Kind);
      return settle(
        !fits ? "no" : kind === "unknown" ? "unknown" : "yes",
        `is ${wanted}`,
        `${name} is ${(seeming && KIND_WORDS[seeming]) ?? `not known to be ${wanted}`}`,
      );
    }
    case "dense":
      return kindOf(unit, need.of) === "set"
        ? undefined
        : settle(
            opposite(hasHoles(unit, need.of)),
            "has no holes",
            `${name} has holes, which loops and array methods treat differently`,
          );
    case "not-empty":
      // A declared array type allows an empty array, and an assumption may not contradict a type.
      return settle(
        isKnownNotEmpty(need.of, loop.statement) ? "yes" : unit.isTypeScript ? "no" : "unknown",
        "is not empty",
        `the loop does something of its own when ${name} is empty`,
      );
    case "inert":
      return settle(
        loop.source?.range ? "yes" : isInert(unit, need.of),
        "is an array or another built-in collection",
        `${name} would notice being read further, or less far`,
      );
    case "count":
      return settle(
        isCount(need.of, need.least),
        need.least ? "is a positive whole number" : "is a whole number, not negative",
        `${name} may not be a ${need.least ? "positive " : ""}whole number`,
      );
    case "text":
      return checkValue(
        inspection,
        need,
        ["undefined", "null", "object", "array", "date", "set", "map", "promise", "typed-array", "array-like"],
        "always",
        "a string or a number",
      );
    case "never":
      return checkValue(
        inspection,
        need,
        SUSPECTS[need.what],
        "never",
        need.what === "nullish" ? "null or undefined" : need.what,
      );
    default:
      return checkSharing(inspection, need.of, { isUnobserved: need.kind === "unobserved", whileTesting: need.whileTesting });
  }
}

function opposite(answer: Certainty): Certainty {
  return answer === "unknown" ? answer : answer === "yes" ? "no" : "yes";
}

function checkValue(
  inspection: Inspection,
  need: { of: ts.Expression; isAboutItems?: boolean },
  suspects: readonly Kind[],
  when: "always" | "never",
  what: string,
): void {
  const { loop, assumptions } = inspection;
  const value = loop.resolve(need.of);
  const isItem = !need.isAboutItems && !!loop.source && loop.isItem(value) && /^(iterable|index|forEach)$/.test(loop.source.kind);
  if (!need.isAboutItems && when === "never" && isPlainlyFine(value, what)) return;
  const type = need.isAboutItems ? typeOf(loop.unit, need.of).item() : typeOf(loop.unit, need.of);
  const isLikelyList =
    what === "a string" && (likelyKind(loop.unit, need.of) === "array" || /(\?\?|\|\|) \[\]$/.test(value.getText()));
  // A string is an `Iterable` too.
  const isAnyIterable =
    what === "a string" && loop.unit.isTypeScript && type.kinds.has("object") && mayBe(type.item(), suspects) !== "no";
  const answer = isAnyIterable ? "yes" : isLikelyList && type.kinds.has("unknown") ? "no" : mayBe(type, suspects);
  if (answer === "no") return;
  const collection = need.isAboutItems ? need.of : isItem ? loop.source!.collection : undefined;
  const subject = collection ? `an item of ${quoted(collection)}` : quoted(need.of);
  // Every number could be NaN, so its type alone is no sign of one.
  if (what === "NaN" ? invitesNaN(loop, need.of) : answer === "yes")
    refuse(`${subject} can be ${when === "never" ? what : `something other than ${what}`}`);
  if (collection) assumptions.claim(`${when === "never" ? "no" : "every"} item of ${quoted(collection)} is ${what}`);
  else assumptions.value(need.of, `is ${when} ${what}`);
}

function isPlainlyFine(value: ts.Expression, what: string): boolean {
  return ts.isNewExpression(value)
    ? what !== "a promise"
    : !!numberOf(value) || (!!stringOf(value) && what !== "a string") || (what === "NaN" && !!ownerOf(value, "length"));
}
