import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { loopBecoming, project } from "./support";

const LOOP = loopBecoming("const bursts = $groupRuns([posts, drafts].flat(), (a, b) => a === b);");
const SOURCE = `export const posts = [ 1 ];\nexport let drafts = [ 2 ];\n${LOOP}\n`;
const RULES = { "array-bracket-spacing": ["error", "always"], "prefer-const": "error", "no-unused-vars": "off" };
const MARK = `require("fs").writeFileSync(__dirname + "/node_modules/ran", "");`;
const flat = (rules) => ({ "eslint.config.cjs": `${MARK} module.exports = [{ rules: ${JSON.stringify(rules)} }];` });

function withEslint(files, { version = "eslint", ...options } = {}) {
  const p = project({ "package.json": { type: "module" }, "a.js": SOURCE, ...files }, { runsLinter: true, ...options });
  fs.mkdirSync(p.at("node_modules"), { recursive: true });
  fs.symlinkSync(path.dirname(require.resolve(`${version}/package.json`)), p.at("node_modules/eslint"), "junction");
  return p;
}

describe("layout rules that are set in ESLint", () => {
  const OLD_STYLE = {
    ".eslintrc.json": { root: true, parserOptions: { ecmaVersion: 2022, sourceType: "module" }, rules: RULES },
  };
  for (const [what, files, version] of [
    ["a flat configuration", flat(RULES), "eslint"],
    [".eslintrc", OLD_STYLE, "eslint9"],
  ]) {
    it(`are kept in the rewrite and its copy, with ${what}`, () => {
      const p = withEslint(files, { version });
      assert.match(p.fix("a.js"), /groupRuns\(\[ posts, drafts \]\.flat\(\)/);
      assert.match(p.read("unloop/group-runs.js"), /\[ item \]/);
    });
  }

  it("leave a copy that later rewrites still use", () => {
    const p = withEslint({ ...flat({ curly: ["error", "multi"], "quote-props": "error" }), "b.js": SOURCE });
    p.fix("a.js");
    assert.match(p.fix("b.js"), /groupRuns\(/);
    assert.deepEqual(p.added(), ["unloop/group-runs.js"]);
  });

  it("bring no other fix along, and keep the directives of other rules", () => {
    const kept = "// eslint-disable-next-line prefer-const\nlet one = 1;\n";
    const text = withEslint({ ...flat(RULES), "a.js": `${kept}${loopBecoming("let all = [one];")}\n` }).fix("a.js");
    assert.equal(text, `${kept}let all = [ one ];\n`);
  });

  it("are not applied to a file that broke them before", () => {
    const text = withEslint({ ...flat(RULES), "a.js": SOURCE.replace("[ 1 ]", "[1]") }).fix("a.js");
    assert.ok(text.includes("posts = [1];") && text.includes("[posts, drafts]"), text);
  });

  for (const options of [{ isTrusted: false }, { runsLinter: false }]) {
    it(`are not loaded with ${JSON.stringify(options)}`, () => {
      const p = withEslint(flat(RULES), options);
      assert.match(p.fix("a.js"), /\[posts, drafts\]/);
      assert.equal(fs.existsSync(p.at("node_modules/ran")), false);
    });
  }

  it("do not stop a fix when their configuration is broken", () =>
    assert.match(withEslint({ "eslint.config.cjs": "throw new Error('no');" }).fix("a.js"), /groupRuns\(/));
});
