import assert from "node:assert/strict";
import { evaluate, gives } from "./evaluate";

describe("the values of an evaluation", () => {
  gives([
    [
      "collections and cycles",
      "const o: any = { m: new Map([[1, 2n]]), s: new Set([1]) }; o.o = o; o",
      "<ref *1> { m: Map(1) { 1 => 2n }, s: Set(1) { 1 }, o: [Circular *1] }",
    ],
    ["deep values", "({ a: { b: { c: { d: { e: 1 } } } } })", "{ a: { b: { c: { d: { e: 1 } } } } }"],
    ["getters, which are not run", "({ get a() { throw 1; } })", "{ a: [Getter] }"],
    ["an error as a value", `[new TypeError("x"), 1]`, /^\[ TypeError: x, 1 \]$/],
    ["a promise", "const p = new Promise((resolve) => setTimeout(resolve, 10, 5));", "5"],
    [
      "an array of promises",
      "[1].map(async (n) => { await new Promise((go) => setTimeout(go, 5)); return n; })",
      "[ Promise { 1 } ]",
    ],
    ["a finite stream", "range(0, 3)", "Stream [ 0, 1, 2 ]"],
    ["an endless generator", "(function* () { for (let n = 0; ; ) yield n++; })()", /^Generator \[ 0, 1, .* 99, … \]$/],
    [
      "an endless async generator",
      "(async function* () { for (let n = 0; ; ) yield n++; })()",
      /^AsyncGenerator \[ 0, 1, .* 99, … \]$/,
    ],
    [
      "an async source that stalls",
      "(async function* () { yield 1; await new Promise(() => {}); })()",
      "AsyncGenerator [ 1, … ]",
      { limits: { timeoutMs: 2500 } },
    ],
    ["a rejection", `await Promise.reject(new RangeError("no"))`, "RangeError: no"],
    ["an error class with no name", `class Refused extends Error {}\nthrow new Refused("no")`, "Refused: no"],
    ["a thrown value", "throw { code: 1 }", "Uncaught { code: 1 }"],
    ["a throw in a timer", `await new Promise(() => setTimeout(() => { throw new Error("late"); }))`, "Error: late"],
    ["a promise that never settles", "await new Promise(() => {})", /never settles/],
    ["a stack overflow", "const f = () => f(); f()", /^RangeError: Maximum call stack/],
    ["process.exit", "process.exit(3)", /exited with code 3/],
    ["an endless loop", "for (;;);", /time limit of 200 ms/, { limits: { timeoutMs: 200 } }],
  ]);

  it("holds the full value beside a short summary", async () => {
    const { summary, text } = await evaluate("Array.from({ length: 5000 }, (_, n) => n)");
    assert.ok(summary.length <= 500);
    assert.deepEqual(JSON.parse(text), [...Array(5000).keys()]);
  });

  it("prints a graph with very many paths", async () => {
    const { status } = await evaluate("let a: unknown = 1; for (let i = 0; i < 60; i++) a = [a, a]; a");
    assert.equal(status, "value");
  });

  it("keeps console output, with stack traces at their true lines", async () => {
    const { output } = await evaluate(`type T = 1;\n\nconsole.log("a");\nconsole.error(new Error("b"));\n1`);
    assert.match(output, /^a\nError: b\n +at .*main\.ts:4\n$/);
  });
});
