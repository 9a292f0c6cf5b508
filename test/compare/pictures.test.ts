import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { Drawing } from "../../server/compare/types";
import { findIdioms } from "../../server/rewrite/find-idioms";
import type { LibraryImport } from "../../server/rewrite/finding";
import { compareHere, handMade, unitOf } from "./support";

/** An item is its number, a box is in brackets, and a mark follows what it marks. */
const sketch = ({ origin, parts, text, mark }: Drawing): string =>
  (origin !== undefined ? `#${origin + 1}` : parts ? `[${parts.map(sketch).join(" ")}]` : text) + (mark ? `:${mark}` : "");

async function draw(source: string, fileName = "/case.ts") {
  const unit = unitOf(fileName, source);
  const { picture } = await compareHere(unit, findIdioms(unit, { all: true })[0], "picture");
  const [loop, rewrite] = [picture.loop, picture.rewrite].map((side) => sketch(side[0].drawing));
  return { ...picture, items: picture.items.map(sketch).join(" "), loop, rewrite };
}

describe("drawing a loop beside its rewrite", () => {
  const grouping = (flush: string) => `export function days(posts: { day: string }[]) {
    const groups: (typeof posts)[] = [];
    let current: typeof posts = [];
    for (const post of posts) {
      if (current.length > 0 && current[0].day !== post.day) { groups.push(current); current = []; }
      current.push(post);
    }
    ${flush}
    return groups;
  }`;

  it("shows the same groups on both sides", async () => {
    const { agrees, source, loop, rewrite } = await draw(grouping("if (current.length > 0) groups.push(current);"));
    assert.deepEqual([agrees, source, loop], [true, "posts", rewrite]);
    assert.match(loop, /^\[\[#1.*\] \[.*\]\]$/);
    assert.match(loop, /#\d #\d/);
  });

  it("marks the group that is lost, and its items", async () => {
    const { agrees, items, loop, rewrite } = await draw(grouping(""));
    assert.deepEqual([agrees, loop], [false, rewrite.replace(/\]$/, ":lost]")]);
    assert.match(items, /^#1 .*:lost$/);
  });

  it("marks the second of two equal items as the one that is skipped", async () => {
    const { items, loop } = await draw(`function f(xs: number[]) {
      for (let i = 0; i < xs.length; i++) if (xs[i] === 0) xs.splice(i, 1);
    }`);
    const [, skipped] = /#(\d):extra/.exec(loop);
    assert.ok(items.includes(`#${+skipped - 1} #${skipped}:extra`) && !loop.includes(`#${+skipped - 1}`), `${items} ${loop}`);
  });

  it("has a node that is removed leave its live list", async () => {
    const source = `export function clear(parent) {
      for (let i = 0; i < parent.childNodes.length; i++) parent.removeChild(parent.childNodes[i]);
    }`;
    const { loop, rewrite } = await draw(source, "/case.js");
    assert.match(loop, /^\[#2:extra #4:extra/);
    assert.equal(rewrite, "[]");
  });

  it("shows a wrong rewrite where it differs", async () => {
    const code = "function f(xs: number[]) { «const out = []; for (const x of xs) if (x > 2) out.push(x);» return out; }";
    const { unit, finding } = handMade(code, "const out = xs.filter((x) => x >= 2);");
    const { result, picture } = await compareHere(unit, finding, "picture");
    assert.deepEqual([result, picture.agrees], ["differs", false]);
  });
});

describe("comparing with a rewrite that calls other code", () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "unloop-compare-"));
  const fileName = path.join(folder, "case.ts");
  const LOOP = "function f(xs: number[]) { «let out = 0; for (const x of xs) out += x;» return out; }";
  const SUM = "(xs) => xs.reduce((a, b) => a + b, 0)";
  const calling = async (imported: LibraryImport, before = "") => {
    const { unit, finding } = handMade(before + LOOP, `const out = ${imported.local}(xs);`, { fileName });
    return compareHere(unit, { ...finding, rewrite: { ...finding.rewrite, imports: [imported] } });
  };
  after(() => fs.rmSync(folder, { recursive: true }));

  it("runs the installed package's own function", async () => {
    fs.mkdirSync(path.join(folder, "node_modules/sums"), { recursive: true });
    fs.writeFileSync(path.join(folder, "node_modules/sums/index.js"), `module.exports = { sum: ${SUM}, odd: () => 1 };`);
    const from = { kind: "package", specifier: "sums" } as const;
    assert.equal((await calling({ name: "sum", local: "_.sum", from }, 'import _ from "sums";')).result, "agrees");
    assert.equal((await calling({ name: "odd", local: "odd", from })).result, "differs");
  });

  it("says when the package is missing", async () => {
    const comparison = await calling({ name: "sum", local: "sum", from: { kind: "package", specifier: "no-such-sums" } });
    assert.match(comparison["reason"], /`sum` of no-such-sums, which could not be loaded/);
  });

  it("runs the project's helper, unless it reaches outside", async () => {
    const sum = { name: "sum", local: "sum", from: { kind: "project", file: fileName } } as const;
    assert.equal((await calling(sum, `const sum = ${SUM};`)).result, "agrees");
    assert.match((await calling(sum, "const sum = (xs) => fetch(xs);"))["reason"], /cannot be run without the rest of its file/);
  });
});
