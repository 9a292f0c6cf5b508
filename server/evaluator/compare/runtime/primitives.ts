import fc from "fast-check";
import type { NumberShape, StringShape, Unwanted } from "./contract";

// Small pools make equal values likely. The plainest come first, because shrinking moves to the front.
const PLAIN_NUMBERS = [0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5, 7, 10, -1];
const ODD_NUMBERS = [-2, 0.5, 2.5, NaN, NaN, -0, Infinity, -Infinity];
const PLAIN_STRINGS = ["a", "a", "a", "b", "b", "", "", "c", "ab", "A", " ", "1", "10", "2", "😀"];

const IS_UNWANTED: Readonly<Record<Unwanted, (value: unknown) => boolean>> = {
  falsy: (value) => !value,
  undefined: (value) => value === undefined,
  null: (value) => value === null,
  NaN: (value) => Number.isNaN(value),
  infinite: (value) => value === Infinity || value === -Infinity,
  string: (value) => typeof value === "string",
};

function isAllowed(value: unknown, never: readonly Unwanted[]): boolean {
  return !never.some((what) => IS_UNWANTED[what](value));
}

export function pick<T>(pool: readonly T[]): fc.Arbitrary<T> {
  return fc.noBias(fc.nat(pool.length - 1)).map((index) => pool[index]!);
}

/** Any of the arbitraries that have a weight. It shrinks towards the first. */
export function weighted<T>(...options: readonly (readonly [number, fc.Arbitrary<T> | undefined])[]): fc.Arbitrary<T> {
  const present = options.flatMap(([weight, arbitrary]) => (arbitrary && weight > 0 ? [{ weight, arbitrary }] : []));
  return present.length === 1 ? present[0]!.arbitrary : fc.oneof({ withCrossShrink: true }, ...present);
}

export function numbers({ literals, never, least }: NumberShape, mentioned: readonly number[]): fc.Arbitrary<number> {
  const fits = (value: number): boolean =>
    isAllowed(value, never) && (least === undefined || (Number.isSafeInteger(value) && value >= least && !Object.is(value, -0)));
  const among = (pool: readonly number[]): fc.Arbitrary<number> | undefined => (pool.some(fits) ? pick(pool.filter(fits)) : undefined);
  const around = (value: number): number[] => [value, value, value + 1, value - 1];
  return weighted([12, among(PLAIN_NUMBERS)], [8, among(literals.flatMap(around))], [3, among(mentioned.flatMap(around))], [1, among(ODD_NUMBERS)]);
}

export function strings({ literals, patterns, never }: StringShape): fc.Arbitrary<string> {
  const pieces = pick([...literals, ...literals, "a", "b", " "]);
  const any = weighted(
    [literals.length > 0 ? 3 : 8, pick(PLAIN_STRINGS)],
    [7, literals.length > 0 ? pick(literals) : undefined],
    [3, fc.array(pieces, { maxLength: 5 }).map((parts) => parts.join(""))],
    ...patterns.map((source) => [4, matching(source)] as const),
  );
  return any.map((text) => (text === "" && never.includes("falsy") ? "a" : text));
}

function matching(source: string): fc.Arbitrary<string> | undefined {
  try {
    // Anchors inside a pattern can make the generator search without end.
    const plain = source.replace(/\\.|\[(?:\\.|[^\]])*\]|[$^]/g, (part) => (/^([$^]|\\b)$/.test(part) ? "" : part));
    return fc.stringMatching(new RegExp(`^(?:${plain})$`), { size: "xsmall" });
  } catch {
    // fast-check does not know every construct, and the other strings may match all the same.
    return undefined;
  }
}
