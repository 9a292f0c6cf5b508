import assert from "node:assert/strict";
import { ts } from "ts-morph";
import { methodsBeside } from "../../server/analysis/effects/members";
import { onePiece } from "../../server/analysis/effects/sight";
import { callsTo, isGuessed, Study } from "../../server/analysis/effects/study";
import { loopsOf } from "../../server/analysis/file-index";
import { standaloneUnit } from "../../server/analysis/project/standalone";
import { findAll } from "../../server/analysis/syntax";

/** A study of the last `for…of` in main.js, or in main.ts. */
function studyOf(files: Record<string, string>) {
  const units = new Map();
  for (const [name, text] of Object.entries(files))
    units.set(`./${name.replace(/\.\w+$/, "")}`, { ...standaloneUnit(`/${name}`, text), imported: (other) => units.get(other) });
  const unit = units.get("./main");
  loopsOf(unit.file);
  const loop = findAll(unit.file, ts.isForOfStatement).at(-1)!;
  const study = new Study(unit);
  return { study, loop, lists: study.valuesOf(loop.expression), effects: study.effectsOf(loop.statement) };
}

const textOf = (node: ts.Node) => node.getText().replace(/\s+/g, " ");

describe("the effects of a loop's body", () => {
  it("keeps what one pass saw when the next runs out of steps", () => {
    const text = `let n = 0; const count = () => n++; function f(xs) { for (const x of xs) { ${"x.a.b;".repeat(20)} count(); } }`;
    const unit = standaloneUnit("/main.js", text);
    const [loop] = loopsOf(unit.file);
    const seesWrite = Array.from({ length: 60 }, (_, fuel) =>
      new Study(unit, onePiece(fuel * 8)).effectsOf(loop!).some(({ kind, of }) => kind === "write" && of.binding?.name === "n"),
    );
    assert.ok(seesWrite.includes(true));
    assert.ok(seesWrite.slice(seesWrite.indexOf(true)).every(Boolean));
  });

  const splices: [string, Record<string, string>, boolean?][] = [
    [
      "a helper's parameter",
      { "main.js": `function cut(a) { a.splice(0, 1); } function f(xs) { for (const x of xs) cut(xs); }` },
    ],
    [
      "an inherited method",
      {
        "main.js": `class A { cut() { this.xs.splice(0, 1); } } class B extends A { f() { for (const x of this.xs) this.cut(); } }`,
      },
    ],
    [
      "a prototype and `self`",
      {
        "main.js": `function A() {} var p = A.prototype; p.off = p.cut = function (n) { var l = this.e[n]; l.splice(0, 1); };
      A.prototype.f = function (n) { var self = this; for (const x of self.e[n] || []) self.cut(n); };`,
      },
    ],
    [
      "a literal as prototype",
      {
        "main.js": `function A() {} A.prototype = { cut: function () { this.xs.splice(0, 1); }, f() { for (const x of this.xs) this.cut.call(this); } };`,
      },
    ],
    [
      "a compiled class",
      {
        "main.js": `function A() {} _createClass(A, [{ key: "cut", value: function () { this.xs.splice(0, 1); } },
      { key: "f", value: function () { for (const x of this.xs) this.cut(); } }]);`,
      },
    ],
    [
      "a getter",
      {
        "main.ts": `class A { xs: number[] = []; get first() { return this.xs.splice(0, 1); } f() { for (const x of this.xs) this.first; } }`,
      },
    ],
    [
      "a closure",
      {
        "main.js": `const cutter = (a) => () => a.splice(0, 1); function f(xs) { const cut = cutter(xs); for (const x of xs) cut(); }`,
      },
    ],
    [
      "an import through a barrel",
      {
        "main.js": `import { drop } from "./index"; function f(xs) { for (const x of xs) drop(xs); }`,
        "index.js": `export * from "./more";`,
        "more.js": `export { default as drop } from "./cut";`,
        "cut.js": `export default function (a) { a.splice(0, 1); }`,
      },
    ],
    [
      "CommonJS",
      {
        "main.js": `const util = require("./cut"); function f(xs) { for (const x of xs) util.cut(xs); }`,
        "cut.js": `function cut(a) { a.splice(0, 1); }\nmodule.exports = { cut };`,
      },
    ],
    [
      "a stored callback",
      {
        "main.js": `const hs = []; function on(h) { hs.push(h); } on(() => hs.splice(0, 1)); function emit() { for (const h of hs) h(); }`,
      },
      true,
    ],
    [
      "a listener that unsubscribes",
      {
        "main.js": `class E { on(h) { this.hs.push(h); } off() { this.hs.splice(0, 1); }
      once(h) { this.on(() => { this.off(); h(); }); } emit() { for (const h of this.hs) h(); } }`,
      },
      true,
    ],
  ];
  for (const [title, files, guessed = false] of splices) {
    it(`finds a splice through ${title}`, () => {
      const { effects, lists } = studyOf(files);
      const found = effects.find(({ kind, method, of }) => kind === "write" && method === "splice" && lists.includes(of));
      assert.match(textOf(found!.node), /\.splice\(0, 1\)$/);
      assert.equal(isGuessed(found!), guessed);
    });
  }

  it("tells a copy from the list", () => {
    const { effects, lists } = studyOf({
      "main.js": `function cut(a) { a.slice().splice(0, 1); } function f(xs) { for (const x of xs) cut(xs); }`,
    });
    assert.deepEqual(
      effects.filter(({ kind }) => kind === "write").filter(({ of }) => lists.includes(of)),
      [],
    );
  });

  it("names the calls on the way, and what stays out of sight", () => {
    const { effects } = studyOf({
      "main.js": `import { send } from "net"; const a = (x) => b(x), b = (x) => send(x); for (const x of [1]) a(x);`,
    });
    const calls = effects.filter(({ kind }) => kind === "call");
    assert.deepEqual(
      calls.map((call) => [call.of.name, ...callsTo(call).map(textOf)]),
      [["node:net.send", "a(x)", "b(x)"]],
    );
  });

  it("takes a name that a module does not export for a call out of sight", () => {
    const { effects } = studyOf({
      "other.ts": `export const other = 1;`,
      "main.ts": `import { send } from "./other"; for (const x of [1]) send(x);`,
    });
    assert.ok(effects.some(({ kind, node }) => kind === "call" && textOf(node) === "send(x)"));
  });

  it("knows what a child's parent is likely to be", () => {
    const { study, effects, loop } = studyOf({
      "main.js": `class N { add(c) { c.parent = this; this.kids.push(c); } detach() { this.parent.kids.splice(0, 1); }
      clear() { for (const kid of this.kids) kid.detach(); } }`,
    });
    const { of } = effects.find(({ method }) => method === "splice")!;
    assert.ok(study.likely(of.owner!).includes(study.valuesOf((loop.expression as ts.PropertyAccessExpression).expression)[0]));
    assert.equal(methodsBeside(loop).length, 3);
  });

  it("knows what a field starts as", () => {
    const { study, lists } = studyOf({ "main.js": `class S { taken = []; list() { for (const s of this.taken) {} } }` });
    assert.deepEqual(
      study.likely(lists[0]).map(({ node }) => textOf(node)),
      ["[]"],
    );
  });

  it("comes to an end on recursion and on linked lists", () => {
    const { effects } = studyOf({
      "main.js": `function walk(n) { while (n.next) n = n.next; n.seen = 1; walk(n.left); walk(n.right); } function f(xs) { for (const x of xs) walk(x); }`,
    });
    assert.ok(effects.some(({ kind, key }) => kind === "write" && key === "seen"));
  });
});
