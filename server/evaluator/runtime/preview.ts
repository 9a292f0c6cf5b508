import { inspect, types, type InspectOptions } from "node:util";
import type { Printed } from "../types";
import { STACK_FRAME } from "./contract";

const SUMMARY_LENGTH = 500;
/** Deep values are printed to the depth at which they hold this many objects. */
const MAX_OBJECTS = 100_000;
const MAX_DEPTH = 64;

/** One line, cut at `length`. It runs none of the value's code, other than a custom `inspect`. */
export function preview(value: unknown, length = SUMMARY_LENGTH): string {
  const options = {
    depth: depthWithin(value, length),
    maxArrayLength: Math.ceil(length / 5),
    maxStringLength: length,
    breakLength: Infinity,
    compact: true,
  };
  return cut(
    safely(value, options)
      .replace(STACK_FRAME, "")
      .replace(/\s*\n\s*/g, " "),
    length,
  );
}

/** In full, as far as `length` characters go. */
export function print(value: unknown, length: number): Printed {
  const options = {
    depth: depthWithin(value, MAX_OBJECTS),
    maxArrayLength: Math.ceil(length / 8),
    maxStringLength: length,
    breakLength: 100,
  };
  return { summary: preview(value), text: safely(value, options) };
}

export function cut(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, "")}…` : text;
}

function safely(value: unknown, options: InspectOptions): string {
  try {
    return inspect(value, options);
  } catch {
    return inspect(value, { ...options, customInspect: false });
  }
}

/** An object that is reached along many paths is printed once for each, so a small graph can print without end. */
function depthWithin(value: unknown, budget: number): number {
  let level = [{ value, path: [] as unknown[] }];
  for (let depth = 0; depth < MAX_DEPTH; depth++) {
    const next: typeof level = [];
    for (const { value: holder, path } of level) {
      const inside = [...path, holder];
      for (const child of childrenOf(holder)) {
        if (typeof child !== "object" || child === null || inside.includes(child)) continue;
        if (--budget < 0) return Math.max(depth, 2);
        next.push({ value: child, path: inside });
      }
    }
    if (next.length === 0) break;
    level = next;
  }
  return MAX_DEPTH;
}

function childrenOf(value: unknown): Iterable<unknown> {
  if (typeof value !== "object" || value === null || types.isProxy(value) || ArrayBuffer.isView(value)) return [];
  if (types.isMap(value)) return [...value].flat();
  if (types.isSet(value) || Array.isArray(value)) return value;
  return Object.keys(value).map((key) => Object.getOwnPropertyDescriptor(value, key)?.value);
}
