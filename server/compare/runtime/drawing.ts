import { types } from "node:util";
import { cut, preview } from "../../evaluator/runtime/preview";
import type { Drawing } from "../types";
import { fingerprint, isObject } from "./fingerprint";
import type { World } from "./world";

const MAX_PARTS = 24;
const MAX_DEPTH = 4;
const TEXT_LENGTH = 80;

export function text(value: unknown): string {
  return types.isNativeError(value) ? `${value.name}: ${value.message}` : cut(tidied(preview(value)), TEXT_LENGTH);
}

/** A preview with short times and functions. */
export function tidied(shown: string): string {
  return shown.replace(/\[(\w*Function\b[^\]]*|stand-in)\]/g, "ƒ").replace(/(\d{4}-\d\d-\d\d)T(\d\d:\d\d)(:00\.000)?Z/g, "$1 $2");
}

/** The parts of a collection or a plain object, each with its key if it has one. */
export function partsOf(value: unknown): [key: string | undefined, value: unknown][] | undefined {
  if (Array.isArray(value) || types.isSet(value) || types.isTypedArray(value))
    return Array.from(value as Iterable<unknown>, (item) => [undefined, item]);
  if (types.isMap(value)) return [...value].map(([key, item]) => [text(key), item]);
  const isPlain = isObject(value) && [null, Object.prototype].includes(Object.getPrototypeOf(value));
  return isPlain ? Object.entries(value) : undefined;
}

/** What the same item has in common between two runs. */
export function identityOf(value: unknown, world: World): string {
  return fingerprint(value, world);
}

/** Draws the values of one outcome, and knows the loop's own items among them. */
export class Draughtsman {
  private readonly used: number[] = [];

  /** `items` has the identity of each. Equal ones are taken in turn, from the last if `isBackwards`. */
  constructor(
    private readonly world: World,
    private readonly items: readonly string[],
    private readonly isBackwards = false,
  ) {}

  /** The value itself is opened. The items in it are drawn whole. */
  draw(value: unknown, depth = 0, mayBeItem = false, key?: string): Drawing {
    const origin = mayBeItem ? this.originOf(value) : undefined;
    const parts = depth < MAX_DEPTH ? partsOf(value) : undefined;
    if (origin !== undefined) return { key, origin, text: parts && !Array.isArray(value) ? valuesIn(parts) : text(value) };
    if (!parts) return { key, text: text(value) };
    const kept = parts.slice(0, MAX_PARTS);
    // A sum or a count may equal an item by chance.
    const holdsItems = parts.every(([name, part]) => name === undefined && this.items.includes(identityOf(part, this.world)));
    const ordered = (list: unknown[]): unknown[] => (this.isBackwards ? list.toReversed() : list);
    const drawn = ordered(
      (ordered(kept) as typeof kept).map(([name, part]) => this.draw(part, depth + 1, isObject(part) || holdsItems, name)),
    ) as Drawing[];
    const isFlat = !Array.isArray(value) && depth > 0 && drawn.every((part) => !part.parts && part.origin === undefined);
    if (isFlat && parts.length > 0) return { key, text: text(value) };
    const more = parts.length > kept.length ? [{ text: `… ${parts.length - kept.length} more` }] : [];
    return { key, text: parts.length > 0 ? "" : text(value), parts: [...drawn, ...more] };
  }

  originOf(value: unknown): number | undefined {
    const identity = identityOf(value, this.world);
    const order = this.isBackwards ? [...this.items.keys()].reverse() : [...this.items.keys()];
    const equal = order.filter((at) => this.items[at] === identity);
    const unused = equal.filter((at) => !this.used.includes(at));
    const origin = unused.find((at) => order.indexOf(at) > order.indexOf(this.used.at(-1)!)) ?? unused[0] ?? equal[0];
    if (origin !== undefined) this.used.push(origin);
    return origin;
  }
}

function valuesIn(parts: readonly [unknown, unknown][]): string {
  const shown = parts.filter(([, value]) => typeof value !== "function").map(([, value]) => text(value));
  return shown.join(" · ").slice(0, TEXT_LENGTH) || "{…}";
}

const contentOf = (drawing: Drawing): string =>
  JSON.stringify(drawing, (name, value) => (name === "origin" && !drawing.isCall ? undefined : value));

/** `actual`, with what it should not have marked, and what it lacks put in as `lost`. */
export function marked(actual: Drawing, expected: Drawing): Drawing {
  if (contentOf(actual) === contentOf(expected)) return actual;
  if (!actual.parts || !expected.parts) return { ...actual, mark: "wrong" };
  const [own, wanted] = [actual.parts, expected.parts];
  const parts: Drawing[] = [];
  let [from, to] = [0, 0];
  for (const [at, other] of [...commonParts(own.map(contentOf), wanted.map(contentOf)), [own.length, wanted.length] as const]) {
    const [extra, lost] = [own.slice(from, at), wanted.slice(to, other)];
    for (const part of extra) {
      // A group that only lacks a part is still that group.
      const twin = lost.findIndex(
        ({ key, parts: inner }) => key === part.key && (key !== undefined || (!!inner && !!part.parts)),
      );
      parts.push(twin < 0 ? { ...part, mark: "extra" } : marked(part, lost.splice(twin, 1)[0]!));
    }
    parts.push(...lost.map((part) => ({ ...part, mark: "lost" as const })), ...own.slice(at, at + 1));
    [from, to] = [at + 1, other + 1];
  }
  return { ...actual, text: "", parts };
}

/** The places of a longest common subsequence. */
function commonParts(a: readonly string[], b: readonly string[]): (readonly [number, number])[] {
  let row: (readonly [number, number])[][] = Array.from({ length: b.length + 1 }, () => []);
  for (const [i, part] of a.entries()) {
    const next: typeof row = [[]];
    for (const [j, other] of b.entries()) {
      const options = [row[j + 1]!, next[j]!, ...(part === other ? [[...row[j]!, [i, j] as const]] : [])];
      next.push(options.reduce((best, each) => (each.length > best.length ? each : best)));
    }
    row = next;
  }
  return row.at(-1)!;
}
