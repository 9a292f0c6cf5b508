import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { isInside, pathKey } from "../../server/analysis/project/paths";
import { standaloneUnit } from "../../server/analysis/project/standalone";
import { relativeSpecifier } from "../../server/rewrite/delivery/specifier";
import { findIdioms } from "../../server/rewrite/find-idioms";
import { project, tsconfig } from "./support";

const USES_MODEL = `import { items } from "./model";\nconst value = items;\n`;
const model = (type) => `export declare const items: ${type};\n`;

describe("choosing a config", () => {
  const configOf = (p, name) => {
    const file = p.service.unitOf(p.at(name)).options.configFilePath;
    return file && path.relative(p.folder, file).replaceAll("\\", "/");
  };

  it("is strict and modern with no tsconfig, and keeps bare files' globals apart", () => {
    const p = project({ "a.ts": "const value = [1].findLast(Boolean);", "b.ts": "const value = 'b';" });
    assert.equal(p.typeIn("a.ts"), "number | undefined");
    assert.equal(p.typeIn("b.ts"), '"b"');
  });

  it("takes the nearest config that includes the file", () => {
    const p = project({
      "tsconfig.json": tsconfig(),
      "app/tsconfig.json": tsconfig({}, { include: ["src"], exclude: ["**/*.spec.ts"] }),
      "app/src/a.ts": "",
      "app/src/a.spec.ts": "",
      "app/src/plain.js": "",
      "web/jsconfig.json": {},
      "web/b.js": "",
    });
    assert.equal(configOf(p, "app/src/a.ts"), "app/tsconfig.json");
    assert.equal(configOf(p, "app/src/a.spec.ts"), "tsconfig.json");
    assert.equal(configOf(p, "app/src/plain.js"), undefined);
    assert.equal(configOf(p, "web/b.js"), "web/jsconfig.json");
  });

  it("follows extends, a solution's references, variants, and imports from `files`", () => {
    const p = project({
      "tsconfig.base.json": tsconfig({ noUncheckedIndexedAccess: true }),
      "tsconfig.json": { files: [], references: [{ path: "./tsconfig.app.json" }, { path: "./tsconfig.json" }] },
      "tsconfig.app.json": { extends: "./tsconfig.base.json", include: ["src"] },
      "tsconfig.spec.json": tsconfig({}, { include: ["test"] }),
      "src/a.ts": "export const value = [1][0];",
      "test/a.ts": "",
      "tool/tsconfig.json": tsconfig({}, { files: ["main.ts"] }),
      "tool/helper.ts": "",
    });
    assert.equal(p.typeIn("src/a.ts"), "number | undefined");
    assert.equal(configOf(p, "test/a.ts"), "tsconfig.spec.json");
    assert.equal(configOf(p, "tool/helper.ts"), "tool/tsconfig.json");
  });

  it("reads a referenced project's types from its sources, through a workspace link, before it is built", () => {
    const options = { composite: true, module: "nodenext", rootDir: "src", outDir: "dist" };
    const p = project({
      "packages/model/package.json": { name: "model", version: "1.0.0", types: "dist/index.d.ts" },
      "packages/model/tsconfig.json": tsconfig(options),
      "packages/model/src/index.ts": model("Set<string>"),
      "packages/app/package.json": {},
      "packages/app/tsconfig.json": tsconfig(options, { references: [{ path: "../model" }] }),
      "packages/app/src/a.ts": USES_MODEL.replace("./model", "model"),
      "node_modules/.keep": "",
    });
    fs.symlinkSync(p.at("packages/model"), p.at("node_modules/model"), "junction");
    assert.equal(p.typeIn("packages/app/src/a.ts"), "Set<string>");
  });

  it("sees globals and augmentations that the file does not import", () => {
    const p = project({
      "tsconfig.json": tsconfig(),
      "globals.d.ts": "declare const one: number;",
      "script.ts": "const two: string = '';",
      "augment.ts": "export {};\ndeclare global { const three: boolean }",
      "a.ts": "export const value = { one, two, three };",
    });
    assert.equal(p.typeIn("a.ts"), "{ one: number; two: string; three: boolean; }");
  });

  it("uses the defaults of the compiler that the project has installed", () => {
    const files = { "tsconfig.json": { compilerOptions: { lib: ["es2022"] } }, "a.ts": "export const value = [1].pop();" };
    const older = project({ ...files, "node_modules/typescript/package.json": { version: "5.4.2" } });
    assert.equal(older.typeIn("a.ts"), "number");
    assert.equal(older.service.unitOf(older.at("a.ts")).typescriptVersion, "5.4.2");
    assert.equal(project(files).typeIn("a.ts"), "number | undefined");
  });
});

