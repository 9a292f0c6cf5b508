import assert from "node:assert/strict";
import { describeEnd } from "../../server/evaluator/describe";
import { evaluate, TRAP } from "./evaluate";

async function traced(source, options = {}) {
  const answer = await evaluate(source, { trace: true, ...options });
  assert.ok(answer.table, JSON.stringify(answer));
  return answer;
}

const textOf = ({ full }) => full.join("").replace(/[\s']/g, "");

/** Each round as its values, with "*" before what changed, then how it ended. */
function rowsOf({ columns, rounds }, names = columns) {
  return rounds.map((round) => {
    const shown = names.filter((name) => Object.hasOwn(round.cells, name));
    const values = shown.map((name) => `${round.changed.includes(name) ? "*" : ""}${name}=${textOf(round.cells[name])}`);
    return [...values, ...(round.effects ?? []), describeEnd(round)].join(" ").trim();
  });
}

describe("a table of rounds", () => {
  const cases = [
    ["for", "let sum = 0;\n$0for (let i = 1; i < 3; i++) sum += i", ["i=1 *sum=1", "i=2 *sum=3"]],
    ["for with var, as the body leaves it", "var i;\n$0for (i = 0; i < 4; i++) i++;", ["*i=1", "*i=3"]],
    ["for…of with a pattern", "for (const [k, { n }] of new Map([['a', { n: 1 }]])) {}", ["k=a n=1"]],
    ["for…in", "for (const key in { a: 1, b: 2 });", ["key=a", "key=b"]],
    ["while, whose test takes the item", "const q = [1, 2]; let x;\n$0while ((x = q.pop())) {}", ["*x=2 *q=[1]", "*x=1 *q=[]"]],
    ["do…while", "let n = 0;\n$0do n++; while (n < 2)", ["*n=1", "*n=2"]],
    [
      "for await, with await in the body",
      "let sum = 0; async function* two() { yield 1; yield 2; }\n$0for await (const n of two()) sum += await Promise.resolve(n);",
      ["n=1 *sum=1", "n=2 *sum=3"],
    ],
    [
      "forEach",
      "const out = [];\n$0[1, 2].forEach(function (n, i) { if (i) return; out.push(n); });",
      ["n=1 i=0 *out=[1]", "n=2 i=1 out=[1] return"],
    ],
    [
      "forEach with an async callback, to the end",
      "let sum = 0;\n$0[30, 1].forEach(async (ms) => { await new Promise((go) => setTimeout(go, ms)); sum += ms; });",
      ["ms=30 *sum=31", "ms=1 *sum=1"],
    ],
    [
      "a callback given by name, and what it changes",
      "let sum = 0; const rate = 2; const add = (n) => (sum += n * rate);\n$0[1, 2].forEach(add);",
      ["(item)=1 *sum=2", "(item)=2 *sum=6"],
    ],
    ["reduce", "const total = [1, 2].reduce((sum, n) => sum + n, 10);", ["sum=10 n=1 ⇒ 11", "sum=11 n=2 ⇒ 13"]],
    [
      "reduce into an object",
      "['a', 'a'].reduce((by, k) => { by[k] = (by[k] ?? 0) + 1; return by; }, {})",
      ["*by={a:1} k=a ⇒ { a: 1 }", "*by={a:2} k=a ⇒ { a: 2 }"],
    ],
    ["a utility's loop", "const _ = { each: (xs, f) => xs.forEach(f) };\n$0_.each([7], (n) => n);", ["n=7"]],
    ["a lazy stream's callback", "stream([1, 2]).map((n) => { return -n; })", ["n=1 ⇒ -1", "n=2 ⇒ -2"]],
    [
      "continue and break, but not a switch's",
      "for (const n of [1, 2, 3, 4]) { switch (n) { case 1: break; case 2: continue; } if (n === 3) break }",
      ["n=1", "n=2 continue", "n=3 break"],
    ],
    ["return", "function f() {\n$0for (const n of [1, 2, 3]) if (n > 1) return [n];\n}", ["n=1", "n=2 return [ 2 ]"]],
    ["a throw that is caught in the round", "for (const n of [1]) try { throw n } catch { }", ["n=1"]],
    ["a throw", "for (const n of [1]) throw new RangeError('no');", ["n=1 throw RangeError: no"]],
    [
      "yields and output",
      "function* f() {\n$0for (const n of [1]) { yield n; console.log('hi', n); }\n}",
      ["n=1 yield 1 prints hi 1"],
    ],
    [
      "variables of the body, once declared",
      "for (const n of [1, 2]) { if (n < 2) continue\n const m = n * 2\n }",
      ["n=1 continue", "n=2 m=4"],
    ],
    [
      "a change at any depth, and through another name",
      "const a = { b: [new Map([[1, new Set()]])] };\n$0for (const n of [1, 1]) { const set = a.b[0].get(1); set.add(n); }",
      ["n=1 *a={b:[Map(1){1=>Set(1){1}}]} *set=Set(1){1}", "n=1 a={b:[Map(1){1=>Set(1){1}}]} set=Set(1){1}"],
    ],
    ["an equal copy, which is no change", "let a = [1];\n$0for (const n of [1]) a = [...a];", ["n=1 a=[1]"]],
    ["a date that moves", "const d = new Date(0);\n$0for (const n of [1]) d.setTime(n);", ["n=1 *d=1970-01-01T00:00:00.001Z"]],
    [
      "fields of this",
      "class A { #n = 0; xs = [5]; m() {} f() {\n$0for (const x of this.xs) { this.#n += x; this.m(); }\n} }",
      ["x=5 *this.#n=5 this.xs=[5]"],
    ],
    ["a variable called __proto__", "for (const __proto__ of [1]);", ["__proto__=1"]],
    [
      "an inner loop by itself, each time it is entered",
      "for (const row of [[1], [2]])\n$0  for (const n of row);",
      ["n=1 row=[1]", "n=2 row=[2]"],
    ],
    ["the loop around the cursor", `${TRAP};\nfor (const n of [[1]]) {\n  const m = n.at(0);$0\n}`, ["n=[1] m=1"]],
    ["the loop, although its source is a chain", "$0for (const n of [1, 2].filter((m) => m > 1)) {}", ["n=2"]],
    ["the loop of the function at the cursor", "$0function f() {\n  for (const n of [1]);\n}", ["n=1"]],
    ["what is selected above the loop too", "let n = 0;\n«console.log(n++);\nwhile (n < 2) n++;»", ["*n=2"]],
  ];
  for (const [title, source, rows] of cases) it(title, async () => assert.deepEqual(rowsOf((await traced(source)).table), rows));

  it("leaves a chain to the pipeline's trace, also in a loop", async () => {
    const chains = [
      "[1].map((n) => n)",
      "[1].filter((n) => n).reduce((a, b) => a + b)",
      "for (const xs of [[1]]) {\n$0xs.map((n) => n);\n}",
    ];
    for (const source of chains) assert.ok((await evaluate(source, { trace: true })).trace, source);
    assert.ok((await evaluate("[1].forEach((n) => n)", { trace: "pipeline" })).trace);
    assert.ok((await evaluate("for (const n of [1]);", { trace: "pipeline" })).table);
  });

  it("gives the lines that ran, and inner loops with their jumps", async () => {
    const { table } = await traced(`$0rows: for (const row of [[1, 0, 9], [2]]) {
      for (const n of row) {
        if (n === 0)
          continue rows;
      }
      row.forEach((n) => n);
    }`);
    assert.deepEqual(rowsOf(table), ["row=[1,0,9] continue rows", "row=[2]"]);
    assert.deepEqual(
      table.rounds.map(({ lines }) => lines),
      [
        [2, 3, 4],
        [2, 3, 6],
      ],
    );
    assert.deepEqual(
      table.rounds.map(({ inner }) => inner.map((loop) => [loop.line, ...rowsOf(loop, ["n"])])),
      [
        [[2, "n=1", "n=0 continue rows"]],
        [
          [2, "n=2"],
          [6, "n=2"],
        ],
      ],
    );
  });

  it("marks the part that changed, and keeps it in view where room is short", async () => {
    const { table } = await traced(`const rows = Array.from({ length: 500 }, (_, id) => ({ id, tags: [] }));
      $0for (const id of [300]) rows[id].tags.push("new");`);
    for (const pieces of Object.values<string[]>(table.rounds[0].cells.rows))
      assert.deepEqual(
        pieces.filter((_, at) => at % 2),
        ["'new'"],
      );
    assert.ok(table.rounds[0].cells.rows.brief.join("").length <= 48);
  });

  it("sees a change at the far end of a long list with back links", async () => {
    const { table } = await traced(`const head = {}; let end = head;
      for (let n = 0; n < 20_000; n++) end = end.next = { back: end };
      $0for (const n of [0, 1]) if (head && n) end.n = n;`);
    assert.deepEqual(
      table.rounds.map(({ changed }) => changed.includes("head")),
      [false, true],
    );
  });

  it("runs no getter, trap, iterator or custom printer", async () => {
    const { table, status } = await traced(`const trap = () => ${TRAP};
      class Sly extends Map { get size() { trap() } [Symbol.iterator]() { trap() } get [Symbol.toStringTag]() { trap() } static get name() { trap() } }
      const sly = {
        get a() { trap() }, toString: trap, toJSON: trap, then: trap, [Symbol.for("nodejs.util.inspect.custom")]: trap,
        list: Object.defineProperty([], 0, { get: trap }), map: new Sly(),
        proxy: new Proxy([], new Proxy({}, { get: trap })), child: Object.create(new Proxy({}, new Proxy({}, { get: trap }))),
        error: Object.defineProperty(new Error(), "message", { get: trap }),
      };
      const rest = [1, 2].values(); const seen = [];
      $0for (const { proxy } of [sly, sly]) seen.push(rest.next().value);`);
    assert.deepEqual(
      [status, ...rowsOf(table, ["proxy", "seen", "rest"])],
      ["value", "proxy=[Proxy] *seen=[1] rest=[ArrayIterator]", "proxy=[Proxy] *seen=[1,2] rest=[ArrayIterator]"],
    );
  });

  it("leaves the order of effects, closures and the closing of an iterator as they are", async () => {
    const source = `const log = (text) => (console.log(text), text); const later = [];
      function* source() { try { yield log(1); yield log(2); } finally { log("closed"); } }
      $0a: for (let i = log(0); log(i) < log(2); log(i++)) {
        later.push(() => i); Promise.resolve().then(() => log("tick" + i));
        for (const n of source()) { try { if (i) continue a; await n; } finally { log(later.map((f) => f())); } }
      }`;
    assert.equal((await traced(source)).output, (await evaluate(source)).output);
  });

  const long = [
    ["a counter", "for (let n = 1; n <= 200_000; n++) out.push(n);", 20],
    ["a list", "for (const n of Array.from({ length: 200_000 }, (_, i) => i + 1)) out.push(n);", 20],
    ["a callback", "Array.from({ length: 200_000 }, (_, i) => i + 1).forEach((n) => out.push(n));", 20],
    ["a loop whose end cannot be foreseen", "for (var n = 1; ; n++) if (out.push(n) === 200_000) break;", 1],
  ];
  for (const [title, loop, most] of long) {
    it(`keeps the first and last rounds of ${title}`, async () => {
      const { total, rounds } = (await traced(`const out = [];\n$0${loop}`)).table;
      const last = rounds.at(-1);
      assert.deepEqual(
        [total, rounds[99].round, last.round, textOf(last.cells.n), last.changed],
        [200_000, 100, 200_000, "200000", ["out"]],
      );
      assert.ok(rounds.length <= 120 && (most === 1 || rounds.at(-2).round === 199_999));
    });
  }

  const stops = [
    ["the time limit", "for (let n = 1; ; n++);", { timeoutMs: 1500 }, /time limit/],
    [
      "a round that never ends",
      "const spin = () => { for (;;); };\n$0for (let n = 1; ; n++) if (n > 2) spin();",
      { timeoutMs: 1500 },
      /time limit/,
    ],
    ["an exit", "for (let n = 1; ; n++) if (n > 2) process.exit(3);", {}, /code 3/],
    ["the output limit", "for (let n = 1; ; n++) if (n > 2) console.log('x'.repeat(999));", { outputKb: 4 }, /output limit/],
  ];
  for (const [title, source, limits, message] of stops) {
    it(`keeps the rounds before ${title}`, async () => {
      const { status, summary, table } = await traced(source, { limits });
      assert.deepEqual([status, ...rowsOf(table).slice(0, 2)], ["stopped", "n=1", "n=2"]);
      assert.match(summary, message);
    });
  }

  it("keeps the table within the output limit", async () => {
    const { table } = await traced(
      `for (let i = 0; i < 60; i++) for (let j = 0; j < 60; j++) { const text = "x".repeat(300); }`,
      { limits: { outputKb: 64 } },
    );
    assert.ok(JSON.stringify(table).length < 80 * 1024);
    assert.deepEqual([table.total, table.rounds.at(-1).round, table.rounds[0].inner[0].total], [60, 60, 60]);
  });

  it("stops an endless generator", async () => {
    assert.match((await traced("function* f() {\n$0for (let n = 0; ; n++) yield n;\n}")).summary, /^100 rounds, and stopped/);
  });
});

describe("a table of rounds, with a sample", () => {
  const sampled = (source, options = {}) => traced(source, { sample: true, ...options });

  it("uses the file's own data where there is some", async () => {
    const { table, inputs } = await sampled(`import { xs } from "./data";\n$0for (const x of xs);`, {
      files: { "data.ts": "export const xs = [41];" },
    });
    assert.deepEqual([rowsOf(table), inputs], [["x=41 xs=[41]"], []]);
  });

  it("stands in for a package that is not installed, and lists the calls", async () => {
    const { table, status } = await sampled(`import { db } from "absent";
      export async function f() { const users = await db.all();\n$0for (const user of users) await db.save(user.id); }`);
    assert.equal(status, "value");
    assert.ok(table.total > 1 && table.rounds.every(({ effects }) => /^db\.save\(.+\)$/.test(effects.join())));
  });

  it("takes an edited sample by its keys, and makes up the rest", async () => {
    const source = `function f(xs: number[], step: number) { let sum = 0;\n$0for (const x of xs) sum += x * step; }`;
    const { key } = (await sampled(source)).inputs.find(({ name }) => name === "xs");
    const { table, inputs } = await sampled(source, { args: { [key]: "[41]" } });
    assert.deepEqual(
      [rowsOf(table, ["x"]), inputs.filter(({ isMadeUp }) => isMadeUp).map(({ name }) => name)],
      [["x=41"], ["step"]],
    );
  });

  it("follows a jump to a loop that was cut away", async () => {
    const { table } = await sampled(
      `function f(rows) { all: for (const row of rows)\n$0for (const n of row) if (n > 1) continue all; }`,
      { args: { row: "[1, 2, 3]" } },
    );
    assert.deepEqual(rowsOf(table, ["n"]), ["n=1", "n=2 continue all"]);
  });

  it("shows JSX without a framework", async () => {
    const { table } = await sampled(`const List = ({ xs }) => <>{xs.map((x) => {\n$0return <li key={x}><>a</></li>; })}</>;`, {
      name: "a.jsx",
      args: { xs: "[1]" },
    });
    assert.equal(table.rounds[0].detail, "<li> { key: 1, children: <> { children: 'a' } }");
  });

  it("makes up the arguments of a line that is no loop", async () => {
    const { status, inputs } = await evaluate("function f(xs: number[]) {\n$0return xs.length;\n}", { sample: true });
    assert.deepEqual([status, inputs.map(({ name }) => name)], ["value", ["xs"]]);
  });
});
