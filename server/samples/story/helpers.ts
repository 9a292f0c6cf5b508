// What the text of a sample may use, besides the language.
import { inspect, types } from "node:util";

type Callable = (...args: unknown[]) => unknown;

/** A function that has the next of these answers for each new list of arguments, and the same answer for the same list. */
export function answers(...results: unknown[]): Callable {
  const given = new Map<string, unknown>();
  function answer(...args: unknown[]): unknown {
    const key = inspect(args, { depth: 3, customInspect: false });
    if (!given.has(key)) given.set(key, results[given.size % results.length]);
    return given.get(key);
  }
  return Object.defineProperty(answer, Symbol.hasInstance, { value: answer });
}

/** A function that gives these in turn, and the last one ever after. */
export function inTurn(...results: unknown[]): Callable {
  let calls = 0;
  return () => results[Math.min(calls++, results.length - 1)];
}

/** A function whose answer says how it was called: "escape(apple)". */
export function echo(name: string): Callable {
  const short = (value: unknown): string =>
    typeof value === "string" ? value : inspect(value, { depth: 0, breakLength: Infinity, customInspect: false });
  return (...args) =>
    `${name}(${args
      .map(short)
      .join(", ")
      .replace(/(?<=^.{40}).+/s, "…")})`;
}

/** A function that throws on these calls, counted from 1, and otherwise does what `usual` does. */
export function failsOn(failing: readonly number[], usual: Callable): Callable {
  let calls = 0;
  return (...args) => {
    if (failing.includes(++calls)) throw new Error(`call ${calls} failed`);
    return usual(...args);
  };
}

/** Puts each function of a sample through `wrap`, with the path that leads to it. */
export function wrapFunctions(root: unknown, name: string, wrap: (label: string, original: Callable) => unknown): unknown {
  const seen = new Set<unknown>();
  const visit = (value: unknown, label: string): unknown => {
    if (Object(value) !== value || types.isProxy(value) || seen.has(value)) return value;
    seen.add(value);
    for (const [key, field] of Object.entries(Object.getOwnPropertyDescriptors(value))) {
      if (!field.enumerable || !field.writable) continue;
      (value as Record<string, unknown>)[key] = visit(field.value, Array.isArray(value) ? `${label}[${key}]` : `${label}.${key}`);
    }
    return typeof value === "function" ? wrap(label, value as Callable) : value;
  };
  return visit(root, name);
}
