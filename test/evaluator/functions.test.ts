import assert from "node:assert/strict";
import { evaluate, gives, TRAP } from "./evaluate";

const CART = `class Cart {
  #items = [1, 2];
  static rate = 3;
  constructor(private readonly tax: number) {}
  total(extra: number) {
    ${TRAP};
    AT_METHOD const sum = this.#items.length * this.tax + extra;
    AT_PLAIN return extra * 2;
  }
  static scaled(n: number) {
    AT_STATIC return this.rate * n;
  }
  AT_FIELD doubled = this.#items.map((n) => n * 2);
}`;
const cart = (mark) => CART.replace(`AT_${mark} `, () => "$0").replace(/AT_\w+ /g, "");

describe("evaluating inside a function", () => {
  gives([
    ["arguments in order", `function f(a, b) {\n ${TRAP};\n $0return a - b;\n}\nf(${TRAP});`, "3", { args: ["5", "2"] }],
    [
      "arguments by name, for outer functions too",
      `const f = (a) => (b) => {\n $0return a + b;\n};`,
      "3",
      { args: { a: "1", b: "2" } },
    ],
    [
      "defaults, patterns and rests",
      `const D = 5;\nfunction f({ a }, b = D, ...more) {\n $0return [a, b, more];\n}`,
      "[ 1, 5, [ 3, 4 ] ]",
      { args: ["{a:1}", "undefined", "3", "4"] },
    ],
    ["no question about unneeded parameters", `function f({ a }, b) {\n $0const n = 1 + 1;\n}`, "2"],
    ["an argument that names the file's data", `const data = [4];\nfunction f(xs) {\n $0xs[0];\n}`, "4", { args: ["data"] }],
    [
      "set-up further down, but not the main call",
      `function f() {\n $0return table.size;\n}\nconst table = new Map();\ntable.set(1, 1);\nfunction main() { table.clear(); ${TRAP}; }\nmain();`,
      "1",
    ],
    ["recursion", `function fact(n) {\n if (n < 2) return 1;\n $0return n * fact(n - 1);\n}`, "24", { args: ["4"] }],
    [
      "a function expression's own name",
      `const f = function go(n) {\n $0return n ? go(n - 1) + 1 : 0;\n};`,
      "2",
      { args: ["2"] },
    ],
    ["a guard", `function f(xs) {\n if (!xs) return ${TRAP};\n $0xs.length;\n}`, /^Not reached/, { args: ["null"] }],
    [
      "not a guard that acts",
      `const ship = () => ${TRAP};\nfunction f(xs) {\n if (!ship(xs)) return;\n $0xs.length;\n}`,
      "1",
      { args: ["[1]"] },
    ],
    [
      "a loop that returns",
      `function f(xs) {\n $0for (const x of xs) if (x > 1) return x;\n}`,
      "returned 2",
      { args: ["[1, 2]"] },
    ],
    ["a loop that yields", `function* f(xs) {\n $0for (const x of xs) yield x * 2;\n}`, "yielded [ 2, 4 ]", { args: ["[1, 2]"] }],
    ["an endless generator", `function* f() {\n $0for (let n = 0; ; ) yield n++;\n}`, /^yielded \[ 0, 1, .*99, … \]$/],
    ["await", `async function f(p) {\n const v = await p;\n $0v + 1;\n}`, "2", { args: ["Promise.resolve(1)"] }],
    ["the body of a one-line arrow", `const f = (n) => n $0* 2;`, "8", { args: ["4"] }],
    [
      "a line that defines a function",
      `function f(n) {\n if (n) return 1;\n return 2;\n}`,
      "returned 1",
      { place: { line: 1 }, args: ["1"] },
    ],
    ["that line without arguments", `$0function main() {\n ${TRAP};\n}`, "[Function: main]"],
    ["a callback with arguments of its own", `[1].map((n) => {\n $0return n * 2;\n});`, "10", { args: ["5"] }],
    [
      "a callback in a function",
      `function f(xs) {\n return xs.map((n) => {\n  $0return n * 2;\n });\n}`,
      "2 | 4",
      { args: ["[1, 2]"] },
    ],
    ["a caught error", `try { ${TRAP}; } catch (error) {\n $0error.message;\n}`, "'m'", { args: { error: `new Error("m")` } }],
    ["a method, on a new instance", cart("METHOD"), "21", { args: { "Cart.tax": "10", extra: "1" } }],
    ["fields set on that instance", cart("METHOD"), "5", { args: { "Cart.tax": "10", extra: "1", this: "{ tax: 2 }" } }],
    ["a method that needs no instance", cart("PLAIN"), "8", { args: ["4"] }],
    ["a static method", cart("STATIC"), "6", { args: ["2"] }],
    ["a field", cart("FIELD"), "[ 2, 4 ]", { args: { "Cart.tax": "1" } }],
    ["super", `class A { f() { return 1; } }\nclass B extends A {\n f() {\n  $0return super.f() + 1;\n }\n}`, "2"],
    [
      "a constructor",
      `class A { a = 1; }\nclass B extends A {\n constructor(n) {\n  super();\n  this.a += n;\n  $0this.a;\n  ${TRAP};\n }\n}`,
      "3",
      { args: ["2"] },
    ],
    ["an arrow in a field", `class A {\n k = 2;\n f = (n) => {\n  $0return this.k * n;\n };\n}`, "6", { args: ["3"] }],
    [
      "a loop that changes `this`",
      `class A {\n t = 0;\n f(xs) {\n  $0for (const x of xs) this.t += x;\n }\n}`,
      "this = A { t: 3 }",
      { args: ["[1, 2]"] },
    ],
    ["an object's method", `const o = {\n k: 2,\n f() {\n  $0return this.k;\n },\n};`, "2"],
    ["too many arguments", `function f(xs) {\n $0xs;\n}`, /f takes 1 argument.*\[\[1, 2\]\]/, { args: ["1", "2"] }],
    [
      "an argument that is not an expression",
      `function f(xs) {\n $0xs;\n}`,
      /xs is not a valid expression/,
      { args: ["1); (2"] },
    ],
  ]);

  it("asks only for what is missing", async () => {
    const { questions } = await evaluate(`function f(a: number, b: string, c: boolean, d = 1) {\n $0return [a, b, d];\n}`, {
      args: { a: "1" },
    });
    assert.deepEqual(questions, [{ name: "b", key: "f(b)", owner: "f", isOptional: false, type: "string", sample: `"apple"` }]);
  });

  it("makes samples from types, and they run", async () => {
    const samples = {
      "number[]": "[1, 2, 5]",
      "User[]": `[{ id: 1, role: "admin" }, { id: 2, role: "admin" }, { id: 3, role: "guest" }]`,
      "Map<string, bigint>": `new Map([["a", 1n], ["b", 2n], ["c", 3n]])`,
      "[Date, boolean | null]": `[new Date("2025-03-03T09:00Z"), true]`,
      Tree: "{ value: 4, children: [{ value: 1, children: [] }, { value: 2, children: [] }, { value: 5, children: [] }] }",
      "Record<string, number>": "{ a: 1, b: 2, c: 5 }",
      "(n: number) => User": `() => ({ id: 1, role: "admin" })`,
      Point: "new Point(4)",
      "T[]": `["apple", "pear", "plum"]`,
      "Promise<Level>": "Promise.resolve(5)",
    };
    const types = Object.keys(samples);
    const source = `import type { User } from "./user";
      interface Tree { value: number; children: Tree[] }
      class Point { constructor(readonly x: number, y = 0) {} }
      enum Level { Low = 5, High }
      function f<T extends string>(${types.map((type, index) => `p${index}: ${type}`)}) {
        $0return [${types.map((_, index) => `p${index}`)}].length;
      }`;
    const files = { "user.ts": `export interface User { id: number; role: "admin" | "guest"; note?: string }` };
    const { questions } = await evaluate(source, { files });
    assert.deepEqual(
      questions.map(({ sample }) => sample),
      Object.values(samples),
    );
    assert.equal((await evaluate(source, { files, args: Object.values(samples) })).summary, "10");
  });

  it("makes samples from use where there are no types", async () => {
    const { questions } = await evaluate(
      `function f(xs, text, user, n) {\n $0return [xs.map(String), text.trim(), user.age, n + 1];\n}`,
      { name: "main.js" },
    );
    assert.deepEqual(
      questions.map(({ sample }) => sample),
      ["[1, 2, 5]", `"Hello"`, "{ age: 4 }", "4"],
    );
  });
});
