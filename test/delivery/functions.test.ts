import assert from "node:assert/strict";
import fs from "node:fs";
import { format } from "prettier";
import { ENTRY_POINTS, FUNCTIONS } from "../../generated/library";
import { hasStream } from "../../server/rewrite/delivery/availability";
import { codeChecksum } from "../../server/rewrite/delivery/code-checksum";
import { withHeader } from "../../server/rewrite/delivery/copy-header";
import { Workspace } from "../../server/analysis/project/workspace";
import { tsconfig } from "../service/support";
import { loopBecoming, project } from "./support";

const RUNS = loopBecoming("console.log(JSON.stringify($groupRuns([1, 1, 2], (a, b) => a === b)));");
const TYPED_RUNS = `declare const console: { log(text: string): void };\n${RUNS}\nexport {};\n`;
const OUTPUT = "[[1,1],[2]]\n";

describe("a function's checksum", () => {
  const CODE =
    "export function f(xs) {\n  for (let i = 0; i < xs.length; i += 1) {\n    if (!xs[i]) {\n      return i;\n    }\n  }\n}";

  it("keeps its stored form", () => assert.equal(codeChecksum(CODE, "f"), "eb611e64"));

  it("is blind to layout, types and the usual lint fixes", () => {
    const same =
      "function f<T>(xs: T[]): unknown { /* ours */ for (let i = 0; i < (xs.length); i++) if (!(xs[i] as T)) return i }";
    assert.equal(codeChecksum(same, "f"), codeChecksum(CODE, "f"));
  });

  it("sees a change of meaning", () => {
    const edits = [
      ["!xs", "xs"],
      ["!xs", "-xs"],
      ["<", "<="],
      ["= 0", "= 1"],
      ["+= 1", "+= 2"],
      ["return", "throw"],
      ["if", "while"],
    ];
    const sums = [CODE, ...edits.map(([from, to]) => CODE.replace(from, to))].map((text) => codeChecksum(text, "f"));
    assert.equal(new Set(sums).size, sums.length);
  });

  it("is one for every form of each function, however it is formatted", async () => {
    for (const [name, { typescript, javascript, jsdoc }] of Object.entries(FUNCTIONS)) {
      const narrow = await format(typescript, { parser: "typescript", printWidth: 30, semi: false, arrowParens: "avoid" });
      assert.equal(new Set([typescript, javascript, jsdoc, narrow].map((text) => codeChecksum(text, name))).size, 1, name);
    }
  });
});

