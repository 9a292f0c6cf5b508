/** Negative if `a` comes first, positive if `b` does, and zero for a tie. */
export type Compare<T> = (a: T, b: T) => number;

export function naturalOrder<T>(a: T, b: T): number {
  return a > b ? 1 : a < b ? -1 : 0;
}

/** The equality of `Set` and `includes`: `===`, except that `NaN` equals itself. */
export function sameValueZero(a: unknown, b: unknown): boolean {
  return a === b || (a !== a && b !== b);
}

export function identity<T>(item: T): T {
  return item;
}
