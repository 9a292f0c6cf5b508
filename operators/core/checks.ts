export function checkSize(name: string, size: number): void {
  if (!Number.isInteger(size) || size < 1) throw new RangeError(`${name} must be a whole number from 1 up, not ${size}`);
}

/** Unlike a size, a limit may be `Infinity`. */
export function checkLimit(name: string, limit: number, least: number): void {
  if (Math.floor(limit) === limit && limit >= least) return;
  throw new RangeError(`${name} must be a whole number from ${least} up, not ${limit}`);
}

/** Reads a count as the native `take` and `drop` do: a fraction is cut off. */
export function toCount(count: number): number {
  const whole = Math.trunc(count);
  if (!(whole >= 0)) throw new RangeError(`count must be a number from 0 up, not ${count}`);
  return whole;
}

export function checkFunction(callback: unknown): void {
  if (typeof callback !== "function") throw new TypeError(`expected a function, not ${typeof callback}`);
}

export function checkIterable(source: unknown): void {
  if (!hasMethod(source, Symbol.iterator)) throw new TypeError(`expected an iterable, not ${typeof source}`);
}

/** The native `flatMap` refuses a string, since splitting one into characters is rarely what was meant. */
export function checkFlattenable(result: unknown): void {
  if (Object(result) !== result) throw new TypeError(`flatMap needs an iterable object, not ${typeof result}`);
}

export function hasMethod(value: unknown, key: PropertyKey): boolean {
  return typeof (Object(value) as Record<PropertyKey, unknown>)[key] === "function";
}

/** The tail of `headTail` is the rest of a walk under way, so it has no beginning to go back to. */
export function onlyOnce<C>(cursor: C): () => C {
  let taken = false;
  return () => {
    if (taken) throw new TypeError("the tail of headTail can be walked only once");
    taken = true;
    return cursor;
  };
}
