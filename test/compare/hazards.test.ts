import assert from "node:assert/strict";
import { agrees, differs } from "./support";

/** Each has a right rewrite too, so that a comparison which always found a difference would fail. `shows` is looked for in the report. */
const HAZARDS: Record<string, { name: string; code: string; wrong: string; right: string; shows: RegExp }[]> = {
  "source kind": [
    {
      name: "code units and code points",
      code: "function f(text: string) { «let n = 0; for (let i = 0; i < text.length; i++) n++;» return n; }",
      wrong: "const n = [...text].length;",
      right: "const n = text.length;",
      shows: /😀/,
    },
    {
      name: "a Set taken for an array",
      code: "function f(xs: number[] | Set<number>) { «const out = []; for (const x of xs) out.push(-x);» return out; }",
      wrong: "const out = xs.map((x) => -x);",
      right: "const out = [...xs].map((x) => -x);",
      shows: /Set.*throws TypeError/,
    },
    {
      name: "a typed array",
      code: "function f(xs: Uint8Array) { «const out = []; for (const x of xs) out.push(x / 2);» return out; }",
      wrong: "const out = xs.map((x) => x / 2);",
      right: "const out = Array.from(xs, (x) => x / 2);",
      shows: /Uint8Array/,
    },
  ],
  holes: [
    {
      name: "map skips them",
      code: "function f(xs: (number | undefined)[]) { «const out = []; for (const x of xs) out.push(String(x));» return out; }",
      wrong: "const out = xs.map((x) => String(x));",
      right: "const out = Array.from(xs, (x) => String(x));",
      shows: /empty item/,
    },
  ],
  bounds: [
    {
      name: "a list that grows",
      code: "function f(xs: number[]) { «for (let i = 0; i < xs.length; i++) if (xs[i] > 1 && xs[i] < 5) xs.push(xs[i] - 1);» }",
      wrong: "xs.forEach((x) => { if (x > 1 && x < 5) xs.push(x - 1); });",
      right: "for (const x of xs) if (x > 1 && x < 5) xs.push(x - 1);",
      shows: /left as \[ (4, )?3, 2, 1 \]/,
    },
    {
      name: "a fractional size",
      code: "function f(xs: string[], n: number) { «const out = []; for (let i = 0; i < xs.length; i += n) out.push(xs.slice(i, i + n));» return out; }",
      wrong: "const out = stream(xs).chunks(n).toArray();",
      right: "const out = []; let i = 0; while (i < xs.length) out.push(xs.slice(i, (i += n)));",
      shows: /RangeError/,
    },
    {
      name: "exactly the limit",
      code: "function f(xs: string[]) { «let n = 0, more = false; for (const x of xs) { if (n++ === 100) { more = true; break; } }» return more; }",
      wrong: "const more = xs.length >= 100;",
      right: "const more = xs.length > 100;",
      shows: /more = false.*more = true/,
    },
  ],
  "hidden writes": [
    {
      name: "to the index, through a cast",
      code: "function f(xs: number[]) { «const out = []; for (let i = 0; i < xs.length; i++) { out.push(xs[i]); if (xs[i] === 2) (i as number)++; }» return out; }",
      wrong: "const out = [...xs];",
      right: "let skip = false; const out = xs.filter((x) => (skip ? (skip = false) : ((skip = x === 2), true)));",
      shows: /xs = \[ 2, 0 \]/,
    },
    {
      name: "to an item, through an alias",
      code: "function f(xs: { n: number }[]) { «const out = []; for (const x of xs) { const y = x; out.push(++y.n); }» return out; }",
      wrong: "const out = xs.map((x) => x.n + 1);",
      right: "const out = xs.map((x) => ++x.n);",
      shows: /xs\[0\] is left as/,
    },
  ],
  "escaping variables": [
    {
      name: "a var that is read afterwards",
      code: "function f(xs: number[]) { «for (var i = 0; i < xs.length; i++) if (xs[i] === 1) break;» return i; }",
      wrong: "xs.indexOf(1);",
      right: "var i = xs.includes(1) ? xs.indexOf(1) : xs.length;",
      shows: /i = 0/,
    },
    {
      name: "closures that share a var",
      code: "function f(xs: number[]) { «const out = []; for (var i = 0; i < xs.length; i++) out.push(() => i);» return out; }",
      wrong: "const out = xs.map((_, i) => () => i);",
      right: "const out = xs.map(() => () => xs.length);",
      shows: /closure 1/,
    },
  ],
  "observed result": [
    {
      name: "not empty at the start",
      code: "function f(xs: number[], out: number[]) { «for (const x of xs) out.push(x);» return out; }",
      wrong: "out.splice(0, out.length, ...xs);",
      right: "out.push(...xs);",
      shows: /out = \[ 0 \]/,
    },
    {
      name: "seen half built by catch",
      code: "function f(xs: string[], parse: (x: string) => number) { let out: number[] = []; try { «for (const x of xs) out.push(parse(x));» } catch {} return out; }",
      wrong: "out.push(...xs.map((x) => parse(x)));",
      right: "xs.forEach((x) => out.push(parse(x)));",
      shows: /parse\('a'\) throws/,
    },
  ],
  "order and count": [
    {
      name: "a new short circuit",
      code: "function f(xs: number[], save: (x: number) => boolean) { «let changed = false; for (const x of xs) if (save(x)) changed = true;» return changed; }",
      wrong: "const changed = xs.some((x) => save(x));",
      right: "const changed = xs.filter((x) => save(x)).length > 0;",
      shows: /save\(0\) gives true/,
    },
    {
      name: "stages that no longer interleave",
      code: "function f(xs: number[], ok: (x: number) => boolean, log: (x: number) => void) { «for (const x of xs) if (ok(x)) log(x);» }",
      wrong: "xs.filter((x) => ok(x)).forEach((x) => log(x));",
      right: "for (const x of stream(xs).filter((x) => ok(x))) log(x);",
      shows: /calls ok\(0\)/,
    },
    {
      name: "a key computed twice",
      code: "function f(xs: string[], key: (x: string) => number) { «const out = []; for (const x of xs) { const k = key(x); out.push([k, k]); }» return out; }",
      wrong: "const out = xs.map((x) => [key(x), key(x)]);",
      right: "const out = xs.map((x) => Array(2).fill(key(x)));",
      shows: /calls key\('a'\)","calls key\('a'\)/,
    },
  ],
  jumps: [
    {
      name: "a return that leaves only the callback",
      code: "function f(xs: number[]) { «for (const x of xs) if (x > 2) return true;» return false; }",
      wrong: "xs.forEach((x) => { if (x > 2) return true; });",
      right: "return xs.some((x) => x > 2);",
      shows: /returns true.*returns false/,
    },
    {
      name: "break for the continue of an outer loop",
      code: "function f(rows: number[][], log: () => void) { outer: for (const row of rows) { «for (const x of row) if (x === 0) continue outer;» log(); } }",
      wrong: "if (row.includes(0)) break;",
      right: "if (row.includes(0)) continue;",
      shows: /continues the loop on line 1.*breaks out of/,
    },
    {
      name: "a throw that is lost",
      code: "function f(xs: number[]) { «for (const x of xs) if (x < 0) throw new RangeError(`no ${x}`);» }",
      wrong: "if (xs.some((x) => x < 0)) throw new RangeError('no');",
      right: "const x = xs.find((x) => x < 0); if (x !== undefined) throw new RangeError(`no ${x}`);",
      shows: /throws RangeError: no -1/,
    },
  ],
  "function boundary": [
    {
      name: "await in a callback",
      code: "async function f(xs: number[], send: (x: number) => Promise<void>) { «for (const x of xs) await send(x);» }",
      wrong: "await Promise.all(xs.map(async (x) => await send(x)));",
      right: "for (let i = 0; i < xs.length; i++) await send(xs[i]);",
      shows: /send\(0\) settles/,
    },
    {
      name: "yield after all the work",
      code: "function* f(xs: number[], load: (x: number) => string) { «for (const x of xs) yield load(x);» }",
      wrong: "yield* xs.map((x) => load(x));",
      right: "yield* stream(xs).map((x) => load(x));",
      shows: /yields 'a'/,
    },
    {
      name: "a method without its this",
      code: "class A { #seen = 0; add(x: number) { this.#seen += x; } f(xs: number[]) { «for (const x of xs) { this.add(x); this.#seen++; }» } }",
      wrong: "const { add } = this; xs.forEach((x) => { add(x); this.#seen++; });",
      right: "xs.forEach((x) => { this.add(x); this.#seen++; });",
      shows: /without its `this`/,
    },
    {
      name: "the arguments of the callback",
      code: "function f(xs: number[]) { «const out = []; for (const x of xs) out.push(x + arguments.length);» return out; }",
      wrong: "const out = xs.map(function (x) { return x + arguments.length; });",
      right: "const out = xs.map((x) => x + arguments.length);",
      shows: /out = \[ 3 \]/,
    },
  ],
  names: [
    {
      name: "capture by a parameter",
      code: "function f(xs: number[], x: number) { «const out = []; for (let i = 0; i < xs.length; i++) out.push(xs[i] + x);» return out; }",
      wrong: "const out = xs.map((x) => x + x);",
      right: "const out = xs.map((y) => y + x);",
      shows: /"x = \d/,
    },
    {
      name: "a clash with the import",
      code: "function f(xs: number[], stream: number) { «const out = []; for (const x of xs) out.push(x + stream);» return out; }",
      wrong: "const out = stream(xs).map((x) => x + stream).toArray();",
      right: "const out = xs.map((x) => x + stream);",
      shows: /TypeError/,
    },
  ],
  contracts: [
    {
      name: "a copy, not in place",
      code: "function f(box: { xs: number[] }) { «for (let i = box.xs.length - 1; i >= 0; i--) if (box.xs[i] === 1) box.xs.splice(i, 1);» }",
      wrong: "box.xs = box.xs.filter((x) => x !== 1);",
      right: "removeIf(box.xs, (x) => x === 1);",
      shows: /box is left as .*holding box\.xs/,
    },
    {
      name: "extra arguments",
      code: "function f(xs: string[], parse: (x: string) => number) { «const out = []; for (const x of xs) out.push(parse(x));» return out; }",
      wrong: "const out = xs.map(parse);",
      right: "const out = xs.map((x) => parse(x));",
      shows: /calls parse\('a', 0, \[ 'a' \]\)/,
    },
    {
      name: "the index after a filter",
      code: "function f(xs: number[]) { «const out = []; for (let i = 0; i < xs.length; i++) if (xs[i] > 1) out.push(i);» return out; }",
      wrong: "const out = xs.filter((x) => x > 1).map((_, i) => i);",
      right: "const out = xs.flatMap((x, i) => (x > 1 ? [i] : []));",
      shows: /xs = \[ 0, 2 \]/,
    },
    {
      name: "key order",
      code: "function f(xs: string[]) { «const seen = new Set<string>(); for (const x of xs) seen.add(x);» return seen; }",
      wrong: "const seen = new Set(Object.keys(Object.fromEntries(xs.map((x) => [x, 1]))));",
      right: "const seen = new Set(xs);",
      shows: /'1'/,
    },
    {
      name: "NaN",
      code: "function f(xs: number[], y: number) { «for (const x of xs) if (x === y) return true;» return false; }",
      wrong: "return xs.includes(y);",
      right: "return xs.indexOf(y) >= 0;",
      shows: /NaN/,
    },
    {
      name: "negative zero",
      code: "function f(xs: number[]) { «let sum = 0; for (const x of xs) sum += x;» return sum; }",
      wrong: "const sum = xs.length > 0 ? xs.reduce((a, b) => a + b) : 0;",
      right: "const sum = xs.reduce((a, b) => a + b, 0);",
      shows: /sum = -0/,
    },
    {
      name: "falsy items",
      code: "function f(xs: number[]) { «let found = false; for (const x of xs) if (x < 1) found = true;» return found; }",
      wrong: "const found = !!xs.find((x) => x < 1);",
      right: "const found = xs.some((x) => x < 1);",
      shows: /xs = \[ 0 \]/,
    },
    {
      name: "empty input",
      code: "function f(xs: string[]) { «let all = ''; for (const x of xs) all += x;» return all; }",
      wrong: "const all = xs.reduce((a, b) => a + b);",
      right: "const all = xs.join('');",
      shows: /xs = \[\]/,
    },
  ],
  text: [
    {
      name: "precedence",
      code: "function f(xs: number[]) { «const out = []; for (const x of xs) { if (x < 1 || x > 3) continue; out.push(x); }» return out; }",
      wrong: "const out = xs.filter((x) => !(x < 1) || x > 3);",
      right: "const out = xs.filter((x) => !(x < 1 || x > 3));",
      shows: /xs = \[ 4 \]/,
    },
  ],
  iterators: [
    {
      name: "one item too many",
      code: "function f(xs: Iterable<string>) { «const head = []; for (const x of xs) { head.push(x); if (head.length === 2) break; }» return head; }",
      wrong: "const head = stream(xs).take(3).toArray().slice(0, 2);",
      right: "const head = stream(xs).take(2).toArray();",
      shows: /closes xs/,
    },
    {
      name: "a generator closed that the loop left open",
      code: "function f(it: Generator<number>) { «let first; for (let step = it.next(); !step.done; step = it.next()) if (step.value > 1) { first = step.value; break; }» return first; }",
      wrong: "const first = stream(it).find((x) => x > 1);",
      right: "let step; do step = it.next(); while (!step.done && !(step.value > 1)); const first = step.value;",
      shows: /closes it/,
    },
  ],
};

describe("comparing catches a wrong rewrite", () => {
  for (const [kind, hazards] of Object.entries(HAZARDS)) {
    for (const { name, code, wrong, right, shows } of hazards) {
      it(`${kind}: ${name}`, async () => {
        assert.match(JSON.stringify(await differs(code, wrong)), shows);
        await agrees(code, right);
      });
    }
  }
});
