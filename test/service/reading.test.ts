import assert from "node:assert/strict";
import { applyEdits } from "../../server/rewrite/delivery/edits";
import { findIdioms } from "../../server/rewrite/find-idioms";
import { PAIRS_UNTYPED } from "../lsp/samples";
import { project } from "./support";

describe("a file that does not parse", () => {
  const said = (name, text) => project({ [name]: text }, findIdioms).analyze(name).syntaxError?.message;

  it("is not fully checked, and the rest of it still is", () => {
    const { findings, problems, syntaxError } = project(
      { "a.js": `${PAIRS_UNTYPED}function f() { const = ; }` },
      findIdioms,
    ).analyze("a.js");
    assert.deepEqual([findings.length, problems], [1, []]);
    assert.match(syntaxError.message, /^not fully checked: line 8 does not parse: /);
  });

  const valid = {
    "octal.js": 'fs.chmod(f, 0755); log("\\033[0m \\8", 089);',
    "jsx.js": "export const a = <p>{1 < 2}</p>;",
    "script.cjs": "#!/usr/bin/env node\nif (a) return;\nwith (a) b;",
    "new.mjs": 'import a from "a" with { type: "json" };\nawait using b = a;\nclass C { static { } @d accessor #e = /[a&&b]/v }',
    "cast.ts": "const a = <number>b;",
  };
  for (const [name, text] of Object.entries(valid)) it(`is not what ${name} is`, () => assert.equal(said(name, text), undefined));

  it("is called Flow if it says so, and only if it has a loop to miss", () => {
    const flow = "/* @flow */\ntype A = {| a: ?number |};\n";
    assert.equal(said("a.js", flow), undefined);
    assert.match(said("a.js", flow + PAIRS_UNTYPED), /line 2 has Flow syntax/);
  });
});

describe("lines that end in CR alone", () => {
  const text = `// A header\n\n${PAIRS_UNTYPED.replace("    result.push", "    // The gap\n    result.push")}`;
  const fix = (name, source) => {
    const p = project({ "package.json": { type: "module" }, [name]: source }, findIdioms);
    const [{ rewrite }] = p.analyze(name).findings;
    assert.deepEqual(p.fix(name), []);
    return [p.read(name), applyEdits(source, rewrite.edits)];
  };

  for (const [name, source] of [
    ["a.js", text],
    ["a.vue", `<script>\n${text}</script>\n`],
  ]) {
    it(`give the rewrite of ${name} that LF gives`, () => {
      assert.deepEqual(
        fix(name, source.replaceAll("\n", "\r")),
        fix(name, source).map((result) => result.replaceAll("\n", "\r")),
      );
    });
  }
});
