import assert from "node:assert/strict";
import { evaluate, gives, TRAP } from "./evaluate";

describe("a change through the program's own memory", () =>
  gives([
    [
      "a stored callback",
      `const hs = [];\nlet n = 0;\nhs.push(() => n++);\nhs.forEach((h) => h());\nhs.push(() => ${TRAP});\n$0n;`,
      "1",
    ],
    [
      "an emitter beside a method of the same name",
      `import { EventEmitter } from "node:events";\nclass P { emit() {} }\nconst e = new EventEmitter(), got = [];\ne.on("w", (w) => got.push(w));\ne.emit("w", 1);\n$0got;`,
      "[ 1 ]",
    ],
    ["a drained generator", `function* g() { yield 1; }\nconst it = g();\nconst all = [...it];\n$0[...it];`, "[]"],
    ["a platform's iterator", `const it = new URLSearchParams("a=1").keys();\nArray.from(it);\n$0[...it];`, "[]"],
    ["what a shown generator reads", `let k = 1;\nfunction* g() { yield k; }\nconst it = g();\nk = 2;\n$0it;`, /\[ 2 \]/],
    ["a view", `const a = new Uint8Array(2);\nconst { buffer: b } = a;\nnew DataView(b).setUint8(0, 7);\n$0a[0];`, "7"],
    ["not a copy of a typed array", `const a = new Uint8Array(2);\nnew Uint8Array(a).fill(${TRAP});\n$0a[0];`, "0"],
    [
      "a Buffer that is imported",
      `import { Buffer } from "node:buffer";\nconst a = Buffer.alloc(1);\nconst n = Buffer.from([7]).copy(a);\n$0a[0];`,
      "7",
    ],
    ["a transfer", `const a = new Uint8Array(2);\nstructuredClone(a, { transfer: [a.buffer] });\n$0a.length;`, "0"],
    ["the receiver of Reflect.set", `const o = { n: 1 };\nconst done = Reflect.set({}, "n", 2, o);\n$0o.n;`, "2"],
    [
      "a revoked proxy",
      `const { proxy, revoke } = Proxy.revocable({ n: 1 }, {});\nfunction read() { try { return proxy.n; } catch { return 2; } }\nrevoke();\n$0read();`,
      "2",
    ],
    ["a setter", `let n = 0;\nconst o = { set x(v) { n = v; } };\no.x = 4;\no.y = ${TRAP};\n$0n;`, "4"],
    ["a proxy", `let n = 0;\nconst { proxy } = Proxy.revocable({}, { get: () => ++n });\nproxy.a;\n$0n;`, "1"],
    ["a conversion", `let n = 0;\nconst o = { toString: () => String(n++) };\no == "";\n({})[o];\n$0n;`, "2"],
    ["a class's own instanceof", `let n = 0;\nclass A { static [Symbol.hasInstance]() { n++; } }\n1 instanceof A;\n$0n;`, "1"],
    [
      "what an inherited instanceof reads",
      `let least = 5;\nclass A { static [Symbol.hasInstance](x) { return x > least; } }\nclass B extends A {}\nleast = 0;\n$03 instanceof B;`,
      "true",
    ],
    [
      "an instanceof that is defined later",
      `class A {}\nObject.defineProperty(A, Symbol.hasInstance, { value: () => true });\n$01 instanceof A;`,
      "true",
    ],
    ["a new prototype", `class A {}\nconst o = {};\nObject.setPrototypeOf(o, A.prototype);\n$0o instanceof A;`, "true"],
    ["a constructor's new prototype", `function A() {}\nconst o = new A();\nA.prototype = {};\n$0o instanceof A;`, "false"],
    ["a pattern that replace resets", `const p = /a/g;\np.test("aa");\n"a".replace(p, "");\n$0p.lastIndex;`, "0"],
    ["a pattern that match resets", `const p = /a/g;\np.lastIndex = 1;\n"a".match(p);\n$0p.test("a");`, "true"],
    [
      "a pattern that a helper resets",
      `const p = new RegExp(/a/g);\nconst cut = (s) => s.replaceAll(p, "");\np.exec("aa");\ncut(JSON.parse('"a"'));\n$0p.exec("aa").index;`,
      "0",
    ],
    [
      "a pattern that is reset in a later round",
      `const p = /a/g;\nfor (const n of [1, 2]) {\n if (n > 1) "a".match(p);\n else p.test("a");\n}\n$0p.lastIndex;`,
      "0",
    ],
    ["where matchAll starts", `const p = /a/g;\np.test("aa");\n$0[..."aa".matchAll(p)].length;`, "1"],
    ["not a pattern that never moved", `const p = /a/g;\nString(${TRAP}).replace(p, "");\n$0"ab".replace(p, "");`, "'b'"],
    [
      "a pattern of the program's own",
      `let n = 0;\nconst p = { [Symbol.split]: () => n++, [Symbol.replace]: () => n++ };\n"a".split(p);\n"a".replace(p, "");\n$0n;`,
      "2",
    ],
    ["a thenable", `let n = 0;\nconst o = { then(go) { go(++n); } };\nawait o;\n$0n;`, "1"],
    ["a part of what was parsed", `const o = JSON.parse('{"a":[]}');\nconst { a } = o;\na.push(1);\n$0o;`, "{ a: [ 1 ] }"],
    ["a method as a callback", `const s = new Set();\n[1].forEach(s.add, s);\n$0s;`, "Set(1) { 1 }"],
    ["Reflect.apply", `const a = [];\nReflect.apply(a.push, a, [1]);\n$0a;`, "[ 1 ]"],
    [
      "a timer that is waited out",
      `let n = 0;\nsetTimeout(() => n++, 1);\nawait new Promise((go) => setTimeout(go, 30));\n$0n;`,
      "1",
    ],
    ["not an async call's second half", `let n = 0;\nasync function f() { n++; await 0; n++; }\nf();\n$0n;`, "1"],
    [
      "a subclass of a stream",
      `import { Writable } from "node:stream";\nlet n = 0;\nclass W extends Writable { _write() { n++; } }\nnew W().write("a");\n$0n;`,
      "1",
    ],
    ["a throw that skips a change", `let n = 0;\ntry { JSON.parse("{"); n = 1; } catch {}\n$0n;`, "0"],
    ["not the other branch", `let n = 0;\nif (process.env.A) n = 1;\nelse {\n $0n;\n}`, "0"],
    ["not another property", `const o = { a: 1, b: [] };\no.b.push(${TRAP});\no.a++;\n$0o.a;`, "2"],
    ["not what an uncalled method uses", `const db = ${TRAP};\nconst o = { a: () => 1, b: () => db };\n$0o.a();`, "1"],
    [
      "set-up further down, through a helper",
      `function f() {\n $0return all;\n}\nconst all = [];\nconst add = (x) => all.push(x);\nadd(1);`,
      "[ 1 ]",
    ],
    [
      "a callback that another file stores",
      `import { on, fire } from "./index";\nlet n = 0;\non(() => n++);\nfire();\n$0n;`,
      "1",
      {
        files: {
          "index.ts": `export * from "./a";`,
          "a.ts": `export * from "./b";`,
          "b.ts": `const hs = []; export const on = (h) => hs.push(h), fire = () => hs.forEach((h) => h());`,
        },
      },
    ],
    [
      "what a package gives back",
      `import { first } from "lodash";\nconst rows = [{ n: 1 }];\nfirst(rows).n++;\n$0rows;`,
      "[ { n: 2 } ]",
      { files: { "node_modules/lodash/index.js": "exports.first = (a) => a[0];" } },
    ],
    [
      "dotenv's own call",
      `import dotenv from "dotenv";\ndotenv.config();\n$0process.env.UNLOOP_PORT;`,
      "'80'",
      { files: { "node_modules/dotenv/index.js": `exports.config = () => { process.env.UNLOOP_PORT = "80"; };` } },
    ],
  ]));

