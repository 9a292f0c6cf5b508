// Small programs that put an everyday loop among getters, helpers, aliases, gaps and missing values.
import fc from "fast-check";

const oneOf = <T>(...choices: T[]) => fc.constantFrom(...choices);

const WORLD = `interface Row { v: number; name: string; owner: Shelf; peers: Row[] }
const NAMES: Record<number, string> = { 1: "one", 2: "two" };
const SIZES = [3, 0, 4];
const log: number[] = [];
let ticks = 0;
class Shelf {
  rows: Row[] = [];
  visits = 0;
  hooks = { count: () => this.rows.length, note: (v: number) => log.push(v) };
  get size() { return this.rows.length; }
  get view() { return this.rows; }
  get stamp() { return ++this.visits; }
  set last(v: number) { log.push(v); }
  first() { return this.rows[0]?.v ?? 0; }
  trim() { return this.rows.length > 2 ? this.rows.splice(-1).length : 0; }
  reset() { this.rows = this.rows.slice(1); return 1; }
  /* more */
}
const twice = (v: number) => v * 2;
const tick = () => ++ticks;
const sizeOf = (list: Row[]) => list.length;
const nameOf = (v: number) => NAMES[v];
const bump = (row: Row) => ++row.v;
const apply = (work: () => number) => work();
function flip(list: Row[]) { return list.reverse().length; }
function* counting() { for (;;) yield ++ticks; }
const counter = counting();
const ODD = /[15]/g;
const handlers = new Map<string, (row: Row) => number>([["size", (row) => row.owner.size]]);
const listeners: (() => number)[] = [];
listeners.push(tick);
const clock = { valueOf: () => ++ticks, toString: () => String(++ticks) };
const watched = new Proxy({ v: 1 }, { get: () => ++ticks });
const defined = Object.defineProperty({} as { v: number }, "v", { get: () => ++ticks });
class Gauge { read(_: Shelf) { return 0; } }
class RowGauge extends Gauge { read(shelf: Shelf) { return shelf.size; } }
const gauge: Gauge = new RowGauge();
const sizeIn = ({ size }: Shelf) => size;
const orTick = (v = tick()) => v;
const tag = (_: TemplateStringsArray, v: number) => log.push(v);
function checked(v: number) { if (v === 5) throw new RangeError(); return v; }`;

const PUT = "put(at: number, row: Row) { this.rows[at] = row; }";

/** Each fills `shelf.rows` from `xs`. */
const FILLINGS = ["shelf.rows = xs.map(make);", "xs.map((v) => shelf.rows.push(make(v)));", "shelf.rows = Array.from(xs, make);"];
const GAPPED_FILLINGS = [
  "xs.map((v) => shelf.put(Math.abs(v), make(v)));",
  "xs.map((v) => (shelf.rows[Math.abs(v)] = make(v)));",
  "shelf.rows = xs.reduce<Row[]>((all, v) => ((all[Math.abs(v)] = make(v)), all), []);",
  "shelf.rows = xs.map(make); delete shelf.rows[1];",
  "shelf.rows = xs.map(make).concat(new Array(1));",
];
const LOOSE_FILLINGS = [
  "shelf.rows = xs.map((v) => (v === 2 ? null : make(v)));",
  "shelf.rows = xs.map(make); shelf.rows.push(undefined);",
];

/** `@` stands for the item. */
const PLAIN_NUMBERS = ["@.v", "@.v % 2", "twice(@.v)", "(@?.v ?? 1)", "1"];
const TRICKY_NUMBERS = [
  ...[
    "shelf.size",
    "shelf.first()",
    "shelf.hooks.count()",
    "sizeOf(alias)",
    "alias.length",
    "apply(() => shelf.size)",
    "count()",
  ],
  ...["@.owner.size", "@.owner.rows.length", "@.peers.length", "ticks", "log.length", "shelf.visits", "SIZES[@.v]"],
  ...["tick()", "shelf.stamp", "shelf.hooks.note(@.v)", "(shelf.last = @.v)", "bump(@)", "apply(tick)", "checked(@.v)"],
  ...["shelf.trim()", "@.owner.trim()", "shelf.reset()", "flip(alias)", "flip(@.peers)"],
  ...[
    "(counter.next().value as number)",
    "Number(ODD.test(`${@.v}`))",
    "handlers.get('size')!(@)",
    "listeners[0]()",
    "+clock",
    "`${clock}`.length",
  ],
  ...[
    "watched.v",
    "defined.v",
    "gauge.read(shelf)",
    "sizeIn(shelf)",
    "orTick()",
    "tag`${@.v}`",
    "sizeOf.call(null, alias)",
    "sizeOf.bind(null, alias)()",
  ],
  ...[
    "alias.indexOf(@)",
    "Object.keys(alias).length",
    "[...alias].length",
    "Math.max(...alias.map((each) => each.v))",
    "shelf['size']",
  ],
  ...[
    "Object.assign(@, { v: 0 }).v",
    "Reflect.get(shelf, 'size')",
    "({ ...defined }).v",
    "Number(0 in alias) + Number(1 in alias)",
    "JSON.stringify(defined, ['v']).length",
  ],
];
const TEXTS = ["@.name", "NAMES[@.v]", "nameOf(@.v)", "String(@.v)", "@?.name", "(NAMES[@.v] ?? '-')"];

interface Parts {
  readonly list: string;
  test(item: string): string;
  value(item: string): string;
  text(item: string): string;
}

