import { ts } from "ts-morph";
import { mayBeBlank } from "../../analysis/facts/blanks";
import {
  inheritsKeys,
  isArrayByWordAlone,
  isInert,
  isOfSubclass,
  likelyKind,
  otherKindPassed,
} from "../../analysis/facts/collections";
import { isCount } from "../../analysis/facts/counts";
import { isKnownNotEmpty } from "../../analysis/facts/emptiness";
import { hasHoles } from "../../analysis/facts/holes";
import { invitesNaN } from "../../analysis/facts/numbers";
import type { Loop } from "../../analysis/loop";
import { oncePer } from "../../analysis/once-per";
import { numberOf, ownerOf, quoted, stringOf } from "../../analysis/syntax";
import { hasNullChecks } from "../../analysis/types/missing";
import { kindOf, typeOf } from "../../analysis/types/type-of";
import { type Certainty, FALSY_KINDS, type Kind, mayBe } from "../../analysis/types/value-type";
import { refuse } from "../../idioms/plan/draft";
import type { Need, Unwanted } from "../../idioms/plan/needs";
import { type Assumption, detached } from "./assumptions";
import type { Inspection } from "./inspection";
import { checkSharing } from "./sharing";
import { KIND_WORDS, unwantedWords, wordAssumptions } from "./wording";

const SUSPECTS: Readonly<Record<Unwanted, readonly Kind[]>> = {
  falsy: FALSY_KINDS,
  undefined: ["undefined"],
  null: ["null"],
  nullish: ["undefined", "null"],
  NaN: ["number"],
  "a promise": ["promise"],
  "a string": ["string"],
};

const NOT_TEXT: readonly Kind[] = [
  "undefined",
  "null",
  "object",
  "array",
  "date",
  "set",
  "map",
  "promise",
  "typed-array",
  "array-like",
];

/** Hazards: source kinds, holes, bounds and the contracts of the operators. What the code does not settle becomes an assumption. */
export function checkNeeds(inspection: Inspection): void {
  const { loop, draft } = inspection;
  for (const need of draft.needs) checkNeed(inspection, need);
  // A gap reads as `undefined`, which makes all that the types say of the items untrue.
  const list = loop.source && /^(iterable|index|forEach)$/.test(loop.source.kind) ? loop.source.collection : undefined;
  if (list && holesInSourceOf(loop) === "yes") refuse(hasGaps(list));
  if (list && isOfSubclass(loop.unit, list)) refuse(`${quoted(list)} is made by a class of its own, whose methods may do more`);
}

const holesInSourceOf = oncePer((loop: Loop): Certainty => hasHoles(loop.unit, loop.source!.collection));

function hasGaps(list: ts.Expression): string {
  return `${quoted(list)} can have holes, which loops and array methods treat differently`;
}

