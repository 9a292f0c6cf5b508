import assert from "node:assert/strict";
import { BUG_RULES } from "../../server/idioms/bugs/rules";
import { allCases } from "./cases";
import { findingsIn, rewritten } from "./running";

function bugIn(fileName: string, source: string) {
  const bugs = findingsIn(fileName, source).filter(({ fix }) => fix === "bug");
  assert.equal(bugs.length, 1);
  return bugs[0];
}

const mended = (fileName: string, source: string) => rewritten(source, [bugIn(fileName, source)]);

const EMITTER = `function Bell() {
  this.listeners = [];
}
Bell.prototype.off = function (listener) {
  this.listeners.splice(this.listeners.indexOf(listener), 1);
};
Bell.prototype.ring = function () {
  for (var i = 0; i < this.listeners.length; i++) this.listeners[i]();
};
`;

describe("a bug", () => {
  it("names the other place in its message and as a related place", () => {
    const { message, related } = bugIn("/bell.js", EMITTER);
    assert.match(message, /line 5/);
    assert.deepEqual(
      related!.map(({ span }) => EMITTER.slice(span.start, span.end)),
      ["this.listeners.splice(this.listeners.indexOf(listener), 1)"],
    );
  });

  it("says why, if it has to be mended by hand", () => {
    const source = `export function load(ids, get) {
  const rows = [];
  ids.forEach(async (id) => rows.push(await get(id)));
  return rows;
}`;
    const { rewrite, obstacle } = bugIn("/load.mjs", source);
    assert.equal(rewrite, undefined);
    assert.match(obstacle!, /not `async`/);
  });

  it("is not found where the node that takes another's place holds one like it", () => {
    const replacing = (filling) => `export function frame() {
  for (const video of document.getElementsByTagName("video")) {
    const box = document.createElement("figure");
    video.replaceWith(box);
    ${filling};
  }
}`;
    bugIn("/frame.mjs", replacing("box.textContent = video.title"));
    for (const filling of [
      "box.appendChild(video)",
      "box.append(video.cloneNode(true))",
      "box.innerHTML = video.outerHTML",
      "box.innerHTML = `<video src=${video.src}>`",
      'box.append(document.createElement("video"))',
    ])
      assert.deepEqual(findingsIn("/frame.mjs", replacing(filling)), [], filling);
  });

  it("is gone after its fix, which needs no import and stays inside its region", () => {
    const cases = allCases().filter(({ expect }) => expect === "bug");
    const untested = new Set(BUG_RULES.map(({ info }) => info.id));
    for (const { name, fileName, source } of cases) {
      const { rule, message, rewrite, related } = bugIn(fileName, source);
      untested.delete(rule);
      const { edits, region, imports } = rewrite!;
      assert.deepEqual(imports, [], name);
      assert.ok(related!.length > 0, name);
      assert.match(message, /line \d/, name);
      assert.ok(region.start <= edits[0].start && edits.at(-1)!.end <= region.end, name);
      assert.ok(
        findingsIn(fileName, mended(fileName, source)).every(({ fix }) => fix !== "bug"),
        name,
      );
    }
    assert.deepEqual([...untested], []);
  });
});

describe("a bug's fix", () => {
  it("keeps an ES5 file to ES5", () => {
    assert.match(
      mended("/bell.js", EMITTER),
      /\n {2}var snapshot = this\.listeners\.slice\(\);\n {2}for \(var i = 0; i < snapshot\.length/,
    );
    const dom = "function clear(el) {\n  for (var i = 0; i < el.childNodes.length; i++) el.removeChild(el.childNodes[i]);\n}\n";
    assert.match(mended("/dom.js", dom), /var snapshot = Array\.prototype\.slice\.call\(el\.childNodes\);/);
  });

  it("follows the file's line ends, indentation and lack of semicolons", () => {
    const lines = (...middle: string[]) =>
      ["export function tidy(xs) {", "\tfor (let i = 0, n = xs.length; i < n; i++)", ...middle, "}", ""].join("\r\n");
    assert.equal(
      mended("/tidy.mjs", lines("\t\tif (xs[i] === 0) xs.splice(i, 1)")),
      lines("\t\tif (xs[i] === 0) {", "\t\t\txs.splice(i, 1)", "\t\t\ti--", "\t\t\tn--", "\t\t}"),
    );
  });

  it("gives braces to a branch that gets a second statement, and takes no name that is in use", () => {
    const source =
      "export function clear(el, snapshot) {\n  if (snapshot)\n    for (let i = 0; i < el.childNodes.length; i++) el.childNodes[i].remove();\n}\n";
    assert.equal(
      mended("/clear.mjs", source),
      `export function clear(el, snapshot) {
  if (snapshot) {
    const snapshot2 = Array.from(el.childNodes);
    for (let i = 0; i < snapshot2.length; i++) snapshot2[i].remove();
  }
}
`,
    );
  });

  it("has the idiom as a second action", () => {
    const source =
      "export function tidy(xs: number[]) {\n  for (let i = 0; i < xs.length; i++) if (xs[i] === 0) xs.splice(i, 1);\n}\n";
    const { rewrite, alternatives } = bugIn("/tidy.ts", source);
    assert.equal(rewrite!.title, "step back with `i--`");
    assert.match(alternatives![0].rewrite!.preview, /removeIf\(xs/);
  });
});