describe("keeping up with changes", () => {
  const start = () => {
    const p = project({ "tsconfig.json": tsconfig(), "model.ts": model("number[]"), "a.ts": USES_MODEL });
    p.service.open({ path: p.at("a.ts"), text: USES_MODEL });
    assert.equal(p.typeIn("a.ts"), "number[]");
    return p;
  };
  const change = (p, name, content) => {
    if (content === undefined) fs.rmSync(p.at(name), { recursive: true });
    else p.write(name, content);
    p.service.changedOnDisk(p.at(name));
  };

  it("sees an imported type change on disk, in an unsaved document, and back", () => {
    const p = start();
    change(p, "model.ts", model("string[]"));
    assert.equal(p.typeIn("a.ts"), "string[]");
    p.service.open({ path: p.at("model.ts"), text: model("Set<number>") });
    assert.equal(p.typeIn("a.ts"), "Set<number>");
    p.service.close(p.at("model.ts"));
    assert.equal(p.typeIn("a.ts"), "string[]");
  });

  it("sees a file deleted, renamed into place, and a folder deleted", () => {
    const p = start();
    change(p, "model.ts", undefined);
    assert.equal(p.typeIn("a.ts"), "any");
    change(p, "model/index.ts", model("boolean[]"));
    assert.equal(p.typeIn("a.ts"), "boolean[]");
    change(p, "model", undefined);
    assert.equal(p.typeIn("a.ts"), "any");
  });

  it("sees a changed tsconfig, and a change in one that it extends", () => {
    const p = project({
      "base.json": tsconfig(),
      "tsconfig.json": { extends: "./base.json" },
      "a.ts": "export const value = [1][0];",
    });
    assert.equal(p.typeIn("a.ts"), "number");
    change(p, "base.json", tsconfig({ noUncheckedIndexedAccess: true }));
    assert.equal(p.typeIn("a.ts"), "number | undefined");
    change(p, "tsconfig.json", tsconfig());
    assert.equal(p.typeIn("a.ts"), "number");
  });

  it("sees a module start to declare globals", () => {
    const p = project({ "tsconfig.json": tsconfig(), "b.ts": "export {};", "a.ts": "export const value = shared;" });
    assert.equal(p.typeIn("a.ts"), "any");
    change(p, "b.ts", "export {};\ndeclare global { const shared: number }");
    assert.equal(p.typeIn("a.ts"), "number");
  });

  it("types an untitled document, and imports from one that is not saved", () => {
    const p = project({ "tsconfig.json": tsconfig() });
    p.service.open({ path: p.at("new/model.ts"), text: model("number[]") });
    p.service.open({ path: p.at("new/Untitled-1.ts"), text: USES_MODEL, isUntitled: true });
    assert.equal(p.typeIn("new/Untitled-1.ts"), "number[]");
  });

  it("parses only the edited file again", () => {
    const p = start();
    const importedFile = () => {
      const unit = p.service.unitOf(p.at("a.ts"));
      return unit.checker().getSymbolAtLocation(unit.file.statements[0].moduleSpecifier).valueDeclaration;
    };
    const before = importedFile();
    p.service.open({ path: p.at("a.ts"), text: `${USES_MODEL}const other = items[0];` });
    assert.equal(p.typeIn("a.ts"), "number");
    assert.equal(importedFile(), before);
  });

  it("shares a few checkers among the many files of a run", () => {
    const names = Array.from({ length: 60 }, (_, index) => `f${String(index).padStart(2, "0")}.ts`);
    const p = project({
      "tsconfig.json": tsconfig(),
      ...Object.fromEntries(names.map((name) => [name, "export const value = 1; while (0);"])),
    });
    const checkers = p.service.listFiles([p.folder]).files.map((file) => p.service.unitOf(file).checker());
    assert.equal(new Set(checkers).size, 6);
    assert.equal(p.typeIn("f59.ts"), "1");
  });
});