const LOOPS: ((parts: Parts) => string)[] = [
  ({ list, test }) =>
    `for (let i = ${list}.length - 1; i >= 0; i--) { if (${test(`${list}[i]`)}) ${list}.splice(i, 1); }\nconst out = 0;`,
  ({ list, test }) =>
    `for (let i = 0; i < ${list}.length; i++) { if (${test(`${list}[i]`)}) { ${list}.splice(i, 1); i--; } }\nconst out = 0;`,
  ({ list, test }) =>
    `for (let i = 0; i < ${list}.length; i++) { if (${test(`${list}[i]`)}) { ${list}.splice(i, 1); break; } }\nconst out = 0;`,
  ({ list, test, value }) =>
    `const out: number[] = [];\nfor (const row of ${list}) { if (${test("row")}) out.push(${value("row")}); }`,
  ({ list, value }) => `const out: number[] = [];\nfor (let i = 0; i < ${list}.length; i++) out.push(${value(`${list}[i]`)});`,
  ({ list, value }) => `const out: number[] = [];\n${list}.forEach((row) => { out.push(${value("row")}); });`,
  ({ list, test, value }) => `let out = 0;\nfor (const row of ${list}) { if (${test("row")}) out += ${value("row")}; }`,
  ({ list, test }) => `let out = false;\nfor (const row of ${list}) { if (${test("row")}) out = true; }`,
  ({ list, test, value }) =>
    `let out: number | undefined;\nfor (const row of ${list}) { if (${test("row")}) { out = ${value("row")}; break; } }`,
  ({ list, text }) =>
    `let out = "";\nfor (let i = 0; i < ${list}.length; i++) { if (i > 0) out += ","; out += ${text(`${list}[i]`)}; }`,
  ({ list, value }) =>
    `const out: number[] = [];\nfor (let i = 1; i < ${list}.length; i++) out.push(${value(`${list}[i]`)} - ${list}[i - 1].v);`,
  ({ list, value }) =>
    `const out: number[] = [];\nfor (let i = 0; i < ${list}.length; i++) { const next = ${list}[i + 1]?.v ?? 9; out.push(next - ${value(`${list}[i]`)}); }`,
  ({ list, value }) =>
    `const out: number[] = [];\nlet before: Row | undefined;\nfor (const row of ${list}) { if (before) out.push(${value("row")} - before.v); before = row; }`,
  ({ list, text }) =>
    `const out: Row[][] = [];\nlet key: string | undefined;\nfor (const row of ${list}) { const own = ${text("row")}; if (key === undefined || own !== key) out.push([]); out[out.length - 1].push(row); key = own; }`,
  ({ list, value }) =>
    `const out: Row[][] = [];\nfor (const row of ${list}) { const last = out[out.length - 1]; if (last && ${value("last[0]")} === ${value("row")}) last.push(row); else out.push([row]); }`,
  ({ list, value }) =>
    `const out: number[][] = [];\nlet batch: number[] = [];\nfor (const row of ${list}) { batch.push(${value("row")}); if (batch.length === 2) { out.push(batch); batch = []; } }\nif (batch.length > 0) out.push(batch);`,
  ({ list, text }) =>
    `const out: Row[] = [];\nconst seen = new Set<string>();\nfor (const row of ${list}) { const key = ${text("row")}; if (!seen.has(key)) { seen.add(key); out.push(row); } }`,
  ({ list, text, value }) =>
    `const out = new Map<string, number>();\nfor (const row of ${list}) out.set(${text("row")}, ${value("row")});`,
  ({ list, test }) =>
    `const kept: Row[] = [];\nconst rest: Row[] = [];\nfor (const row of ${list}) { if (${test("row")}) kept.push(row); else rest.push(row); }\nconst out = [kept, rest];`,
];

const number = fc.oneof(oneOf(...PLAIN_NUMBERS), oneOf(...TRICKY_NUMBERS));
const about = (template: string) => (item: string) => template.replaceAll("@", item);

export interface Program {
  readonly isStrict: boolean;
  readonly source: string;
}

export const programs: fc.Arbitrary<Program> = fc
  .record({
    isStrict: fc.boolean(),
    filling: fc.oneof({ weight: 2, arbitrary: oneOf(...FILLINGS) }, { weight: 1, arbitrary: oneOf(...GAPPED_FILLINGS) }),
    looseFilling: fc.option(oneOf(...LOOSE_FILLINGS), { freq: 2 }),
    list: oneOf("shelf.rows", "alias", "shelf.view"),
    place: oneOf("beside", "helper"),
    loop: oneOf(...LOOPS),
    tested: number,
    value: number,
    text: fc.oneof(
      oneOf(...TEXTS),
      number.map((each) => `String(${each})`),
    ),
  })
  .map(({ isStrict, filling, looseFilling, list, place, loop, tested, value, text }) => {
    const work = `const count = () => alias.length;
${loop({ list, test: about(`${tested} < 2`), value: about(value), text: about(text) })}
return out;`;
    const source = `${filling.includes(".put(") ? WORLD.replace("/* more */", PUT) : WORLD}
${place === "helper" ? `function work(shelf: Shelf, alias: Row[]) {\n${work}\n}` : ""}
export function run(xs: number[]) {
log.length = ticks = ODD.lastIndex = 0;
const shelf = new Shelf();
const make = (v: number): Row => ({ v, name: ${isStrict ? "`n${v}`" : "v === 1 ? undefined : `n${v}`"}, owner: shelf, get peers() { return shelf.rows; } });
${(!isStrict && looseFilling) || filling}
const alias = shelf.rows;
const result = ${place === "helper" ? "work(shelf, alias)" : `(() => {\n${work}\n})()`};
const plain = (_: string, part: unknown) => part === undefined ? "undefined" : part instanceof Map ? [...part] : Array.isArray(part) ? { ...part, length: part.length } : part;
return JSON.stringify([result, shelf.rows, alias, log, ticks, shelf.visits, ODD.lastIndex], (key, part) => /^(owner|peers)$/.test(key) ? 0 : plain(key, part));
}
`;
    return { isStrict, source };
  });
