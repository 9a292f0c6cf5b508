import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { ts } from "ts-morph";
import * as library from "../../operators/index";
import { buildLibrary } from "../../scripts/build/library";
import { STANDARD_LIBRARIES } from "../../scripts/build/library-forms";
import { bundledSize } from "../../scripts/build/library-size";
import { ROOT } from "../../scripts/build/library-source";

const STRICTEST = Object.fromEntries(
  `strict noUncheckedIndexedAccess exactOptionalPropertyTypes noUnusedLocals noUnusedParameters noImplicitOverride noImplicitReturns
  noPropertyAccessFromIndexSignature noFallthroughCasesInSwitch isolatedModules verbatimModuleSyntax erasableSyntaxOnly declaration
  isolatedDeclarations skipDefaultLibCheck`
    .split(/\s+/)
    .map((flag) => [flag, true]),
);

const node = (script, ...flags) =>
  execFileSync(process.execPath, [...flags, "--input-type=module", "-e", script], { cwd: ROOT, encoding: "utf8" });

describe("the built library", () => {
  let folder;
  let entryPoints;
  let functions;
  const file = (name) => path.join(folder, name);

  function errorsIn(names, year, options = {}) {
    const program = ts.createProgram(
      names.map(file),
      {
        ...STRICTEST,
        allowUnreachableCode: false,
        target: ts.ScriptTarget[year],
        module: ts.ModuleKind.NodeNext,
        lib: [`lib.${year.toLowerCase()}.d.ts`],
        types: [],
        ...options,
      },
      host,
    );
    return ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host);
  }
  const host = { ...ts.createCompilerHost({}), getDefaultLibLocation: () => STANDARD_LIBRARIES };

  before(async () => {
    await buildLibrary();
    ({ ENTRY_POINTS: entryPoints, FUNCTIONS: functions } = createRequire(__filename)("../../generated/library"));
    folder = fs.mkdtempSync(path.join(os.tmpdir(), "unloop-library-"));
    for (const [name, { typescript, esm, commonjs, declarations }] of Object.entries(entryPoints)) {
      const forms = { "-ts.mts": typescript, ".mjs": esm, ".cjs": commonjs, ".d.mts": declarations, ".d.cts": declarations };
      for (const [ending, text] of Object.entries(forms)) fs.writeFileSync(file(name + ending), text);
    }
  });
  after(() => fs.rmSync(folder, { recursive: true, force: true }));

  for (const year of ["ES2018", "ESNext"]) {
    it(`has copies and declarations that compile for ${year} under the strictest flags, without DOM or Node types`, () => {
      assert.equal(
        errorsIn(
          Object.keys(entryPoints).flatMap((name) => [`${name}-ts.mts`, `${name}.d.cts`]),
          year,
        ),
        "",
      );
    });
  }

  it("has functions that compile alone under the strictest flags, as TypeScript and as JavaScript with types in comments", () => {
    const names = Object.entries(functions).flatMap(([name, { typescript, jsdoc }]) => {
      fs.writeFileSync(file(`${name}-alone.mts`), typescript);
      fs.writeFileSync(file(`${name}-jsdoc.mjs`), jsdoc);
      return [`${name}-alone.mts`, `${name}-jsdoc.mjs`];
    });
    assert.equal(errorsIn(names, "ES2018", { allowJs: true, checkJs: true, noEmit: true, isolatedDeclarations: false }), "");
  });

  it("has functions of at most 38 lines, each of which brings only itself into a bundle", () => {
    for (const [name, { typescript }] of Object.entries(functions))
      assert.ok(typescript.trimEnd().split("\n").length <= 38, name);
    for (const name of ["groupRuns", "chunks", "pages"]) assert.ok(bundledSize(name).minified < 300, name);
  });

  it("has exact types, in the TypeScript copies, their declarations and the package", () => {
    const usage = fs.readFileSync(path.join(ROOT, "test-fixtures/operators/types.ts"), "utf8");
    fs.copyFileSync(path.join(ROOT, "dist/library/index.d.mts"), file("index.d.mts"));
    const variants = { "uses-ts.mts": "./$1-ts.mjs", "uses-js.mts": "./$1.mjs", "uses-package.mts": "./index.mjs" };
    for (const [name, target] of Object.entries(variants))
      fs.writeFileSync(file(name), usage.replace(/\.\/unloop\/([a-z-]+)/g, target));
    assert.equal(errorsIn(Object.keys(variants), "ES2018", { isolatedDeclarations: false }), "");
  });

  it("gives callbacks their types in checked JavaScript", () => {
    const use =
      "\n// @ts-expect-error: n is a number\nstream([1]).map((n) => n.length);\nstream([1]).groupRuns((a, b) => a < b);\n";
    fs.writeFileSync(file("checked.mjs"), `import { stream } from "./stream.mjs";${use}`);
    fs.writeFileSync(file("checked.cjs"), `const { stream } = require("./stream.cjs");${use}`);
    const options = { allowJs: true, checkJs: true, noEmit: true, isolatedDeclarations: false };
    assert.equal(errorsIn(["checked.mjs", "checked.cjs"], "ES2018", options), "");
  });

  it("has JavaScript copies that load, and together export the whole library", () => {
    const names = Object.values(entryPoints).flatMap(({ exports }) => exports);
    assert.deepEqual([...new Set([...names, ...Object.keys(functions)])].sort(), Object.keys(library).sort());
    const files = Object.keys(entryPoints).flatMap((name) => [file(`${name}.mjs`), file(`${name}.cjs`)]);
    const exported = node(`
      import { pathToFileURL } from "node:url";
      const modules = await Promise.all(${JSON.stringify(files)}.map((file) => import(pathToFileURL(file))));
      const isOwn = (name) => name !== "default" && name !== "module.exports";
      console.log(JSON.stringify(modules.map((module) => Object.keys(module).filter(isOwn))));`);
    assert.deepEqual(
      JSON.parse(exported),
      Object.values(entryPoints).flatMap(({ exports }) => [exports, exports]),
    );
  });

  it("has copies that work together, and keep their doc comments", async () => {
    const load = (name) => createRequire(__filename)(file(`${name}.cjs`));
    const pairs = load("stream")
      .stream(load("peekable").peekable([1, 2, 3]))
      .pairwise();
    assert.equal(await load("async-stream").asyncStream(pairs).collect(load("collectors").counting()), 2);
    for (const { typescript, esm, commonjs, declarations } of Object.values(entryPoints)) {
      const examples = [typescript, esm, commonjs, declarations].map((text) => text.split("@example").length - 1);
      assert.ok(examples[0] > 0 && examples[3] === examples[0] && examples[1] > 0 && examples[1] === examples[2]);
    }
  });

  it("is small: removeIf under 600 bytes minified, and stream under 5 kB gzipped", () => {
    const sizes = { removeIf: bundledSize("removeIf").minified, stream: bundledSize("stream").gzipped };
    assert.ok(sizes.removeIf < 600 && sizes.stream < 5000, JSON.stringify(sizes));
  });

  it("streams ten million items through grouping, windows and chunks in a heap too small to hold them", () => {
    const count = (total, wrap) => `
      import { ${wrap} } from "unloop";
      function* items() { for (let id = 0; id < ${total}; id++) yield { id }; }
      console.log(await ${wrap}(items()).groupRunsBy((item) => item.id >> 2).windows(3).chunks(10).count());`;
    assert.equal(Number(node(count(10_000_000, "stream"), "--max-old-space-size=16")), 250_000);
    assert.equal(Number(node(count(1_000_000, "asyncStream"), "--max-old-space-size=16")), 25_000);
  });

  it("recurses through headTail in constant memory", () => {
    const script = `
      import { range } from "unloop";
      const copy = (items) => items.headTail((head, tail) => copy(tail).prepend(head));
      console.log(copy(range(0, 1_000_000)).count());`;
    assert.equal(Number(node(script, "--max-old-space-size=16")), 1_000_000);
  });
});
