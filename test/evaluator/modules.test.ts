import assert from "node:assert/strict";
import path from "node:path";
import { ENTRY_POINTS } from "../../generated/library";
import { evaluate, gives, TRAP } from "./evaluate";

const ESM = { "package.json": `{ "type": "module" }` };
const PACKAGES = {
  "node_modules/modern/package.json": `{ "type": "module", "exports": { "import": "./index.js" } }`,
  "node_modules/modern/index.js": "export const n = await 3; export default 4;",
  "node_modules/old/index.js": "module.exports = Object.assign(() => 1, { ['na' + 'med']: 2 });",
  "node_modules/old/sub.js": "exports.__esModule = true; exports.default = 'sub';",
  "node_modules/dual/package.json": `{ "exports": { "import": "./a.mjs", "require": "./a.cjs" } }`,
  "node_modules/dual/a.mjs": "export const kind = 'esm';",
  "node_modules/dual/a.cjs": "exports.kind = 'cjs';",
  "node_modules/react/index.js": "exports.createElement = (type, props, ...children) => ['classic', type, ...children];",
  "node_modules/react/jsx-runtime.js": "exports.jsx = (type, props) => ['automatic', type, props.children];",
};
const REGISTRY = {
  "registry.ts": `const items = [];\nexport function register(x) { items.push(x); }\nexport const all = () => items;\nexport function dump(x) { ${TRAP}; }`,
};
const tsconfig = (compilerOptions) => ({ "tsconfig.json": JSON.stringify({ compilerOptions }) });

