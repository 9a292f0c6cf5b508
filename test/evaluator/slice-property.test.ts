import assert from "node:assert/strict";
import { inspect } from "node:util";
import fc from "fast-check";
import { standaloneUnit } from "../../server/analysis/project/standalone";
import { Caches, Sources } from "../../server/evaluator/modules/sources";
import { buildProgram } from "../../server/evaluator/program/build";

const PRELUDE = `let a = [1], b = [2, 3], c = a;
let m = 1, n = 2;
const box = { list: b, count: 0 };
const rows = [[4], [5]];
const byKey = new Map([[0, []]]);
function add(list, item) { list.push(item); }
function pick(first, second) { return n % 2 ? first : second; }
const bump = () => ++m;
const size = () => a.length + box.count;
class Holder { constructor(list) { this.list = list; } add(item) { this.list.push(item); } }
let holder = new Holder([]);
const gauge = { get next() { return ++n; }, get list() { return c; }, set list(list) { c = list; }, set level(k) { a.push(k); } };
class Tally extends Holder { #sum = 0; get sum() { return this.#sum; } set sum(k) { this.#sum = k; this.add(k); } }
const tally = new Tally([6]);
const handlers = [];
const on = (handler) => { handlers.push(handler); };
const fire = (k) => { for (const handler of handlers) handler(k); };
let hook = () => {};
const events = new (require("node:events"))();
function* walk(list) { for (let i = 0; i < 4; i++) { m++; yield list[i]; } }
let cursor = b.values();
const spy = new Proxy(box, { get(target, key) { n++; return target[key]; }, set(target, key, value) { target[key] = value; m++; return true; } });
const counter = (() => { let count = 0; return { up: () => ++count, now: () => count }; })();
const bytes = new Uint8Array(2), view = new DataView(bytes.buffer);
const label = { toString() { return "x" + m++; } };
const gaps = [1, , 3], maybe = { list: undefined, size: null };
`;

const list = fc.constantFrom(
  "a",
  "b",
  "c",
  "box.list",
  "rows[0]",
  "rows.at(-1)",
  "byKey.get(0)",
  "holder.list",
  "pick(a, b)",
  "[...a]",
  "b.slice()",
  "gauge.list",
  "tally.list",
  "spy.list",
  "gaps",
  "(maybe.list ?? b)",
  "(rows[3] || gaps)",
  "Object.values(box)[0]",
  "[...cursor]",
);
const number = fc.oneof(
  fc.constantFrom("m", "n", "7", "box.count", "bump()", "size()", "gauge.next", "tally.sum", "counter.up()", "counter.now()"),
  fc.constantFrom(
    "(cursor.next().value ?? 0)",
    "bytes[0]",
    "spy.count",
    "`${label}`.length",
    "(maybe.list?.length ?? 9)",
    "gaps[1]",
    "maybe.size",
  ),
  list.map((each) => `${each}.length`),
);
const simple = fc
  .tuple(
    list,
    list,
    number,
    fc.constantFrom("a", "b", "c"),
    fc.constantFrom("m", "n", "box.count", "tally.sum", "spy.count", "maybe.size"),
  )
  .chain(([x, y, k, name, counter]) =>
    fc.constantFrom(
      `${x}.push(${k});`,
      `${x}.reverse();`,
      `${x}.pop();`,
      `${x}[0] = ${k};`,
      `add(${x}, ${k});`,
      `${name} = ${x};`,
      `box.list = ${x};`,
      `rows.push(${x});`,
      `byKey.set(0, ${x});`,
      `holder = new Holder(${x});`,
      `holder.add(${k});`,
      `${counter} += ${k};`,
      `[a, b] = [${x}, ${y}];`,
      `${x}.slice(0, 2).forEach((item) => { ${counter} += item; });`,
      `rows.forEach((row) => row.push(${k}));`,
      `for (const row of rows) row.pop();`,
      `({ list: c } = box);`,
      `{ const { list } = holder; list.push(${k}); }`,
      `Object.assign(box, { list: ${x} });`,
      `gauge.list = ${x};`,
      `gauge.level = ${k};`,
      `tally.list = ${x};`,
      `spy.list = ${x};`,
      `on((k) => ${x}.push(k));`,
      `on(() => { ${counter} += ${k}; });`,
      `on(holder.add.bind(holder));`,
      `fire(${k});`,
      `hook = () => { ${name} = ${x}; };`,
      `hook();`,
      `[1, 2].forEach(hook);`,
      `events.on("list", (list) => list.push(${k}));`,
      `events.once("list", () => { ${counter} += 1; });`,
      `events.emit("list", ${x});`,
      `cursor = ${x}.values();`,
      `cursor = walk(${x});`,
      `{ const [first] = cursor; }`,
      `for (const item of cursor) break;`,
      `${k};`,
      `view.setUint8(0, ${k});`,
      `bytes.subarray(0, 1).fill(${k});`,
      `${x}[4] = ${k};`,
      `delete ${x}[0];`,
      `${x}.length = 1;`,
      `maybe.list ??= ${x};`,
      `maybe.list?.push(${k});`,
      `delete maybe.list;`,
      `Array.prototype.push.call(${x}, ${k});`,
      `try { maybe.list.pop(); ${counter} += 1; } catch { ${x}.pop(); }`,
      `try { maybe.list.length; ${counter} += 1; } catch {}`,
    ),
  );
const statement = fc.oneof(
  { weight: 4, arbitrary: simple },
  fc.tuple(number, simple, simple).map(([k, yes, no]) => `if (${k} % 2) { ${yes} } else { ${no} }`),
  fc
    .tuple(simple, number, simple, fc.constantFrom("break", "continue"))
    .map(([first, k, second, jump]) => `for (let i = 0; i < 3; i++) { ${first} if (${k} % 3 === 0) ${jump}; ${second} }`),
);

// For a long run: SLICE_RUNS=50000 SLICE_SEED=1 npx mocha --timeout 0 test/evaluator/slice-property.test.ts
describe("a slice of a random program", () => {
  it("gives the value that the whole program does", async () => {
    const shown = fc.oneof(list, number, fc.constantFrom("box", "rows", "byKey", "holder", "maybe", "bytes"));
    await fc.assert(
      fc.asyncProperty(fc.array(statement, { maxLength: 12, size: "max" }), shown, async (statements, expression) => {
        const before = `${PRELUDE}${statements.join("\n")}\n`;
        const text = before + expression;
        const sources = new Sources({ textOf: () => text, unitOf: (name) => standaloneUnit(name, text) }, new Caches());
        const { code, doubtfulLines } = await buildProgram(
          { path: "/random.js", place: { start: before.length, end: text.length } },
          sources,
        );
        let sliced;
        const probe = { watch() {}, value: (value) => void (sliced = inspect(value, { depth: 9 })) };
        await new Function("__unloop", "require", `return (async () => {${code.text}})()`)({ probe, ready() {} }, require);
        assert.equal(
          sliced,
          inspect(new Function("require", `${before} return ${expression}`)(require), { depth: 9 }),
          code.text,
        );
        assert.deepEqual(doubtfulLines, []);
      }),
      { seed: Number(process.env.SLICE_SEED ?? 5), numRuns: Number(process.env.SLICE_RUNS ?? 300) },
    );
  });
});
