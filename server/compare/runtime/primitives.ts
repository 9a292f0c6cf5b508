import fc from "fast-check";
import type { Hint, NumberShape, StringShape, Unwanted } from "../../samples/shapes/shape";
import type { Build } from "./world";

// Small pools make equal values likely. The plainest come first, because shrinking moves to the front.
const PLAIN_NUMBERS = [0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5, 7, 10, -1];
const ODD_NUMBERS = [-2, 0.5, 2.5, NaN, NaN, -0, Infinity, -Infinity];
const PLAIN_STRINGS = ["a", "a", "a", "b", "b", "", "", "c", "ab", "A", " ", "1", "10", "2", "😀"];
const TIMES = [
  "2025-03-03T09:00:00Z",
  "2025-03-03T09:00:01Z",
  "2025-03-03T15:00:00Z",
  "2025-03-04T09:00:00Z",
  "2026-04-01T09:00:00Z",
];

const IS_UNWANTED: Readonly<Record<Unwanted, (value: unknown) => boolean>> = {
  falsy: (value) => !value,
  blank: (value) => value === "" || value === 0 || Number.isNaN(value),
  spaces: (value) => typeof value === "string" && value.trim() === "",
  undefined: (value) => value === undefined,
  null: (value) => value === null,
  NaN: (value) => Number.isNaN(value),
  infinite: (value) => value === Infinity || value === -Infinity,
  "-0": (value) => Object.is(value, -0),
  string: (value) => typeof value === "string",
};

export function isAllowed(value: unknown, never: readonly Unwanted[]): boolean {
  return !never.some((what) => IS_UNWANTED[what](value));
}

/** Like `fc.constantFrom`, but shrinking tries every earlier value and not only the first. */
class Pool<T> extends fc.Arbitrary<T> {
  constructor(private readonly values: readonly T[]) {
    super();
  }

  generate(random: fc.Random): fc.Value<T> {
    return new fc.Value(this.values[random.nextInt(0, this.values.length - 1)]!, undefined);
  }

  canShrinkWithoutContext(value: unknown): value is T {
    return this.values.includes(value as T);
  }

  shrink(value: T): fc.Stream<fc.Value<T>> {
    const earlier = new Set(
      this.values.slice(
        0,
        this.values.findIndex((each) => Object.is(each, value)),
      ),
    );
    return fc.Stream.of(...earlier).map((each) => new fc.Value(each, undefined));
  }
}

export function pick<T>(pool: readonly T[]): fc.Arbitrary<T> {
  return new Pool(pool);
}

/** An odd number seldom meets its like by chance, so in some inputs one of them takes the place of every 1. */
export const insteadOfOne = pick([1, 1, 1, 1, 1, 1, 1, 1, NaN, NaN, -0, 0.5]);

/** Any of the arbitraries that have a weight. It shrinks towards the first. */
export function weighted<T>(...options: readonly (readonly [number, fc.Arbitrary<T> | undefined])[]): fc.Arbitrary<T> {
  const present = options.flatMap(([weight, arbitrary]) => (arbitrary && weight > 0 ? [{ weight, arbitrary }] : []));
  return present.length === 1 ? present[0]!.arbitrary : fc.oneof({ withCrossShrink: true }, ...present);
}

export function numbers({ literals, never, least }: NumberShape, mentioned: readonly number[]): fc.Arbitrary<Build> {
  const fits = (value: number): boolean =>
    isAllowed(value, never) && (least === undefined || (Number.isSafeInteger(value) && value >= least && !Object.is(value, -0)));
  const around = (value: number): number[] => [value, value, value + 1, value - 1];
  const pool = [
    ...repeated(PLAIN_NUMBERS, 96),
    ...repeated(literals.flatMap(around), 64),
    ...repeated(mentioned.flatMap(around), 24),
    ...ODD_NUMBERS,
  ];
  return pick(pool.filter(fits)).map(
    (value) =>
      ({ insteadOfOne: odd }) =>
        value === 1 && fits(odd) ? odd : value,
  );
}

export function strings({ literals, patterns, never }: StringShape, uses: readonly Hint[]): fc.Arbitrary<string> {
  const pieces = pick([...literals, ...literals, "a", "b", " "]);
  const any = weighted(
    [9, pick([...PLAIN_STRINGS, ...repeated(literals, 30)])],
    [uses.includes("time") ? 40 : 0, pick(TIMES)],
    [3, fc.array(pieces, { maxLength: 5 }).map((parts) => parts.join(""))],
    ...patterns.map((source) => [4, matching(source)] as const),
  );
  const unwanted = never.filter((what) => what === "falsy" || what === "spaces");
  return any.map((text) => (isAllowed(text, unwanted) ? text : "a"));
}

/** The values over and over, to give them about `share` places in a pool. */
function repeated<T>(values: readonly T[], share: number): T[] {
  return values.length === 0 ? [] : Array.from({ length: Math.ceil(share / values.length) }, () => values).flat();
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
