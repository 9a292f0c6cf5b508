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
);
const number = fc.oneof(
  fc.constantFrom("m", "n", "7", "box.count", "bump()", "size()"),
  list.map((each) => `${each}.length`),
);
const simple = fc
  .tuple(list, list, number, fc.constantFrom("a", "b", "c"), fc.constantFrom("m", "n", "box.count"))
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
    ),
  );
const statement = fc.oneof(
  { weight: 4, arbitrary: simple },
  fc.tuple(number, simple, simple).map(([k, yes, no]) => `if (${k} % 2) { ${yes} } else { ${no} }`),
  fc
    .tuple(simple, number, simple, fc.constantFrom("break", "continue"))
    .map(([first, k, second, jump]) => `for (let i = 0; i < 3; i++) { ${first} if (${k} % 3 === 0) ${jump}; ${second} }`),
);

describe("a slice of a random program", () => {
  it("gives the value that the whole program does", async () => {
    const shown = fc.oneof(list, number, fc.constantFrom("box", "rows", "byKey", "holder"));
    await fc.assert(
      fc.asyncProperty(fc.array(statement, { maxLength: 10 }), shown, async (statements, expression) => {
        const before = `${PRELUDE}${statements.join("\n")}\n`;
        const text = before + expression;
        const sources = new Sources({ textOf: () => text, unitOf: (name) => standaloneUnit(name, text) }, new Caches());
        const { code } = await buildProgram({ path: "/random.js", place: { start: before.length, end: text.length } }, sources);
        let sliced;
        const probe = { watch() {}, value: (value) => void (sliced = inspect(value, { depth: 9 })) };
        await new Function("__unloop", `return (async () => {${code.text}})()`)({ probe, ready() {} });
        assert.equal(sliced, inspect(new Function(`${before} return ${expression}`)(), { depth: 9 }), code.text);
      }),
      { seed: 5, numRuns: Number(process.env.SLICE_RUNS ?? 1000) },
    );
  });
});
