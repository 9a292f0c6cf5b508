// A snapshot on one line, in the manner of Node's `inspect`. Where room is short, what changed is the last to be left out.
import type { Marked } from "../../types";
import { cut } from "../preview";
import type { Change } from "./changes";
import { Copy, type Snapshot } from "./snapshot";

/** How many unchanged parts of each holder are shown, how deep, and how much of a string. */
type Detail = readonly [parts: number, depth: number, letters: number];

const DETAILS: readonly Detail[] = [
  [100, 8, Infinity],
  [20, 4, 80],
  [8, 3, 40],
  [5, 2, 30],
  [3, 2, 24],
  [2, 3, 20],
  [2, 2, 20],
  [1, 3, 20],
  [1, 2, 16],
  [8, 1, 24],
  [3, 1, 24],
  [2, 1, 20],
  [1, 1, 16],
  [0, 1, 12],
  [0, 0, 8],
];
const MAX_SEARCHED = 100;
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]/gu;
const ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Of the ways that fit, the one that shows most values. The fields in `favoured` go before an object's others. */
export function draw(value: Snapshot, width: number, favoured: ReadonlySet<unknown>, change?: Change): Marked {
  let best: Line | undefined;
  let pieces: string[] = [];
  for (const detail of value instanceof Copy && value.kind !== "leaf" ? DETAILS : DETAILS.slice(0, 1)) {
    const line = new Line(width, detail, favoured);
    line.value(value, detail[1], change);
    pieces = line.pieces;
    if (line.length > width) continue;
    if (detail === DETAILS[0]) return pieces;
    if (!best || line.worth > best.worth) best = line;
  }
  if (best) return best.pieces;
  let room = width;
  return pieces.flatMap((piece) => {
    const kept = room <= 0 ? [] : [piece.length < room ? piece : cut(`${piece} `, room)];
    room -= piece.length;
    return kept;
  });
}

export function escaped(text: string): string {
  return text.replace(UNPRINTABLE, (letter) => ESCAPES[letter] ?? `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

class Line {
  readonly pieces = [""];
  length = 0;
  /** Counts the values that are shown, and more so those that changed. */
  worth = 0;

  constructor(
    private readonly width: number,
    private readonly detail: Detail,
    private readonly favoured: ReadonlySet<unknown>,
  ) {}

  value(value: Snapshot, depth: number, change?: Change): void {
    if (change === "whole") return this.marked(() => this.value(value, Math.max(depth, Math.min(this.detail[1], 1))));
    if (!(value instanceof Copy) || value.kind === "leaf") this.worth += this.pieces.length % 2 === 0 ? 3 : 1;
    if (!(value instanceof Copy)) return this.write(this.primitive(value));
    if (value.kind === "leaf") return this.write(escaped(value.label.slice(0, this.width + 1)));
    const [open, close] = value.kind === "list" ? ["[", "]"] : ["{", "}"];
    const bracket = (text: string): void => (change === "shrunk" ? this.marked(() => this.write(text)) : this.write(text));
    bracket(`${escaped(value.label)}${value.label && " "}${open}`);
    if (value.size > 0 && depth <= 0 && !change) this.write("…");
    else if (value.size > 0) this.parts(value, depth, typeof change === "object" ? change : undefined);
    bracket(close);
  }

  private parts(holder: Copy, depth: number, changes: ReadonlyMap<number, Change> | undefined): void {
    const most = depth > 0 ? this.detail[0] : 0;
    const shown = new Set<number>();
    for (const index of changes?.keys() ?? []) if (shown.add(index).size > most) break;
    const wanted = Math.min(holder.values.length, Math.max(most, changes ? 0 : 1));
    for (const [index, key] of holder.kind === "object" ? holder.keys!.slice(0, MAX_SEARCHED).entries() : [])
      if (shown.size < wanted && this.favoured.has(key)) shown.add(index);
    for (let index = 0; shown.size < wanted; index++) shown.add(index);
    let next = 0;
    const skipTo = (index: number): void => {
      if (index > next) this.write(`${next > 0 ? "," : ""} …${holder.kind === "object" ? "" : index - next}`);
    };
    for (const index of [...shown].sort((a, b) => a - b)) {
      if (this.length > this.width) return;
      skipTo(index);
      this.write(index > 0 ? ", " : " ");
      this.key(holder, index, depth);
      this.value(holder.values[index], depth - 1, changes?.get(index));
      next = index + 1;
    }
    skipTo(holder.size);
    this.write(" ");
  }

  private key({ kind, keys }: Copy, index: number, depth: number): void {
    const key = keys?.[index];
    if (kind === "object")
      this.write(`${typeof key === "string" && /^[A-Za-z_$][\w$]*$/.test(key) ? key : this.primitive(key)}: `);
    if (kind !== "map") return;
    this.value(key, depth - 1);
    this.write(" => ");
  }

  private primitive(value: Snapshot): string {
    if (typeof value === "string")
      return `'${escaped(cut(value, Math.min(this.detail[2], this.width)).replace(/['\\]/g, "\\$&"))}'`;
    return typeof value === "bigint" ? `${value}n` : Object.is(value, -0) ? "-0" : escaped(String(value));
  }

  private marked(write: () => void): void {
    this.pieces.push("");
    write();
    this.pieces.push("");
  }

  private write(text: string): void {
    this.pieces[this.pieces.length - 1] += text;
    this.length += text.length;
  }
}
