// Values that a reader would expect under a name. A name only makes a sample easier to read: the code's use decides its kind.

/** Lower-case words with a space before and after each: " sent at ". */
export function wordsOf(name: string): string {
  return ` ${name
    .replace(/([a-z\d])([A-Z])/g, "$1 $2")
    .replace(/[^a-zA-Z]+/g, " ")
    .trim()
    .toLowerCase()} `;
}

const ending = (words: string): RegExp => new RegExp(` (${words})(e?s)? $`);
const having = (words: string): RegExp => new RegExp(` (${words})s? `);

const TIME = ending("at|date|day|time|timestamp|created|updated|modified|since|until|deadline|expires");
const QUANTITY = ending(
  "id|count|total|sum|amount|price|cost|qty|quantity|size|length|width|height|top|left|right|bottom|[ijknxyz]|index|idx|offset|page" +
    "|limit|level|depth|age|score|weight|rank|order|priority|position|number|num|year|month|duration|ms|second|point|min|max|value",
);
const PERSON = "author|user|username|sender|owner|member|person|customer|assignee|player";
const PEOPLE = ["Ada", "Ben", "Cy", "Dee", "Eli", "Fay", "Gus", "Hal"];
const THINGS = ["apple", "pear", "plum", "fig", "kiwi", "lime", "lemon", "mango"];

const TEXTS: readonly (readonly [RegExp, readonly string[]])[] = [
  [ending("id|uuid|key|code|slug|token|cursor|hash"), [..."abcdefgh"]],
  [having("email"), PEOPLE.map((name) => `${name.toLowerCase()}@example.com`)],
  [ending("url|href|link|src|uri"), THINGS.map((thing) => `https://example.com/${thing}`)],
  [ending("path|file|filename|file name|dir|folder"), ["src/a.ts", "src/b.ts", "docs/c.md", "docs/d.md", "e.json", "f.png"]],
  [ending("colou?r"), ["red", "green", "blue", "teal", "gold"]],
  [ending("status|state"), ["open", "done", "late"]],
  [ending("timezone|time zone|tz"), ["UTC", "Europe/Paris", "Asia/Tokyo"]],
  [ending("currency"), ["EUR", "USD", "JPY"]],
  [ending("json"), ['{"id":1}', '{"id":2}', '{"id":3}']],
  [ending("role"), ["admin", "guest", "editor"]],
  [ending("lang|language|locale"), ["en", "fr", "de"]],
  [ending("type|kind|category|categorie|group|section|tag"), ["fruit", "tool", "book", "toy", "game"]],
  [ending("char|character|letter|ch"), [..."abcdefgh"]],
  [ending("text|body|content|message|description|line|comment"), ["Hello", "Lunch at noon?", "Yes", "See you", "Thanks", "Bye"]],
  [ending("name|label|title|item|word|value|element|entry|x|arr|array|list|input|str|string|s"), THINGS],
  [ending(PERSON), PEOPLE],
];

const NUMBERS: readonly (readonly [RegExp, readonly number[]])[] = [
  [ending("id|number|rank|order|position"), [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]],
  [ending("index|idx"), [0, 1, 2, 3, 4, 5, 6, 7]],
  [ending("year"), [2024, 2025, 2026, 2027]],
  [ending("level|depth|month|priority"), [1, 2, 3, 1, 2]],
  [ending("count|qty|quantity|length|size"), [2, 1, 3, 4, 2]],
  [ending("price|amount|cost|total|score|weight|width|height|duration|age"), [12, 30, 8, 25, 40, 16]],
];
/** Close values and gaps, for tests of distance. */
const RISING = [1, 2, 5, 6, 7, 12, 13, 20];

/** For a number that stands alone. */
const SETTINGS: readonly (readonly [RegExp, number])[] = [
  [ending("index|idx|offset|start|from|min|pos|position|depth|sum|[ij]"), 0],
  [ending("id|page|step|level"), 1],
  [ending("size|limit|gap|threshold"), 2],
];

/** Minutes from the first moment: two on one day, three on the next, then later ones. */
const MINUTES = [0, 2, 1740, 1741, 1770, 2940, 2945, 41_760];
const FIRST_MOMENT = Date.UTC(2025, 2, 3, 9);
const FAR_MINUTES = [5, 60, 440_000, 5_300_000, -2_600_000];

