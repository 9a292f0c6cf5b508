import assert from "node:assert/strict";
import { findIdioms } from "../../server/rewrite/find-idioms";
import { project, tsconfig } from "./support";

const HELPERS = `const seen: number[] = [];
export function updateScore(x: number) { return x * 2 > 3; }
export function isBig(x: number) { seen.push(x); return x > 3; }
export function isLoud(x: number) { console.log(x); return x > 1; }
export class Meter { count = 0; isOver(x: number) { return ++this.count > x; } static isEven(x: number) { return x % 2 === 0; } }
export function byValue(xs: number[]) { const all: number[] = []; for (const x of xs) all[x] = x; return all; }`;

const anyOf = (test, list = "xs") => `let any = false; for (const x of ${list}) { if (${test}) any = true; } return any;`;

function verdictOn(name, files) {
  const [{ fix, obstacle }] = project(files, findIdioms).analyze(name, true).findings;
  return obstacle ?? fix;
}

describe("a callee in another file", () => {
  const typed = (body) =>
    verdictOn("a.ts", {
      "tsconfig.json": tsconfig({ strict: true, module: "esnext", moduleResolution: "bundler" }),
      "helpers.ts": HELPERS,
      "index.ts": 'export * from "./helpers";',
      "a.ts": `import * as all from "./index";\nimport { Meter } from "./index";\nexport function f(xs: number[], meter: Meter) { ${body} }`,
    });

  it("makes a fix safe if it is plainly pure, whatever its name", () => {
    assert.equal(typed(anyOf("all.updateScore(x)")), "safe");
    assert.equal(typed(anyOf("Meter.isEven(x)")), "safe");
  });

  it("is a refusal if it plainly changes something, whatever its name", () => {
    for (const callee of ["all.isBig", "all.isLoud", "meter.isOver"])
      assert.ok(typed(anyOf(`${callee}(x)`)).startsWith(`\`${callee}\` has an effect`));
  });

  it("is seen to leave gaps in the array that it gives", () =>
    assert.match(typed(anyOf("x > 1", "all.byValue(xs)")), /can have holes/));

  it("is followed through require", () => {
    const untyped = (test) =>
      verdictOn("a.js", {
        "b.js": "let count = 0;\nmodule.exports = { pure(x) { return x > 1; }, dirty: (x) => ++count > x };",
        "a.js": `const { pure, dirty } = require("./b");\nexports.f = () => { const xs = [1, 2]; ${anyOf(test)} };`,
      });
    assert.equal(untyped("pure(x)"), "safe");
    assert.match(untyped("dirty(x)"), /has an effect/);
  });
});
