import assert from "node:assert/strict";
import { evaluate, gives, TRAP } from "./evaluate";

describe("slicing", () => {
  it("says which lines ran", async () => {
    const { lines, summary } = await evaluate(`const a = [1];\nconst b = ${TRAP};\na.push(2);\n\n$0a.length;\na.push(3);`);
    assert.deepEqual({ lines, summary }, { lines: [1, 3, 5], summary: "2" });
  });

  it("counts only the lines of a function that ran", async () => {
    assert.deepEqual((await evaluate(`function f(a) {\n ${TRAP};\n $0a;\n return;\n}`, { args: ["1"] })).lines, [1, 3]);
  });

  it("leaves out a request to the outside, and says so", async () => {
    const files = {
      "node_modules/db/index.js": `exports.Client = class { async connect() { this.up = true; } async wipe() { ${TRAP}; } }; exports.remove = () => ${TRAP};`,
    };
    const source = `import { Client, remove } from "db";\nconst db = new Client();\nawait db.connect();\nawait db.wipe();\nremove(db);\n$0db.up;`;
    const { lines, doubtfulLines, summary } = await evaluate(source, { files });
    assert.deepEqual({ lines, doubtfulLines, summary }, { lines: [1, 2, 3, 6], doubtfulLines: [4, 5], summary: "true" });
  });

  describe("declarations", () =>
    gives([
      ["a hoisted function", `$0double(4);\nfunction double(n) { return n * 2; }\n${TRAP};`, "8"],
      ["overloads", `function f(a: 1): 1;\nfunction f(a: number) { return a; }\n$0f(1);`, "1"],
      ["one declarator of several", `const a = 1, b = ${TRAP}, c = a + 1;\n$0c;`, "2"],
      [
        "destructuring",
        `const { a, b: [c = 5] } = { a: 1, b: [] };\n$0const { x, ...rest } = { x: a + c, y: 2 };`,
        "x = 6, rest = { y: 2 }",
      ],
      ["a var in a block", `if (1) { var v = 3; ${TRAP}; }\n$0v;`, "3"],
      ["a shadowed name", `const x = ${TRAP};\n{\n const x = 2;\n $0x + 1;\n}`, "3"],
      ["a property named like a variable", `const a = ${TRAP};\nconst o = { a: 1 };\n$0o.a;`, "1"],
      ["a variable used only as a type", `const a = ${TRAP};\n$0const b: typeof a | 1 = 1;`, "1"],
      [
        "classes, enums and namespaces",
        `enum E { A = 2 }\nnamespace N { export const k = 3; }\nclass B { n = E.A; }\nclass C extends B {}\n$0new C().n * N.k;`,
        "6",
      ],
      ["a name that the library also has", `const range = 7;\n$0range;`, "7"],
      ["code without semicolons", `const a = 1\nconst b = ${TRAP}\n;[a].length\n$0;[a, 2].join()`.replace("$0;", ";$0"), "'1,2'"],
      ["a half-typed line elsewhere", `const a = 2;\n$0a * 2;\nconst b = (`, "4"],
      ["a syntax error in what is needed", `const a = [1, 2;\n$0a;`, /^Line 1 has a syntax error/],
    ]));

  describe("changes", () =>
    gives([
      ["assignment and counting", `let n = 1;\nn += 2;\nn++;\n[n] = [n * 2];\n$0n;\nn = 0;`, "8"],
      ["a change after the value was read", `const a = [1];\nconst n = a.length;\na.push(${TRAP});\n$0n;`, "1"],
      [
        "only the needed part of a loop",
        `let t = 0;\nfor (const n of [1, 2, 3, 4]) {\n if (n === 2) continue;\n if (n > 3) break;\n t += n;\n ${TRAP};\n}\n$0t;`,
        "4",
      ],
      [
        "a label",
        `let t = 0;\nouter: for (const a of [1, 2]) for (const b of [1, 2]) { if (b > a) continue outer; t++; }\n$0t;`,
        "3",
      ],
      ["a while loop's own state", `const q = [1, 2, 3];\nlet n = 0;\ndo { n++; q.pop(); } while (q.length);\n$0n;`, "3"],
      ["a switch", `let s = "";\nswitch (1) { case 1: s += "a"; case 2: ${TRAP}; break; default: s += "z"; }\n$0s;`, "'a'"],
      ["a catch", `let ok = true;\ntry { JSON.parse("{"); } catch { ok = false; ${TRAP}; }\n$0ok;`, "false"],
      ["an alias", `const a = [1];\nconst b = a;\nb.push(2);\n$0a;`, "[ 1, 2 ]"],
      ["the original of an alias", `const a = [1];\nconst box = { a };\na.push(2);\n$0box;`, "{ a: [ 1, 2 ] }"],
      ["an item stored earlier", `const all = [];\nconst one = [];\nall.push(one);\none.push(1);\n$0all;`, "[ [ 1 ] ]"],
      [
        "a part",
        `const m = new Map([["k", []]]);\nconst { length } = [];\nm.get("k").push(length);\n$0m;`,
        "Map(1) { 'k' => [ 0 ] }",
      ],
      ["not a copy", `const a = [2, 1];\nconst b = [...a];\nb.push(${TRAP});\na.slice().sort(() => ${TRAP});\n$0a;`, "[ 2, 1 ]"],
      [
        "the items of a copy",
        `const a = [{ n: 1 }];\na.filter(Boolean)[0].n++;\nfor (const x of a) x.n++;\na.forEach((x) => x.n++);\n$0a;`,
        "[ { n: 4 } ]",
      ],
      ["a cursor into a structure", `const head = {};\nlet at;\nat = head;\nat.next = {};\n$0head;`, "{ next: {} }"],
      [
        "a function that changes its argument",
        `const fill = (xs) => add(xs);\nfunction add(ys) { ys.push(1); }\nconst a = [];\nfill(a);\n$0a;`,
        "[ 1 ]",
      ],
      [
        "not one that only reads it",
        `function report(xs) { const g = {}; for (const x of xs) (g[x.k] ??= []).push(x); ${TRAP}; }\nconst a = [{}];\nreport(a);\n$0a;`,
        "[ {} ]",
      ],
      [
        "a function that changes an outer variable",
        `let n = 0;\nfunction bump() { n++; }\nconst unused = () => n--;\nbump();\n[1, 2].forEach(bump);\n$0n;`,
        "3",
      ],
      [
        "a named callback that changes items",
        `const a = [{ n: 1 }];\nfunction touch(x) { x.n++; }\na.forEach(touch);\n$0a;`,
        "[ { n: 2 } ]",
      ],
      ["what a function returns", `const c = {};\nconst config = () => c;\nconfig().x = 1;\n$0c;`, "{ x: 1 }"],
      [
        "a closure's state",
        `function make() { let n = 0; return { inc: () => ++n, get: () => n }; }\nconst { inc, get } = make();\ninc();\n$0get();`,
        "1",
      ],
      ["a function that reads later state", `let k = 1;\nconst f = () => k;\nk = 2;\n$0f();`, "2"],
      [
        "methods that change `this`, and no others",
        `class C { xs = []; add(x) { this.put(x); return this; } put(x) { this.xs.push(x); } dump() { ${TRAP}; } }\nconst c = new C();\nc.add(1).add(2);\nc.dump();\n$0c;`,
        "C { xs: [ 1, 2 ] }",
      ],
      [
        "methods on a prototype",
        `function S() { this.xs = []; }\nS.prototype.put = function (x) { this.xs.push(x); };\nS.prototype.dump = function () { ${TRAP}; };\nconst s = new S();\ns.put(1);\ns.dump();\n$0s.xs;`,
        "[ 1 ]",
      ],
      [
        "the methods that a factory makes",
        `function make() { const xs = []; return { put: (x) => xs.push(x), dump() { ${TRAP}; }, all: () => xs }; }\nconst s = make();\ns.put(1);\ns.dump();\n$0s.all();`,
        "[ 1 ]",
      ],
      ["a constructor that counts", `class C { static n = 0; constructor() { C.n++; } }\nnew C();\n$0C.n;`, "1"],
      [
        "Object.assign and delete",
        `const o = { a: 1 };\nObject.assign(o, { b: 2 });\ndelete o.a;\nconsole.log("TRAP", o);\n$0o;`,
        "{ b: 2 }",
      ],
      ["the library's removal", `const a = [1, 2];\nremoveIf(a, (n) => n > 1);\n$0a;`, "[ 1 ]"],
      ["a borrowed method", `const a = [];\nArray.prototype.push.apply(a, [1]);\n$0a;`, "[ 1 ]"],
      ["an iterator's position", `const it = [1, 2].values();\nit.next();\n$0it.next().value;`, "2"],
      [
        "listeners",
        `import { EventEmitter } from "node:events";\nconst e = new EventEmitter();\nlet n = 0;\ne.on("x", (k) => (n += k));\ne.emit("x", 2);\n$0n;`,
        "2",
      ],
      [
        "a promise that is awaited later",
        `let n = 0;\nconst p = new Promise((go) => setTimeout(() => go((n = 9)), 20));\nawait Promise.all([p]);\n$0n;`,
        "9",
      ],
      [
        "what a lazy callback reads",
        `let k = 1;\nconst s = range(1, 3);\nconst t = s.map((n) => n * k);\nk = 2;\n$0t.sum();`,
        "6",
      ],
      ["not what an eager one read", `let k = 1;\nconst t = [1].map((n) => n * k);\nk = ${TRAP};\n$0t;`, "[ 1 ]"],
      ["what a returned closure reads", `let k = 1;\nconst make = () => () => k;\nconst get = make();\nk = 2;\n$0get();`, "2"],
      ["one export among others", `exports.a = 1;\nexports.length = ${TRAP};\n$0[exports.a].length;`, "1", { name: "main.cjs" }],
      ["not a timer or a test", `let n = 0;\nsetTimeout(() => n++, ${TRAP});\nit("x", () => { n++; });\n$0n;`, "0"],
      [
        "globals, prototypes and the environment",
        `globalThis.k = 2;\nglobalThis.other = ${TRAP};\nArray.prototype.top = function () { return this.at(-1); };\nprocess.env.V = "3";\n$0[k].top() * process.env.V;`,
        "6",
      ],
      [
        "a lazy stream's source",
        `const a = [1];\nconst s = stream(a).map((n) => n * 2);\na.push(2);\n$0s.toArray();`,
        "[ 2, 4 ]",
      ],
      [
        "not other calls on a built-in module",
        `import util from "node:util";\nutil.inspect(${TRAP});\n$0util.format("%d", 1);`,
        "'1'",
      ],
    ]));

  describe("the target", () =>
    gives([
      ["a selected expression", `const a = 2;\nconsole.log("TRAP", «a * 3» + 1);`, "6"],
      ["a selected name", `const { «a», b } = { a: 1, b: 2 };`, "1"],
      ["a selected property", `const o = { n: 5 };\nconsole.log("TRAP", o.«n»);`, "5"],
      ["selected statements", `const a = 1;\n«const b = a + 1;\nconst c = b * 2;\nc + 1;»\n${TRAP};`, "5"],
      ["a cursor inside a one-line callback", `const a = [1, 2].map((n) => n $0* 2);`, "[ 2, 4 ]"],
      ["a cursor after the line's comment", `const a = 1 + 1; // two$0`, "2"],
      ["a step of a chain", `const a = [1, 2, 3]\n  .filter((n) => n > 1)$0\n  .map(() => ${TRAP});`, "[ 2, 3 ]"],
      ["a line of a long literal", `const o = {\n $0a: 1,\n};`, "{ a: 1 }"],
      ["an assignment", `let n = 1;\n$0n += 2;`, "n = 3"],
      ["a call that changes something", `const a = [1];\n$0a.push(5);`, "2, a = [ 1, 5 ]"],
      ["the test of an if", `const n = 3;\n$0if (n > 2) {\n ${TRAP};\n}`, "true"],
      ["a selected if", `let n = 3;\n«if (n > 2) {\n n = 0;\n}»`, "n = 0"],
      [
        "a loop",
        `let t = 0, same = 1;\nconst seen = [];\n$0for (let i = 0; i < 3; i++) {\n let k = i; k++; t += k; seen.push(i); same = 1;\n}`,
        "t = 6, seen = [ 0, 1, 2 ]",
      ],
      ["a forEach", `let t = 0;\n$0[1, 2].forEach((n) => { t += n; });`, "t = 3"],
      [
        "a loop that changes through a call",
        `const log = [];\nconst note = (x) => log.push(x);\n$0for (const n of [1]) note(n);`,
        "log = [ 1 ]",
      ],
      ["an import for its effects", `$0import "node:os";`, "no variable changed"],
      ["a type", `$0interface A { a: 1 }`, /only a type/],
      ["a blank line", `const a = 1;\n$0\n`, /no code to evaluate on line 2/],
    ]));

  describe("nested code", () =>
    gives([
      [
        "each round of a loop",
        `let t = 0;\nfor (const n of [1, 2, 3]) {\n $0const next = t + n;\n t = next;\n ${TRAP};\n}`,
        "1 | 3 | 6",
      ],
      [
        "a condition in a loop",
        `for (const n of [1, 2, 3, 4]) {\n if (n === 4) break;\n if (n % 2) {\n  $0n * 10;\n }\n}`,
        "10 | 30",
      ],
      ["a loop's own variable", `for (let «i» = 0; i < 2; i++) ${TRAP};`, "0 | 1"],
      ["an endless loop's first rounds", `let n = 0;\nwhile (true) {\n $0n++;\n}`, /^n = 1 \| n = 2 \| /],
      ["each item of a callback", `const k = 2;\n[1, 2].forEach((n, i) => {\n $0const y = n * k + i;\n ${TRAP};\n});`, "2 | 5"],
      ["a part of a one-line callback", `const a = [1, 2].map((n) => «n + 1» + ${TRAP});`, "2 | 3"],
      ["a branch whose test has no bearing", `if (process.env.NEVER_SET) {\n $0const a = 1 + 1;\n}`, "2"],
      ["a branch that its own values rule out", `const user = null;\nif (user) {\n $0user.name;\n}`, /^Not reached/],
      ["a try block, whose catch hides nothing", `try {\n $0JSON.parse("{");\n} catch { ${TRAP}; }`, /^SyntaxError/],
      ["a case", `const k = 2;\nswitch (k) {\n case 1: ${TRAP}; break;\n case 2:\n  $0k * 2;\n}`, "4"],
      ["a namespace", `namespace N {\n export const a = 2;\n ${TRAP};\n $0export const b = a * 2;\n}`, "4"],
      ["a test case", `describe("x", () => {\n const a = 2;\n it("y", async () => {\n  $0const b = a + 1;\n });\n});`, "3"],
    ]));
});
