import { type Compare, naturalOrder } from "./core/compare";

export type { Compare } from "./core/compare";

/** A function for `sort`, `sorted` and `isSorted` that can be refined. */
export interface Comparator<T> {
  (a: T, b: T): number;

  /**
   * Breaks ties by a further key.
   * @example
   * ["bb", "c", "aa"].sort(comparing((word) => word.length).thenComparing((word) => word));
   * // => ["c", "aa", "bb"]
   */
  thenComparing<K>(keyOf: (item: T) => K, compare?: Compare<K>): Comparator<T>;

  /**
   * Reverses the whole order so far, not only its last key.
   * @example
   * ["a", "ccc", "bb"].sort(comparing((word) => word.length).reversed());
   * // => ["ccc", "bb", "a"]
   */
  reversed(): Comparator<T>;
}

/**
 * Orders items by a key. Keys are compared by `compare`, or else by `<` and `>`.
 * @example
 * ["ccc", "a", "bb"].sort(comparing((word) => word.length));
 * // => ["a", "bb", "ccc"]
 */
export function comparing<T, K = unknown>(keyOf: (item: T) => K, compare: Compare<K> = naturalOrder): Comparator<T> {
  return refinable((a, b) => compare(keyOf(a), keyOf(b)));
}

/**
 * Puts `null` and `undefined` first, and orders the rest by `compare`, or else by `<` and `>`.
 * An array's own `sort` puts `undefined` items last whatever the comparator says; keys, and a stream's `sorted`, are not affected.
 * @example
 * [2, null, 1].sort(nullsFirst());
 * // => [null, 1, 2]
 */
export function nullsFirst<T>(compare: Compare<NonNullable<T>> = naturalOrder): Comparator<T | null | undefined> {
  return placingNulls(-1, compare);
}

/**
 * Puts `null` and `undefined` last, and orders the rest by `compare`, or else by `<` and `>`.
 * @example
 * [{}, { due: 2 }, { due: 1 }].sort(comparing((task) => task.due, nullsLast()));
 * // => [{ due: 1 }, { due: 2 }, {}]
 */
export function nullsLast<T>(compare: Compare<NonNullable<T>> = naturalOrder): Comparator<T | null | undefined> {
  return placingNulls(1, compare);
}

function placingNulls<T>(side: number, compare: Compare<NonNullable<T>>): Comparator<T | null | undefined> {
  return refinable((a, b) => {
    if (a === null || a === undefined) return b === null || b === undefined ? 0 : side;
    return b === null || b === undefined ? -side : compare(a as NonNullable<T>, b as NonNullable<T>);
  });
}

function refinable<T>(order: Compare<T>): Comparator<T> {
  return Object.assign(order, {
    thenComparing<K>(keyOf: (item: T) => K, compare?: Compare<K>): Comparator<T> {
      const tieBreak = comparing(keyOf, compare);
      return refinable((a, b) => order(a, b) || tieBreak(a, b));
    },
    reversed: (): Comparator<T> => refinable((a, b) => order(b, a)),
  });
}
