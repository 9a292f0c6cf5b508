import type { Kind } from "../../analysis/types/value-type";
import type { Unwanted } from "../../idioms/plan/needs";
import type { Assumption } from "./assumptions";

export const KIND_WORDS: Partial<Record<Kind | "mixed", string>> = {
  array: "an array",
  set: "a Set",
  map: "a Map",
  string: "a string",
  "typed-array": "a typed array",
  "array-like": "only like an array",
};

const PURE = "has no side effects";
const MOST_NAMED = 3;
const PLURALS: Readonly<Record<string, string>> = { has: "have", does: "do" };

export function unwantedWords(what: Unwanted): string {
  return what === "nullish" ? "null or undefined" : what;
}

/** Clauses about one value or one callee share a sentence. A verb is what the callee must not do. */
type Phrase = { readonly clause: string } | { readonly verb: string } | { readonly sentence: string };

function phraseOf(assumption: Exclude<Assumption, { kind: "narration" }>): Phrase {
  if (assumption.kind === "worded") return { sentence: assumption.claim };
  if (assumption.kind === "comment") return { sentence: `the comment ${assumption.comment} still fits the new code` };
  const name = assumption.of.quoted;
  switch (assumption.kind) {
    case "kind":
      return { clause: `is ${KIND_WORDS[assumption.is]}` };
    case "dense":
      return { clause: "has no holes" };
    case "not-empty":
      return { clause: "is not empty" };
    case "inert":
      return { clause: "is an array or another built-in collection" };
    case "count":
      return { clause: assumption.least ? "is a positive whole number" : "is a whole number, not negative" };
    case "text":
      return assumption.isAboutItems
        ? { sentence: `every item of ${name} is a string or a number` }
        : { clause: "is always a string or a number" };
    case "never":
      return assumption.isAboutItems
        ? { sentence: `no item of ${name} is ${unwantedWords(assumption.what)}` }
        : { clause: `is never ${unwantedWords(assumption.what)}` };
    case "no-negative-zero":
      return { clause: "is never -0" };
    case "has-words":
      return { clause: "is never empty or only white space" };
    case "token":
      return { clause: "is a real token, never empty or 0, whenever there are more pages" };
    case "only-lent":
      return { sentence: `${assumption.to?.quoted ?? "a request"} neither keeps nor changes the ${name} that it is given` };
    case "async-iterable":
      return { clause: "gives the same items to `for await`, and may be closed when the loop ends" };
    case "over-by-then":
      return { sentence: `the function that reads ${name} is not called again once its \`await\` is over` };
    case "finite":
      return { sentence: `${name} is always a finite number` };
    case "plain-key":
      return {
        sentence: `${name} is never ${assumption.avoids === "inherited" ? 'an inherited name such as "constructor"' : '"__proto__"'}`,
      };
    case "own-keys":
      return { sentence: `${name} is an object that inherits no enumerable properties` };
    case "first-differs":
      return { sentence: `${name} is never ${assumption.from.quoted} for the first item` };
    case "as-long":
      return { sentence: `${name} has at least as many items as ${assumption.as.quoted}` };
    case "early-batch":
      return { sentence: `a batch may be handed on before the next item of ${name} arrives` };
    case "distinct":
      return { sentence: `${name} is not ${assumption.from.quoted}` };
    case "steady":
      return { sentence: `nothing changes ${name} while the loop waits` };
    case "pure":
      return { verb: PURE };
    case "never-throws":
      return { verb: "throw" };
    case "ignores-this":
      return { verb: "use `this`" };
    case "leaves": {
      const names = [...new Set(assumption.what.map(({ quoted }) => quoted))];
      return {
        verb: `${assumption.isUnread ? "read or change" : "change"} ${names.length > 1 ? "what the tests read" : names[0]}`,
      };
    }
  }
}

/** Sentences for the user, in which each value and each callee is spoken of once. */
export function wordAssumptions(assumptions: readonly Assumption[]): string[] {
  const [aboutValues, aboutCalls, callees] = [newTable(), newTable(), newTable()];
  const sentences = new Set<string>();
  const narration: string[] = [];
  for (const assumption of assumptions) {
    if (assumption.kind === "narration") {
      narration.push(assumption.comment);
      continue;
    }
    const phrase = phraseOf(assumption);
    const name = "of" in assumption ? assumption.of.quoted : "";
    if ("sentence" in phrase) sentences.add(phrase.sentence);
    else if ("clause" in phrase) add(aboutValues, name, phrase.clause);
    else add(aboutCalls, name, phrase.verb);
  }
  const values = [...aboutValues].map(
    ([name, clauses]) =>
      `${name} ${[...clauses].sort(kindFirst).join(" and ").replace("array and has no holes", "array with no holes")}`,
  );
  for (const [callee, verbs] of aboutCalls) add(callees, predicateOf(verbs), callee);
  const calls = [...callees].map(
    ([predicate, names]) =>
      `${listed(shortened([...names]), "and")} ${names.size > 1 ? predicate.replace(/\b(has|does)(?= no)/g, (verb) => PLURALS[verb]!) : predicate}`,
  );
  const [noun, verb] = narration.length > 1 ? ["comments", "they describe"] : ["comment", "it describes"];
  const comments = narration.length > 0 ? [`the ${noun} ${listed(narration, "and")} can go with the code that ${verb}`] : [];
  return [...values, ...sentences, ...calls, ...comments];
}

function newTable(): Map<string, Set<string>> {
  return new Map();
}

function shortened(callees: readonly string[]): readonly string[] {
  return callees.length > MOST_NAMED + 1 ? [...callees.slice(0, MOST_NAMED), "the loop's other calls"] : callees;
}

function kindFirst(a: string, b: string): number {
  const rank = (clause: string): number => (/^is an? /.test(clause) ? 0 : clause.startsWith("has ") ? 1 : 2);
  return rank(a) - rank(b);
}

function add(table: Map<string, Set<string>>, subject: string, clause: string): void {
  table.set(subject, (table.get(subject) ?? new Set<string>()).add(clause));
}

function predicateOf(clauses: ReadonlySet<string>): string {
  const isPure = clauses.has(PURE);
  const isImplied = (verb: string): boolean => verb.startsWith("change ") && (isPure || clauses.has(`read or ${verb}`));
  const verbs = [...clauses]
    .filter((verb) => verb !== PURE && !isImplied(verb))
    .map((verb) => (isPure ? verb.replace("read or change", "read") : verb));
  return [...(isPure ? [PURE] : []), ...(verbs.length > 0 ? [`does not ${listed(verbs, "or")}`] : [])].join(" and ");
}

function listed(parts: readonly string[], conjunction: string): string {
  return parts.length > 1 ? `${parts.slice(0, -1).join(", ")} ${conjunction} ${parts.at(-1)}` : parts.join("");
}
