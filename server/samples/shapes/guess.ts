// What a value must be, going by its use alone.
import { BOOLEANS, type Form, NULL, UNDEFINED } from "./declared";
import type { Usage } from "./usage";

/** In order of preference, with a sample on which to look for the members that are used. */
const BUILT_INS: readonly (readonly [Form["kind"], object])[] = [
  ["array", Array.prototype],
  ["string", String.prototype],
  ["set", Set.prototype],
  ["map", Map.prototype],
  ["typed-array", Uint8Array.prototype],
  ["number", Number.prototype],
  ["date", Date.prototype],
  ["regexp", RegExp.prototype],
];

export const isPosition = (name: string): boolean => /^\d+$/.test(name);

/** The members that say something about an object: not positions, and not those that every object has. */
export function namedFields(usage: Usage): string[] {
  return [...usage.facts.fields.keys()].filter((name) => !isPosition(name) && !(name in Object.prototype));
}

export function guessForms(usage: Usage): Form[] {
  const main = mainForm(usage);
  if (usage.has("string-or-number") && main?.kind !== "string") return [{ kind: usage.has("number") ? "number" : "string" }];
  const others: Form[] = [
    ...(usage.has("may-be-string") ? [{ kind: "string" } as const] : []),
    ...(usage.has("may-be-array") ? [{ kind: "array" } as const] : []),
    ...(usage.has("may-be-function") ? [{ kind: "function" } as const] : []),
  ];
  if ((others.length > 0 && !main) || usage.has("may-be-number")) others.push({ kind: "number" });
  const forms = [
    ...(main ? [main] : others.length > 0 ? [] : vagueForms(usage)),
    ...others.filter(({ kind }) => kind !== main?.kind),
  ];
  const isFalsyOnlyIfMissing = usage.has("tested") && !forms.some(({ kind }) => /^(constant|number|string)$/.test(kind));
  return [
    ...forms,
    ...(usage.has("may-be-undefined") || isFalsyOnlyIfMissing ? [UNDEFINED] : []),
    ...(usage.has("may-be-null") ? [NULL] : []),
  ];
}

function vagueForms(usage: Usage): readonly Form[] {
  const literals = [...usage.facts.literals];
  if (literals.length > 0)
    return [...new Set(literals.map((literal) => typeof literal as "string" | "number"))].map((kind) => ({ kind }));
  if (usage.has("string") || usage.facts.patterns.size > 0) return [{ kind: "string" }];
  if (usage.has("number", "ordered", "added", "count", "positive")) return [{ kind: "number" }];
  if (usage.has("time", "numeric")) return [{ kind: "string" }];
  if (usage.has("boolean", "tested") && !usage.has("text", "key", "equated")) return BOOLEANS;
  if (usage.has("boolean")) return BOOLEANS;
  if (usage.has("equated")) return [{ kind: "number" }, { kind: "string" }, { kind: "object" }];
  return usage.has("text") ? [{ kind: "string" }] : [{ kind: "number" }, { kind: "string" }, { kind: "object" }];
}

/** The form of a value that has parts, if the code uses any. */
export function mainForm(usage: Usage): Form | undefined {
  const { fields, parts } = usage.facts;
  const names = namedFields(usage);
  const isCalled = (name: string): boolean => !!fields.get(name)?.has("function");
  const isWalked = usage.has("iterated", "async-iterated");
  const hasPositions = [...fields.keys()].some(isPosition);
  if (usage.has("function")) return { kind: "function" };
  if (isCalled("hasNext") && isCalled("next")) return { kind: "cursor" };
  if (isIterator(usage)) return { kind: fields.get("next")!.part("result").has("awaited") ? "async-iterator" : "iterator" };
  if (usage.has("live")) return { kind: "live-list" };
  for (const kind of ["map", "set", "typed-array", "array", "date"] as const) if (usage.has(kind)) return { kind };
  if (usage.has("string") && names.every((name) => name in String.prototype)) return { kind: "string" };
  if (usage.has("async-iterated")) return { kind: "async-iterable" };
  if (names.length === 0) {
    if (usage.has("keyed")) return { kind: "dictionary" };
    if (usage.has("indexed")) return { kind: parts.get("key")?.has("number", "ordered", "added") ? "array" : "dictionary" };
    if (isWalked || hasPositions) return { kind: isWalked ? "array" : "tuple" };
    return usage.has("object", "spread") || fields.has("hasOwnProperty") ? { kind: "object" } : undefined;
  }
  const looksLikeMap =
    !isCalled("add") && (parts.get("item")?.facts.fields.has("1") || (isCalled("entries") && !usage.has("indexed")));
  const isService = names.some(
    (name) => /^(get|set|add|has|delete|find|keys)$/.test(name) && fields.get(name)!.part("result").has("awaited"),
  );
  const fitting = (isService ? [] : BUILT_INS)
    .filter(([, sample]) => names.every((name) => isMemberOf(sample, name, isCalled(name))))
    .map(([kind]) => kind);
  const kind = looksLikeMap && fitting.includes("map") ? "map" : fitting[0];
  if (kind && !(usage.has("object") && !isWalked && !usage.has("indexed"))) return { kind };
  if (usage.has("indexed") || hasPositions || isCalled("push") || isCalled("splice"))
    return { kind: usage.has("keyed") ? "dictionary" : "array" };
  return { kind: isWalked ? "iterable" : "object" };
}

/** `slice`, `length` and `includes` are a string's too. */
export function mayBeText(usage: Usage): boolean {
  const item = usage.facts.parts.get("item") ?? usage.facts.parts.get("value");
  const hasTextItems = !item || namedFields(item).every((name) => name in String.prototype);
  return !usage.has("array") && hasTextItems && namedFields(usage).every((name) => name in String.prototype);
}

export function isIterator({ facts }: Usage): boolean {
  const step = facts.fields.get("next")?.facts.parts.get("result")?.facts.fields;
  return !!step && (step.has("done") || step.has("value"));
}

/** A property called `keys` or `map` that is never called is the user's own. */
function isMemberOf(sample: object, name: string, isCalled: boolean): boolean {
  if (/^(length|size|byteLength|lastIndex)$/.test(name)) return !isCalled && name in sample;
  return (
    isCalled &&
    typeof Object.getOwnPropertyDescriptor(sample === Uint8Array.prototype ? Object.getPrototypeOf(sample) : sample, name)
      ?.value === "function"
  );
}