function checkNeed(inspection: Inspection, need: Need): void {
  const { loop, assumptions } = inspection;
  const { unit } = loop;
  if (need.kind === "assumed")
    return need.unlessTyped && unit.isTypeScript
      ? refuse(`nothing makes sure that ${need.claim}`)
      : assumptions.add({ kind: "worded", claim: need.claim });
  const { of } = need;
  const name = quoted(of);
  const settle = (holds: Certainty, assumption: Assumption<ts.Node>, reason: string): void =>
    holds === "no" ? refuse(reason) : holds === "unknown" ? assumptions.add(assumption) : undefined;
  switch (need.kind) {
    case "kind": {
      const stated = kindOf(unit, of);
      const isDoubted = stated === "array" && !need.oneOf.includes("typed-array") && isArrayByWordAlone(unit, of);
      const kind = isDoubted ? "unknown" : stated;
      const seeming = isDoubted ? otherKindPassed(unit, of) : kind === "unknown" ? likelyKind(unit, of) : kind;
      const wanted = need.oneOf.find((each) => each === seeming) ?? need.oneOf[0]!;
      const fits = !seeming || need.oneOf.includes(seeming as Kind);
      return settle(
        !fits ? "no" : kind === "unknown" ? "unknown" : "yes",
        { kind: "kind", of, is: wanted },
        `${name} is ${(seeming && KIND_WORDS[seeming]) ?? `not known to be ${KIND_WORDS[wanted]}`}`,
      );
    }
    case "dense":
      return settle(
        kindOf(unit, of) === "set"
          ? "yes"
          : opposite(of === loop.source?.collection ? holesInSourceOf(loop) : hasHoles(unit, of)),
        { kind: "dense", of },
        hasGaps(of),
      );
    case "not-empty":
      // A declared array type allows an empty array, and an assumption may not contradict a type.
      return settle(
        isKnownNotEmpty(of, loop.statement) ? "yes" : unit.isTypeScript ? "no" : "unknown",
        { kind: "not-empty", of },
        `the loop does something of its own when ${name} is empty`,
      );
    case "inert":
      // The loop would have thrown at a missing item that the rewrite never reaches.
      if (unit.isTypeScript && !hasNullChecks(unit) && !inspection.draft.keepsOrder)
        checkValue(inspection, { kind: "never", of, what: "nullish", isAboutItems: true });
      return settle(
        loop.source?.range ? "yes" : isInert(unit, of),
        { kind: "inert", of },
        `${name} would notice being read further, or less far`,
      );
    case "count":
      return settle(isCount(of, need.least), need, `${name} may not be a ${need.least ? "positive " : ""}whole number`);
    case "text":
    case "never":
      return checkValue(inspection, need);
    case "unchanged":
    case "unobserved":
      return checkSharing(inspection, of, { ...need, isUnobserved: need.kind === "unobserved" });
    case "own-keys":
      return settle(inheritsKeys(unit, of) ? "no" : "unknown", need, `${name} inherits properties, which \`for…in\` visits too`);
    case "as-long":
      // Declared types allow the opposite.
      return unit.isTypeScript
        ? refuse(`nothing makes sure that ${wordAssumptions([detached(need)])[0]}`)
        : assumptions.add(need);
    default:
      return assumptions.add(need);
  }
}

function opposite(answer: Certainty): Certainty {
  return answer === "unknown" ? answer : answer === "yes" ? "no" : "yes";
}

function checkValue(inspection: Inspection, need: Extract<Need, { kind: "text" | "never" }>): void {
  const { loop, assumptions } = inspection;
  const what = need.kind === "never" ? need.what : undefined;
  const suspects = what ? SUSPECTS[what] : NOT_TEXT;
  const isAboutItems = need.kind === "never" && need.isAboutItems;
  const value = loop.resolve(need.of);
  const isItem = !isAboutItems && !!loop.source && loop.isItem(value) && /^(iterable|index|forEach)$/.test(loop.source.kind);
  if (!isAboutItems && what && isPlainlyFine(value, what)) return;
  const stated = isAboutItems ? typeOf(loop.unit, need.of).item() : typeOf(loop.unit, need.of);
  // A cursor's `next` may well look past its end, but the loop has asked first.
  const isPulled = loop.source?.kind === "cursor" && loop.isItem(value) && hasNullChecks(loop.unit);
  const type = isPulled ? { ...stated, mayBeMissing: undefined } : stated;
  const isLikelyList =
    what === "a string" && (likelyKind(loop.unit, need.of) === "array" || /(\?\?|\|\|) \[\]$/.test(value.getText()));
  // A string is an `Iterable` too.
  const isAnyIterable =
    what === "a string" && loop.unit.isTypeScript && type.kinds.has("object") && mayBe(type.item(), suspects) !== "no";
  const isText =
    what === "falsy" && !isAboutItems && !!loop.source && [...type.kinds].join() === "string" && !type.mayBeMissing?.();
  const byType = isAnyIterable ? "yes" : isLikelyList && type.kinds.has("unknown") ? "no" : mayBe(type, suspects);
  const answer = isText ? mayBeBlank(loop, need.of) : byType;
  if (answer === "no") return;
  const collection = isAboutItems ? need.of : isItem ? loop.source!.collection : undefined;
  const subject = collection ? `an item of ${quoted(collection)}` : quoted(need.of);
  // Every number could be NaN, so its type alone is no sign of one.
  if (what === "NaN" ? invitesNaN(loop, need.of) : answer === "yes")
    refuse(`${subject} can be ${what ? unwantedWords(what) : "something other than a string or a number"}`);
  assumptions.add(collection ? { ...need, of: collection, isAboutItems: true } : need);
}

function isPlainlyFine(value: ts.Expression, what: string): boolean {
  return ts.isNewExpression(value)
    ? what !== "a promise"
    : !!numberOf(value) || (!!stringOf(value) && what !== "a string") || (what === "NaN" && !!ownerOf(value, "length"));
}