describe("a statement that may reach outside", () => {
  const files = {
    "node_modules/out/index.js": `const act = () => ${TRAP}; module.exports = { send: act, tidy: act, open: () => (act(), {}), app: () => ({ get: act, listen: act }) };`,
  };
  const start = `import * as out from "out"; import fs from "node:fs"; import { EventEmitter } from "node:events";\n`;
  const cases = [
    ["is named if it is handed the value", `const a = [];\nout.send(a);\nconst r = out.tidy({ a });\n$0a;`, [3, 4]],
    ["is named inside a helper", `const a = [];\nconst ship = () => out.tidy(a);\nship();\n$0a;`, [4]],
    ["is named if it may call back", `let n = 0;\nout.app().get("/", () => n++);\nfs.unlink("x", () => n++);\n$0n;`, [3, 4]],
    ["is named if what it returns is changed", `const a = {};\nconst r = out.open(a);\nr.x = 1;\n$0a.x;`, [3, 4]],
    ["is named if it writes what may be read", `fs.writeFileSync("x", "");\n$0fs.existsSync("x");`, [2]],
    ["is named if it may throw", `let ok = true;\ntry {\n out.send();\n} catch { ok = false; }\n$0ok;`, [4]],
    ["is named if it is waited for", `let n = 0;\nsetTimeout(() => n++, 999);\nawait out.send();\n$0n;`, [4]],
    [
      "is named if a listener would act",
      `const e = new EventEmitter();\nlet n = 0;\ne.on("a", () => out.send(n++));\ne.emit("a");\n$0n;`,
      [5],
    ],
    ["is named if it is an eval", `let n = 0;\neval("n++");\n$0n;`, [3]],
    ["is not named if it gets a copy", `const a = [1];\nout.send([...a], a.length, JSON.stringify(a));\n$0a;`, []],
    ["is not named if it only prints", `const a = [1];\nconsole.log("TRAP", a);\nfs.writeFileSync("x", a.join());\n$0a;`, []],
  ] as const;
  for (const [title, source, lines] of cases) {
    it(title, async () => {
      const { status, doubtfulLines } = await evaluate(start + source, { files });
      assert.deepEqual({ status, doubtfulLines }, { status: "value", doubtfulLines: lines });
    });
  }
});