export const isTimeName = (words: string): boolean => TIME.test(words);
export const isQuantityName = (words: string): boolean => QUANTITY.test(words);
export const isIdName = (words: string): boolean => /^ (id|uuid) $/.test(words);
/** The second of a pair, which has to come after the first. */
export const isEndName = (words: string): boolean => having("end|to|until|stop|finish|max").test(words);
export const isListName = (words: string): boolean => /(s|list|array|arr|children|data|queue|stack|batch|history) $/.test(words);

export const isFlagName = (words: string): boolean =>
  /^ (is|has|should|can|was|did|are|needs|allow|include|show|use|skip|test|match|matches|predicate|filter|check|exists) /.test(
    words,
  ) || /(ed|ble| ok| done| more| active| valid| flag| hidden| open| ready) $/.test(words);

/** A flag that is false while all goes on. */
export const isEndFlagName = (words: string): boolean =>
  ending("done|finished|aborted|cancell?ed|stopped|closed|failed").test(words);

export function usualTextsFor(words: string): readonly string[] | undefined {
  const isPerson = having(PERSON).test(words) && / name $/.test(words);
  return isPerson ? PEOPLE : TEXTS.find(([pattern]) => pattern.test(words))?.[1];
}

/** Where nothing is usual, a value says what it is: "error 1", "error 2". */
export function textsFor(words: string, isAlone: boolean): readonly string[] {
  const what = words
    .trim()
    .replace(/(?<=\w{2})ies$/, "y")
    .replace(/(?<=\w[^su])s$/, "");
  return (
    usualTextsFor(words) ?? (what.length < 2 ? THINGS : THINGS.map((_, at) => (isAlone && at === 0 ? what : `${what} ${at + 1}`)))
  );
}

export function numbersFor(words: string): readonly number[] {
  return NUMBERS.find(([pattern]) => pattern.test(words))?.[1] ?? RISING.map((n) => (isEndName(words) ? n + 2 : n));
}

export function settingFor(words: string): number {
  return SETTINGS.find(([pattern]) => pattern.test(words))?.[1] ?? 4;
}

/** Five minutes, if the name is that of a stretch of time in milliseconds. */
export function spanFor(words: string): number | undefined {
  return ending("ms|gap|window|interval|timeout|threshold|ttl|age|duration").test(words) ? 300_000 : undefined;
}

/** In the ISO form. `pace` stretches them, so that they can differ by month or by year. */
export function timesFor(words: string, pace: number): string[] {
  const later = isEndName(words) ? 20 : 0;
  return [...MINUTES.map((minutes) => minutes * pace), ...FAR_MINUTES].map((minutes) =>
    new Date(FIRST_MOMENT + (minutes + later) * 60_000).toISOString().replace(/:\d\d\.\d+Z$/, "Z"),
  );
}

/** A short text that most simple patterns accept: the first of every choice, and each repeated part once. */
export function exampleOf(pattern: string): string {
  const one = (set: string): string => [..."a1A -#_./"].find((each) => matches(set, each)) ?? set.replace(/^\[?\\?/, "")[0]!;
  const parts = pattern.match(/\\.|\[(?:\\.|[^\]])*\]|\(\?(?:<\w+>|<?[=!:])|\{\d+,?\d*\}|[^]/g) ?? [];
  const groups = [{ pieces: [] as string[], isSettled: false }];
  for (const part of parts) {
    const group = groups.at(-1)!;
    if (part.startsWith("(")) groups.push({ pieces: [], isSettled: part.endsWith("!") });
    else if (part === ")" && groups.length > 1) {
      groups.pop();
      if (!groups.at(-1)!.isSettled) groups.at(-1)!.pieces.push(group.pieces.join(""));
    } else if (part === "|") group.isSettled = true;
    else if (group.isSettled || /^([$^*+?]|\\[bB])$/.test(part)) continue;
    else if (/^\{\d/.test(part)) group.pieces.push((group.pieces.pop() ?? "").repeat(Math.min(40, parseInt(part.slice(1)) || 1)));
    else group.pieces.push(/^\\[nt]$/.test(part) ? JSON.parse(`"${part}"`) : /^[\\[.]/.test(part) ? one(part) : part);
  }
  return groups[0]!.pieces.join("");
}

function matches(pattern: string, text: string): boolean {
  try {
    return new RegExp(pattern).test(text);
  } catch {
    return false;
  }
}