describe("a function's copy", () => {
  it("builds and runs with every kind of importer in one package", () => {
    const typed = ["src/a.ts", "src/deep/b.mts", "src/c.cts"];
    const plain = ["src/d.js", "src/e.mjs", "scripts/f.cjs"];
    const p = project({
      "package.json": { type: "module" },
      "tsconfig.json": tsconfig({ module: "nodenext", rootDir: "src", outDir: "out" }, { include: ["src"] }),
      ...Object.fromEntries([...typed.map((name) => [name, TYPED_RUNS]), ...plain.map((name) => [name, RUNS])]),
    });
    [...typed, ...plain].forEach((name) => p.fix(name));
    assert.deepEqual(
      p.added(),
      ["cjs", "cts", "mjs", "mts", "ts"].map((ending) => `src/unloop/group-runs.${ending}`),
    );
    assert.equal(p.tsc().stdout, "");
    for (const name of ["out/a.js", "out/deep/b.mjs", "out/c.cjs", ...plain]) assert.equal(p.node(name).stdout, OUTPUT, name);
  });

  it("is a plain .js file, unless another kind of module has that name", () => {
    const p = project({ "a.js": RUNS, "b.js": `export {};\n${RUNS}` });
    assert.match(p.fix("a.js"), /require\("\.\/unloop\/group-runs\.js"\)/);
    assert.match(p.fix("b.js"), /from "\.\/unloop\/group-runs\.mjs"/);
    assert.equal(p.node("a.js").stdout, OUTPUT);
  });

  it("has its types in comments where JavaScript is checked", () => {
    const p = project({
      "jsconfig.json": tsconfig({ checkJs: true, module: "nodenext" }),
      "a.js": loopBecoming("exports.a = $mapPairs([1, 2], (a, b) => b - a);"),
    });
    p.fix("a.js", { verify: true });
    assert.equal(p.tsc("-p", "jsconfig.json").stdout, "");
  });

  it("compiles to ES5", () => {
    const p = project({ "tsconfig.json": tsconfig({ target: "es5", ignoreDeprecations: "6.0" }), "a.ts": TYPED_RUNS });
    p.fix("a.ts");
    assert.equal(p.tsc().stdout, "");
    assert.equal(p.node("a.js").stdout, OUTPUT);
  });

  it("asserts the type of an indexed item only where the compiler needs that", () => {
    const textWith = (noUncheckedIndexedAccess) => {
      const p = project({ "tsconfig.json": tsconfig({ noUncheckedIndexedAccess }), "a.ts": TYPED_RUNS });
      p.fix("a.ts");
      return p.read("unloop/group-runs.ts");
    };
    assert.deepEqual(
      [true, false].map((flag) => textWith(flag).includes(" as T")),
      [true, false],
    );
  });

  it("is named like the files around it, and found again under that name", () => {
    const p = project({ "src/myList.js": RUNS, "src/other/to-do.js": RUNS, "src/other/to-be.js": "", "src/other/to-go.js": "" });
    p.fix("src/myList.js");
    p.fix("src/other/to-do.js");
    assert.deepEqual(p.added(), ["src/unloop/groupRuns.js"]);
  });

  it("is left out of a coverage that the project demands", () => {
    const p = project({ "package.json": { c8: { "check-coverage": true } }, "a.js": RUNS });
    p.fix("a.js");
    assert.match(p.read("unloop/group-runs.js"), /c8 ignore/);
  });

  it("serves later rewrites once it is reformatted, and is not analysed", () => {
    const p = project({ "a.js": RUNS, "b.js": RUNS });
    p.fix("a.js");
    const text = `/* Our licence */\n${p.read("unloop/group-runs.js").replaceAll("  ", "\t").replaceAll(";\n", "\r\n")}`;
    p.write("unloop/group-runs.js", text);
    p.fix("b.js");
    assert.deepEqual([p.read("unloop/group-runs.js"), p.node("b.js").stdout], [text, OUTPUT]);
    assert.match(p.service.analyze(p.at("unloop/group-runs.js"), { all: true }).skipped, /copy/);
  });

  const copy = () => {
    const p = project({ "a.js": RUNS });
    p.fix("a.js");
    return p.read("unloop/group-runs.js");
  };
  const REFUSALS = [
    [/was edited/, () => ({ "unloop/group-runs.js": copy().replace("run.push", "run.unshift") })],
    [/was edited/, () => ({ "unloop/group-runs.js": copy().replace(/module.*/, "") })],
    [/is not Unloop's/, () => ({ "unloop/group-runs.js": "exports.groupRuns = 1;" })],
    [/classic script/, () => ({ "index.html": `<script src="a.js"></script>` })],
    [/git ignores unloop/, () => ({ ".gitignore": "unloop/" })],
    [/add "unloop" to its "files"/, () => ({ "package.json": { files: ["a.js"] } })],
  ];
  for (const [message, files] of REFUSALS) {
    it(`is refused beforehand as it is by a fix, saying ${message.source}`, () => {
      const p = project({ ...files(), "a.js": RUNS });
      assert.match(p.obstacleIn("a.js"), message);
      assert.throws(() => p.fix("a.js"), message);
      assert.deepEqual([p.added(), p.read("a.js")], [[], RUNS]);
    });
  }

  it("is not made where the package depends on a library that has the function", () => {
    const installed = (declarations) => ({
      "package.json": { dependencies: { unloop: "file:unloop.tgz" } },
      "node_modules/unloop/package.json": { displayName: "Unloop" },
      "node_modules/unloop/dist/library/index.d.mts": declarations,
      "a.js": RUNS,
    });
    assert.match(project(installed(fs.readFileSync("dist/library/index.d.mts", "utf8"))).fix("a.js"), /require\("unloop"\)/);
    assert.match(project(installed(ENTRY_POINTS.stream.declarations)).fix("a.js"), /unloop\/group-runs/);
  });
});

describe("a project that holds a copy in format 1", () => {
  const hasStreamIn = (p, name) => {
    const workspace = new Workspace();
    return hasStream(workspace.unitOf(p.at(name)), { workspace, isIgnoredFolder: () => false });
  };

  it("has the stream in each file that could import that copy", () => {
    const p = project({
      "src/unloop/stream.cjs": withHeader("0.1.0", "exports.stream = 1;\n"),
      "src/x/a.js": RUNS,
      "src/b.ts": RUNS,
    });
    assert.deepEqual(
      ["src/x/a.js", "src/b.ts"].map((name) => hasStreamIn(p, name)),
      [true, false],
    );
    assert.equal(hasStreamIn(project({ "unloop/stream.cjs": "exports.stream = 1;", "a.js": RUNS }), "a.js"), false);
  });

  it("gets a function from that copy, which stays as it is", () => {
    const released = fs.readFileSync("test-fixtures/operators/format-1/remove.cjs", "utf8");
    const p = project({ "unloop/remove.cjs": released, "a.js": loopBecoming("console.log($removeIf([1, 2], (n) => n > 1));") });
    p.fix("a.js");
    assert.deepEqual([p.added(), p.node("a.js").stdout], [[], "1\n"]);
    assert.equal(p.read("unloop/remove.cjs").replace(/ \d\S+ sha.*/, "") === released.replace(/ \d\S+ sha.*/, ""), true);
  });
});

describe("an import", () => {
  const check = (name, head, code, expected, files = {}) =>
    assert.equal(project({ ...files, [name]: `${head}\n\n${loopBecoming(code)}\n` }).fix(name), `${expected}\n`);
  const CHUNK = "$chunk<lodash>(xs);";

  it("of a package follows the file's way of importing it", () => {
    check("a.ts", `import _ from "lodash";`, CHUNK, `import _ from "lodash";\n\n_.chunk(xs);`);
    check("a.ts", `import * as R from "remeda";`, "$chunk<remeda>(xs);", `import * as R from "remeda";\n\nR.chunk(xs);`);
    check("a.ts", `import { at, sum } from "lodash";`, CHUNK, `import { at, chunk, sum } from "lodash";\n\nchunk(xs);`);
    check("a.ts", `import cut from "lodash/chunk";`, CHUNK, `import cut from "lodash/chunk";\n\ncut(xs);`);
    check(
      "a.ts",
      `import sum from "lodash/sum";`,
      CHUNK,
      `import chunk from "lodash/chunk";\nimport sum from "lodash/sum";\n\nchunk(xs);`,
    );
    check("a.js", `var a = require("a");`, CHUNK, `var a = require("a");\nvar chunk = require("lodash").chunk;\n\nchunk(xs);`);
  });

  it("of lodash is one that Node can load in an ES module", () =>
    check("a.mjs", "let chunk;", CHUNK, `import lodashChunk from "lodash/chunk.js";\n\nlet chunk;\n\nlodashChunk(xs);`));

  it("of the project's helper is merged, aliased or left out as fits", () => {
    const files = {
      "src/lib/index.ts": "export function cut() {}",
      "tsconfig.json": tsconfig({ noEmit: true, paths: { "@/*": ["./src/*"] } }),
    };
    const CUT = "$cut<../lib/index.ts>(xs);";
    check("src/x/a.ts", `import { b } from "@/lib";`, CUT, `import { b, cut } from "@/lib";\n\ncut(xs);`, files);
    check(
      "src/x/a.ts",
      `import { z } from "@/z";`,
      CUT,
      `import { cut } from "@/lib";\nimport { z } from "@/z";\n\ncut(xs);`,
      files,
    );
    check("src/x/a.ts", `import z from "z";`, CUT, `import z from "z";\nimport { cut } from "../lib";\n\ncut(xs);`, files);
    check("a.ts", "function cut() {}", "$cut<./a.ts>(xs);", "function cut() {}\n\ncut(xs);");
  });

  it("takes its place among sorted imports and their groups", () => {
    const ours = `import { take } from "./unloop/take";`;
    const among = (lines) =>
      check("a.ts", lines.replace(/@\n|\n+@$/, ""), "$take(xs);", `${lines.replace("@", ours)}\n\ntake(xs);`);
    among(`import a from "./a";\n@\nimport z from "./z";`);
    among(`import z from "./z";\nimport a from "./a";\n@`);
    among(`import a from "a";\n@\nimport "./a.css";`);
    among(`import fs from "node:fs";\n\nimport a from "a";\n\n@`);
    among(`// Our licence\n\n@\nimport z from "./z";`);
    among(`// About z\nimport z from "./z";\n@`);
  });

  it("has an alias that reads well where the user has a variable of that name", () =>
    check(
      "a.ts",
      "let chunks;",
      "$chunks(xs);",
      `import { chunks as chunksOf } from "./unloop/chunks";\n\nlet chunks;\n\nchunksOf(xs);`,
    ));
});
