import type { Hint, InputShapes, NumberShape, StringShape } from "../shapes/shape";
import {
  exampleOf,
  isEndName,
  isIdName,
  isTimeName,
  numbersFor,
  settingFor,
  spanFor,
  textsFor,
  timesFor,
  wordsOf,
} from "./plausible";

/** The group of each item in turn: there are several, and they grow. */
const GROUPS = [0, 0, 1, 1, 1, 2, 2, 0];
const COMMON_NUMBERS = [0, 1, 2, 3, 5, 10, 100, -1];
const COMMON_SPANS = [1000, 300_000, 3_600_000, 86_400_000];

/** The source texts that a value may have, and the one that comes naturally. */
export interface Pool {
  readonly texts: readonly string[];
  readonly natural: number;
}

export interface Leaf {
  readonly name: string;
  readonly uses: readonly Hint[];
  /** Its place among its like, if it is one of many. */
  readonly ordinal: number | undefined;
  /** It is a key of a table, or lies in a list that is only searched, and so differs from its like. */
  readonly isDistinct: boolean;
  /** Stretches times and rising numbers. */
  readonly pace: number;
}

export function groupOf(ordinal = 0): number {
  return GROUPS[ordinal % GROUPS.length]!;
}

/** What the code compares or looks up repeats itself; anything else tells the items apart. */
function pool(
  usual: readonly string[],
  others: readonly string[],
  { name, uses, isDistinct, ordinal = 0 }: Leaf,
  isRising = false,
): Pool {
  const repeats = !isRising && !isDistinct && (uses.includes("equated") || uses.includes("key")) && !isIdName(wordsOf(name));
  const texts = [...new Set([...usual, ...others])];
  return { texts, natural: texts.indexOf(usual[(repeats ? groupOf(ordinal) : ordinal) % usual.length]!) };
}

export function times(leaf: Leaf, written: (time: string) => string): Pool {
  const words = wordsOf(leaf.name);
  const texts = timesFor(words, leaf.pace).map((time) => written(JSON.stringify(time)));
  return leaf.ordinal === undefined ? { texts, natural: isEndName(words) ? 5 : 0 } : pool(texts, [], leaf, true);
}

export function numbers({ literals, least }: NumberShape, leaf: Leaf, { numbers: mentioned, shapes, uses }: InputShapes): Pool {
  const words = wordsOf(leaf.name);
  if (leaf.uses.includes("time")) return times(leaf, (time) => `Date.parse(${time})`);
  const isAlone = leaf.ordinal === undefined;
  const hasTimes = shapes.some(({ kind }, id) => kind === "date" || uses[id]!.hints.includes("time"));
  const span = hasTimes && leaf.uses.includes("ordered") ? spanFor(words) : undefined;
  const usual = isAlone
    ? [span ?? (leaf.uses.includes("key") && !/ id $/.test(words) ? 0 : settingFor(words))]
    : numbersFor(words).map((n) => n * leaf.pace);
  const near = [...literals, ...mentioned.slice(0, 6)].flatMap((n) => [n, n + 1, n - 1]);
  const fitting = (all: readonly number[]): string[] =>
    all.filter((n) => least === undefined || (Number.isInteger(n) && n >= least)).map(String);
  const others = fitting([...near, ...COMMON_NUMBERS, ...(isAlone && least === undefined ? COMMON_SPANS : [])]);
  return pool(fitting(usual).length > 0 ? fitting(usual) : others, others, leaf, isTimeName(words));
}

export function strings({ literals, patterns }: StringShape, leaf: Leaf): Pool {
  const { name, uses } = leaf;
  const words = wordsOf(name);
  const quoted = (texts: readonly string[]): string[] => texts.map((text) => JSON.stringify(text));
  const isCompared = uses.includes("equated") || uses.includes("key");
  if (uses.includes("time") || (isTimeName(words) && !(isCompared && literals.length > 0))) {
    const isDay = isCompared && / (day|date) $/.test(words);
    return times(leaf, (time) => (isDay ? time.replace(/T.*Z/, "") : time));
  }
  const plain = uses.includes("numeric") ? numbersFor(words).map(String) : textsFor(words, leaf.ordinal === undefined);
  const pieces = [...literals, ...patterns.map(exampleOf)].filter(Boolean);
  const around = pieces.flatMap((piece) => [piece + plain[0], plain[1] + piece, plain[0] + piece + plain[1]]);
  // The member of an enum.
  if (literals.includes(name)) return { texts: quoted([name]), natural: 0 };
  const isScanned = pieces.length > 0 || uses.includes("iterated") || uses.includes("indexed");
  if (uses.includes("walked") && isScanned && leaf.ordinal === undefined) {
    const mixed = [..."abcd"].map((letter, at) => letter + (pieces[at % pieces.length] ?? "")).join("");
    return {
      texts: quoted([pieces.length > 0 ? mixed : "aabbbc", pieces.join("a"), `a${pieces.join("")}b`, ...around]),
      natural: 0,
    };
  }
  const named = isCompared ? literals.filter((literal) => /^\w/.test(literal)) : [];
  const usual = named.length > 0 ? [...named, plain[0]!] : plain;
  const isEach = named.length > 2;
  return pool(quoted(usual), quoted([...plain.slice(0, 3), ...pieces, ...around, ""]), leaf, isEach);
}