describe("modules in an evaluation", () => {
  gives([
    [
      "only the imports that are used",
      `import { a } from "./a";\nimport { b } from "./b";\nimport "./b";\n$0a;`,
      "1",
      { files: { "a.ts": "export const a = 1;", "b.ts": `export const b = ${TRAP};` } },
    ],
    [
      "suffixes, folders and re-exports",
      `import a, { b, ns } from "./lib/index.js";\nimport { c } from "./c.mjs";\n$0[a, b, ns.b, c];`,
      "[ 1, 2, 2, 3 ]",
      {
        files: {
          "lib/index.ts": `export default 1; export * from "./b"; export * as ns from "./b";`,
          "lib/b.js": "export const b = 2;",
          "c.mts": "export const c: number = 3;",
        },
      },
    ],
    [
      "paths from an extended tsconfig",
      `import { a } from "~/a";\n$0a;`,
      "1",
      {
        files: {
          "tsconfig.json": `{ "extends": "./config/base.json" }`,
          "config/base.json": `{ "compilerOptions": { "paths": { "~/*": ["../src/*"] } } }`,
          "src/a.ts": "export const a = 1;",
        },
      },
    ],
    [
      "types, imported with or without `type`",
      `import { T, v } from "./a";\nimport type { U } from "missing";\n$0const x: T | U = v;`,
      "1",
      {
        files: {
          ...tsconfig({ verbatimModuleSyntax: true }),
          "a.ts": `import { W } from "./b"; export * from "./t"; export const v: W = 1;`,
          "b.ts": TRAP,
          "t.d.ts": "export type T = 1;",
        },
      },
    ],
    [
      "JavaScript beside its declarations",
      `import { a } from "./a";\n$0a;`,
      "1",
      { files: { "a.js": "exports.a = 1;", "a.d.ts": "export const a: 1;" } },
    ],
    [
      "JSON",
      `import data from "./d.json" with { type: "json" };\n$0data.k + require("./d.json").k;`,
      "2",
      { files: { "d.json": `{ "k": 1 }` } },
    ],
    [
      "top-level await in an import",
      `import { a } from "./a";\n$0a;`,
      "1",
      { files: { ...ESM, "a.ts": "export const a = await (Promise.resolve(1));" } },
    ],
    [
      "import()",
      `$0(await import("./a")).a + (await import("modern")).n;`,
      "4",
      { files: { ...PACKAGES, "a.ts": "export const a = 1;" } },
    ],
    [
      "import.meta and createRequire",
      `import { createRequire } from "node:module";\nconst require = createRequire(import.meta.url);\nconst __dirname = import.meta.dirname;\n$0require(__dirname + "/d.json");`,
      "[ 1 ]",
      { files: { ...ESM, "d.json": "[1]" } },
    ],
    [
      "CommonJS",
      `#!/usr/bin/env node\nconst path = require("path");\nconst { f } = require("./a");\nconst b = require("./b");\nexports.k = 2;\nif (require.main === module) ${TRAP};\n$0[f(), exports.k, path.relative(__dirname, __filename)];`,
      "[ 1, 2, 'main.cjs' ]",
      { name: "main.cjs", files: { "a.js": "sloppy = 1; module.exports = { f: () => sloppy };", "b.js": TRAP } },
    ],
    [
      "TypeScript that is required",
      `import a = require("./a");\n$0a();`,
      "2",
      { files: { "a.ts": `import { b } from "./b"; export = () => b;`, "b.ts": "export const b = 2;" } },
    ],
    [
      "packages from an ES module",
      `import four, { n } from "modern";\nimport one, { named } from "old";\nimport sub from "old/sub";\nimport { kind } from "dual";\n$0[one(), named, n, four, sub, kind];`,
      "[ 1, 2, 3, 4, 'sub', 'esm' ]",
      { files: { ...PACKAGES, ...ESM } },
    ],
    [
      "packages from TypeScript compiled to CommonJS",
      `import { n } from "modern";\nimport { kind } from "dual";\n$0[n, kind];`,
      "[ 3, 'cjs' ]",
      { files: { ...PACKAGES, ...tsconfig({ module: "NodeNext" }) } },
    ],
    [
      "Node's own default import",
      `import sub from "old/sub.js";\n$0sub.default;`,
      "'sub'",
      { name: "main.mjs", files: PACKAGES },
    ],
    ["the library, where it is not installed", `import { range as r } from "unloop";\n$0r(0, 2).toArray();`, "[ 0, 1 ]"],
    [
      "the project's copy of the library",
      `import { stream } from "./unloop/stream";\nimport { removeIf } from "./unloop/remove";\nconst a = [{ n: 1 }, { n: 2 }];\nremoveIf(a, (o) => o.n > 1);\nstream(a).forEach((o) => o.n++);\nstream(a).forEach(() => ${TRAP});\n$0stream(a).map((o) => o.n);`,
      "Stream [ 2 ]",
      { files: { "unloop/stream.ts": ENTRY_POINTS.stream.typescript, "unloop/remove.ts": ENTRY_POINTS.remove.typescript } },
    ],
    [
      "dotenv, where the environment is read",
      `import "dotenv/config";\nimport { port } from "./config";\n$0port;`,
      "'80'",
      {
        files: {
          "node_modules/dotenv/config.js": `process.env.UNLOOP_PORT = "80";`,
          "config.ts": "export const port = process.env.UNLOOP_PORT;",
        },
      },
    ],
    [
      "automatic JSX",
      `const Tag = "b";\nconst b = ${TRAP};\n$0<Tag>{1}</Tag>;`,
      "[ 'automatic', 'b', 1 ]",
      { name: "main.tsx", files: PACKAGES },
    ],
    [
      "classic JSX",
      `import React from "react";\n$0<i>{1}</i>;`,
      "[ 'classic', 'i', 1 ]",
      { name: "main.tsx", files: { ...PACKAGES, ...tsconfig({ jsx: "react" }) } },
    ],
    ["a JSX pragma", `/** @jsx el */\nconst el = (type) => type;\n$0<i />;`, "'i'", { name: "main.jsx" }],
    [
      "style sheets",
      `import { name } from "./view";\n$0name;`,
      "'box'",
      { files: { "view.ts": `import "./a.css"; import s from "./a.module.css"; export const name = s.box;` } },
    ],
    [
      "decorators",
      `const seen = [];\nconst mark = (target, key) => { seen.push(key); };\nclass A { @mark f() {} }\n$0seen;`,
      "[ 'f' ]",
      { files: tsconfig({ experimentalDecorators: true }) },
    ],
    [
      "the unsaved text of another file",
      `import { a } from "./a";\n$0a;`,
      "2",
      { files: { "a.ts": "export const a = 1;" }, unsaved: { "a.ts": "export const a = 2;" } },
    ],
    [
      "a cycle among others",
      `import { a } from "./a";\n$0a;`,
      "2",
      {
        files: {
          "a.ts": `import { b } from "./b"; export function one() { return 1; } export const a = b;`,
          "b.ts": `import { one } from "./a"; export const b = one() + 1;`,
        },
      },
    ],
    [
      "a cycle back to this file",
      `import { b } from "./b";\nexport const base = 2;\nexport const server = ${TRAP};\n$0b();`,
      "4",
      { files: { "b.ts": `import { base } from "./main"; export const b = () => base * 2;` } },
    ],
    [
      "a cycle through a barrel",
      `import { b } from "./index";\nconst base = 2;\nexport { base };\nexport const server = ${TRAP};\n$0b();`,
      "4",
      {
        files: {
          "index.ts": `export * from "./main"; export * from "./b";`,
          "b.ts": `import { base } from "./index"; export const b = () => base * 2;`,
        },
      },
    ],
    [
      "a barrel that has to load first",
      `import { Child, late } from "./index";\nexport class Base {\n make() {\n  $0return [new Child() instanceof Base, late];\n }\n}`,
      "[ true, 1 ]",
      {
        files: {
          "index.ts": `export * from "./main"; export * from "./child"; export const late = 1;`,
          "child.ts": `import { Base } from "./index"; export class Child extends Base {}`,
        },
      },
    ],
    [
      "an imported function that changes its argument",
      `import { grow, show } from "./a";\nconst xs = [];\ngrow(xs);\nshow(xs);\n$0xs;`,
      "[ 1 ]",
      { files: { "a.ts": `export const grow = (xs) => xs.push(1); export function show(xs) { ${TRAP}; }` } },
    ],
    [
      "state in another module",
      `import { register, all, dump } from "./registry";\nregister(1);\ndump(2);\n$0all();`,
      "[ 1 ]",
      { files: REGISTRY },
    ],
    [
      "that state through a namespace",
      `import * as r from "./registry";\nr.register(1);\nr.dump(2);\n$0r.all();`,
      "[ 1 ]",
      { files: REGISTRY },
    ],
    [
      "side-effect imports that the value depends on",
      `import "./plugin";\nimport "./polyfill";\nimport "./server";\nimport { all } from "./registry";\n$0all().top();`,
      "7",
      {
        files: {
          ...REGISTRY,
          "plugin.ts": `import { register } from "./registry"; register(7);`,
          "polyfill.js": "Array.prototype.top = function () { return this[0]; };",
          "server.ts": TRAP,
        },
      },
    ],
    [
      "a call of a whole module, in code that is left out",
      `import * as a from "./a";\nif (0) a();\n$0a.n;`,
      "1",
      { files: { "a.ts": "export const n = 1;" } },
    ],
    ["a missing module", `import { a } from "./nowhere";\n$0a;`, /Cannot find module.*nowhere/],
    [
      "a syntax error in an import",
      `import { a } from "./a";\n$0a;`,
      /expected.*a\.ts:2/,
      { files: { "a.ts": "\nexport const a = (;" } },
    ],
  ]);

  it("places an error at its true line in every file", async () => {
    const files = { "a.ts": `interface A {\n a: 1;\n}\nexport function fail() {\n throw new TypeError("no");\n}` };
    const answer = await evaluate(`import { fail } from "./a";\n\ntype T = 1;\nfunction f() {\n fail();\n}\n\n$0f();`, { files });
    assert.equal(answer.summary, "TypeError: no");
    assert.deepEqual(
      answer.frames.map((frame) => `${path.basename(frame.path)}:${frame.line}`),
      ["a.ts:5", "main.ts:5", "main.ts:8"],
    );
    assert.deepEqual(
      answer.files.map((file) => path.basename(file)),
      ["a.ts"],
    );
  });

  it("places a failed import at its line", async () => {
    const answer = await evaluate(`const a = 1;\nimport { b } from "absent";\n$0a + b;`);
    assert.deepEqual(
      answer.frames.map(({ line }) => line),
      [2],
    );
  });
});

describe("a workspace package that is not built", () => {
  const workspace = (manifest, compilerOptions) => ({
    links: { "node_modules/@app/model": "packages/model" },
    files: {
      "packages/model/package.json": JSON.stringify({ name: "@app/model", ...manifest }),
      "packages/model/tsconfig.json": JSON.stringify({ compilerOptions, include: ["src"] }),
      "packages/model/src/index.ts": `export { rate } from "./deep/rate.js";`,
      "packages/model/src/deep/rate.ts": "export const rate: number = 7;",
    },
  });
  const from = (specifier) => `import { rate } from "${specifier}";\n$0rate;`;
  gives([
    ["by main", from("@app/model"), "7", workspace({ main: "dist/index.js" }, { rootDir: "src", outDir: "dist" })],
    ["by types alone", from("@app/model"), "7", workspace({ types: "dist/index.d.ts" }, { rootDir: "src", outDir: "dist" })],
    [
      "by exports, with no rootDir",
      from("@app/model/rate"),
      "7",
      workspace({ exports: { "./*": "./lib/deep/*.js" } }, { outDir: "lib" }),
    ],
    ["not a file that it would never build", from("@app/model/dist/other"), /Cannot find/, workspace({}, { outDir: "dist" })],
  ]);
});
