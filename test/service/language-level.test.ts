import assert from "node:assert/strict";
import { allows } from "../../server/analysis/project/language-level";
import { createService } from "../../server/service/service";
import { scratch } from "./support";

const LADDER = ["ES2015 syntax", "Map", "Object.entries", "Object.fromEntries", "findLast", "toSorted", "Map.groupBy"];
const MODERN = "export const a = 1;";
const compiled = (compilerOptions, more = {}) => ({ "tsconfig.json": { compilerOptions }, "a.ts": MODERN, ...more });
const plain = (manifest, more = {}) => ({ "package.json": manifest, "a.js": MODERN, ...more });

function unitIn(files) {
  const p = scratch({ "package.json": {}, ...files });
  const name = Object.keys(files).find((file) => /a\.[jt]s$/.test(file));
  return createService({ log: assert.fail }).unitOf(p.at(name));
}

describe("the language level", () => {
  for (const [name, files, newest] of [
    ["a project that says nothing", plain({}), "Object.fromEntries"],
    ["a target", compiled({ target: "ES2024" }), "Map.groupBy"],
    ["a target below the lib", compiled({ target: "ES2017", lib: ["ESNext"] }), "Object.entries"],
    ["a lib below the target", compiled({ target: "ES2024", lib: ["es6", "dom"] }), "Map"],
    ["a part of a lib", compiled({ target: "ES2024", lib: ["es2015", "es2017.object"] }), "Object.entries"],
    ["ESNext, which names no edition", compiled({ target: "ESNext" }), "toSorted"],
    ["ESNext with engines", compiled({ target: "ESNext" }, { "package.json": { engines: { node: ">=22" } } }), "Map.groupBy"],
    [
      "an older compiler",
      compiled({ target: "ESNext" }, { "node_modules/typescript/package.json": { version: "5.1.6" } }),
      "findLast",
    ],
    ["engines below the target", compiled({ target: "ES2024" }, { "package.json": { engines: { node: ">=18" } } }), "findLast"],
    ["the oldest of several engines", plain({ engines: { node: "^10 || >=12" } }), "Object.entries"],
    [
      "engines, for code that runs in a browser",
      plain({ engines: { node: ">=22" } }, { "a.js": "export const a = document.title;" }),
      "Object.fromEntries",
    ],
    ["engines that promise nothing", plain({ engines: { node: "*" } }), "Object.fromEntries"],
    [
      "the engines of a monorepo",
      { "package.json": { engines: { node: "8" } }, "p/package.json": {}, "p/a.js": MODERN },
      "Object.entries",
    ],
    ["a browserslist", plain({ browserslist: ["chrome >= 120", "safari >= 15.4"] }), "findLast"],
    [
      "a browserslist by environment",
      plain({ browserslist: { production: ["ie 11"], development: ["chrome 120"] } }),
      "ES2015 syntax",
    ],
    ["a .browserslistrc", plain({}, { ".browserslistrc": "# ours\n[production]\nios_saf >= 12.0\n" }), "Object.entries"],
    ["a browserslist that would have to be run", plain({ browserslist: "extends browserslist-config-ours" }), "Map"],
    ["a file that keeps to ES5", plain({ engines: { node: ">=22" } }, { "a.js": "export var a = function () {};" }), undefined],
  ]) {
    it(`ends at ${newest ?? "ES5"} for ${name}`, () => {
      const unit = unitIn(files);
      assert.deepEqual(
        LADDER.filter((feature) => allows(unit, feature)),
        LADDER.slice(0, LADDER.indexOf(newest) + 1),
      );
    });
  }

  it("allows what a file relies on already", () => {
    const engines = { engines: { node: ">=10" } };
    assert.equal(allows(unitIn(plain(engines)), "?."), false);
    assert.equal(allows(unitIn(plain(engines, { "a.js": "export const a = b?.c;" })), "?."), true);
  });

  it("leaves syntax to the compiler, unless it cannot lower it", () => {
    const old = { target: "ES5", lib: ["ES2020"] };
    assert.deepEqual([allows(unitIn(compiled(old)), "?."), allows(unitIn(compiled(old)), "iteration")], [true, false]);
    assert.equal(allows(unitIn(compiled({ ...old, downlevelIteration: true })), "iteration"), true);
  });
});