describe("module kind", () => {
  const ESM = { "package.json": { type: "module" } };
  const CASES = [
    ["commonjs", "a bare file in a package", "a.js", "console.log(1);"],
    ["esm", "a bare file in an ES package", "a.js", "console.log(1);", ESM],
    ["esm", "import syntax in a CommonJS package", "a.js", "export const a = document;"],
    ["esm", "import.meta", "a.js", "console.log(import.meta.url);"],
    ["commonjs", ".cjs in an ES package", "a.cjs", "", ESM],
    ["commonjs", "browser code that requires", "a.js", `const a = require("a");\nif (typeof module) document.title = a;`],
    ["commonjs", "a local named like a browser global", "a.js", "function f(document) { return document.window; }"],
    ["commonjs", "a shebang", "a.js", "#!/usr/bin/env node\nself.x = 1;"],
    ["script", "use of the DOM", "a.js", "document.title = 'a';", ESM],
    ["script", "a UMD wrapper", "a.js", `(function (f) { if (typeof module === "object") module.exports = f(); })(() => 1);`],
    ["script", "an AMD module", "a.js", `define(["a"], (a) => a);`],
    ["script", "a script tag", "js/a.js", "function f() {}", { "index.html": `<script defer src="./js/a.js?v=2"></script>` }],
    [
      "esm",
      "a module script tag",
      "js/a.js",
      "document.title = 'a';",
      { "index.html": `<script type=module src='/js/a.js'></script>` },
    ],
    ["commonjs", "a tag for another file", "data.js", "", { "index.html": `<script src="a.js"></script>` }],
    ["commonjs", "NodeNext without a type", "a.ts", "export {};", { "tsconfig.json": tsconfig({ module: "nodenext" }) }],
    ["esm", "NodeNext in an ES package", "a.ts", "", { ...ESM, "tsconfig.json": tsconfig({ module: "nodenext" }) }],
    [
      "script",
      "TypeScript whose globals others use",
      "a.ts",
      "const one = 1;",
      { "tsconfig.json": tsconfig(), "b.ts": "export const b = one;" },
    ],
    [
      "esm",
      "TypeScript whose names others only repeat",
      "a.ts",
      "const one = 1;",
      { "tsconfig.json": tsconfig(), "b.ts": "export const b = (one) => one;" },
    ],
  ];
  for (const [kind, what, name, text, others] of CASES) {
    it(`is ${kind} for ${what}`, () => {
      const p = project({ "package.json": {}, [name]: text, ...others });
      assert.equal(p.service.unitOf(p.at(name)).moduleKind(), kind);
    });
  }

  it("knows which JavaScript is type-checked", () => {
    assert.equal(standaloneUnit("a.js", "#!/bin/node\n// @ts-check\n").isTypeChecked, true);
    assert.equal(standaloneUnit("a.js", "f(); // @ts-check\n").isTypeChecked, false);
    assert.equal(standaloneUnit("a.js", "// @ts-nocheck\n", { checkJs: true }).isTypeChecked, false);
  });
});

describe("Windows paths", () => {
  it("are one file whatever the slashes and the drive letter's case", () => {
    assert.equal(pathKey("C:\\Code\\a.ts", path.win32), pathKey("c:/Code/a.ts", path.win32));
    assert.equal(isInside("c:\\code", "C:\\Code\\src\\a.ts", path.win32), true);
    assert.equal(isInside("C:\\code", "D:\\code\\a.ts", path.win32), false);
    assert.equal(isInside("C:\\code", "C:\\code2\\a.ts", path.win32), false);
  });

  it("give specifiers with forward slashes", () => {
    assert.equal(
      relativeSpecifier("c:/code/src/deep/a.ts", "C:\\code\\src\\unloop\\stream.ts", path.win32),
      "../unloop/stream.ts",
    );
  });
});

describe("a package's own collection types", () => {
  it("are not taken for the built-in ones of the same name", () => {
    const pruning = (make) => `export function by${make}() { const s = ${make}(); for (const x of s) if (x > 1) s.delete(x); }\n`;
    const p = project(
      {
        "tsconfig.json": tsconfig(),
        "sets.d.ts": `export interface Set<T> extends Iterable<T> { delete(x: T): Set<T> }
          export function own(): Set<number>;
          export function builtIn(): globalThis.Set<number>;`,
        "a.ts": `import { builtIn, own } from "./sets";\n${pruning("own")}${pruning("builtIn")}`,
      },
      findIdioms,
    );
    assert.deepEqual(
      p.service.analyze(p.at("a.ts"), { all: true }).findings.map(({ fix }) => fix),
      ["none", "safe"],
    );
  });
});
