import assert from "node:assert/strict";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { BUG, COLLECT, REVIEW, ROOT, SAFE, SAFE_OUTPUT } from "../cli/support";
import { scratch } from "../service/support";

const load = createRequire(__filename);
const applied = (text, { range, text: inserted }) => text.slice(0, range[0]) + inserted + text.slice(range[1]);

for (const name of ["eslint9", "eslint"]) {
  describe(`the ESLint plugin, under ${name}`, () => {
    /** `files` has an a.js. */
    async function linted(files, { fix = false, rules = {}, text = undefined } = {}) {
      const { ESLint } = load(name);
      const p = scratch({ "package.json": {}, ...files });
      const overrideConfig = [load(path.join(ROOT, "dist/eslint.cjs")).configs.recommended, { rules }];
      const eslint = new ESLint({ cwd: p.folder, overrideConfigFile: true, overrideConfig, fix });
      const [result] = await (text ? eslint.lintText(text, { filePath: "a.js" }) : eslint.lintFiles("a.js"));
      const prints = (code) => (p.write("b.js", code), p.node("b.js").stdout);
      return { ...result, p, prints };
    }
    const dependent = { "package.json": { dependencies: { unloop: "*" } } };

    it("warns of a bug, and suggests the fix without applying it", async () => {
      const { messages, output, prints } = await linted({ "a.js": BUG }, { fix: true });
      const [{ ruleId, severity, line, suggestions }] = messages;
      assert.deepEqual([ruleId, severity, line, output], ["unloop/skipping-removal", 1, 2, undefined]);
      assert.equal(prints(applied(BUG, suggestions[0].fix)), "1,2\n");
    });

    it("leaves the collect family off, and fixes it when a rule is turned on", async () => {
      assert.deepEqual((await linted({ "a.js": COLLECT })).messages, []);
      const { output, prints } = await linted(
        { "a.js": `\ufeff${COLLECT}` },
        { fix: true, rules: { "unloop/filter-map": "warn" } },
      );
      assert.doesNotMatch(output, /\bfor\b/);
      assert.equal(prints(output), "2,4,6\n");
    });

    it("names the command for a rewrite that adds a file, and writes nothing", async () => {
      const { messages, output, p } = await linted({ "a.js": SAFE }, { fix: true });
      assert.match(messages[0].message, /run `unloop fix a\.js`/);
      assert.deepEqual([output, messages[0].suggestions, p.list()], [undefined, undefined, ["a.js", "package.json"]]);
    });

    it("fixes with an import where the package depends on Unloop", async () => {
      const { output, p, prints } = await linted({ ...dependent, "a.js": SAFE }, { fix: true });
      fs.mkdirSync(p.at("node_modules"));
      fs.symlinkSync(ROOT, p.at("node_modules/unloop"), "junction");
      assert.match(output, /"unloop"/);
      assert.equal(prints(output), SAFE_OUTPUT);
    });

    it("only suggests a rewrite that assumes something, and says what", async () => {
      const { messages, output } = await linted({ ...dependent, "a.js": REVIEW }, { fix: true });
      assert.match(messages[0].message, /assumes that .*`list`/);
      assert.deepEqual([output, messages[0].suggestions.length], [undefined, 1]);
    });

    it("reads the text that ESLint has, not the disk's", async () => {
      const { messages } = await linted({ "a.js": SAFE }, { text: `\n\n${BUG}` });
      assert.deepEqual(
        messages.map(({ ruleId, line }) => [ruleId, line]),
        [["unloop/skipping-removal", 4]],
      );
    });

    it("fixes the script of a component, given a parser for it", async () => {
      const { ESLint } = load(name);
      const text = `<template><p /></template>\n<script>\n${COLLECT}</script>\n`;
      const p = scratch({ "package.json": {}, "a.vue": text });
      // The rules read only the text, and Vue's and Svelte's parsers leave that whole.
      const loc = { start: { line: 1, column: 0 }, end: { line: 1, column: 0 } };
      const parser = { parse: () => ({ type: "Program", body: [], range: [0, 0], loc, tokens: [], comments: [] }) };
      const overrideConfig = [
        load(path.join(ROOT, "dist/eslint.cjs")).configs.recommended,
        { files: ["*.vue"], languageOptions: { parser }, rules: { "unloop/filter-map": "warn" } },
      ];
      const [{ output }] = await new ESLint({ cwd: p.folder, overrideConfigFile: true, overrideConfig, fix: true }).lintFiles(
        "a.vue",
      );
      assert.match(output, /^<template><p \/><\/template>\n<script>\n.*\nconst doubled = xs\.map\(.*\n.*\n<\/script>\n$/);
    });

    it("honours a rule that is off, and the package's exclude", async () => {
      assert.deepEqual((await linted({ "a.js": BUG }, { rules: { "unloop/skipping-removal": "off" } })).messages, []);
      assert.deepEqual((await linted({ "a.js": BUG, "package.json": { unloop: { exclude: ["a.js"] } } })).messages, []);
    });
  });
}
