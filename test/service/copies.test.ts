import assert from "node:assert/strict";
import fs from "node:fs";
import { LIBRARY_VERSION } from "../../generated/library";
import { isLibraryCopy, readHeader, withHeader } from "../../server/rewrite/delivery/copy-header";
import { loopBecoming, project, tsconfig } from "./support";

const PAIRS = loopBecoming("console.log($stream([1, 2, 3]).pairwise().map(([a, b]) => a + b).join());");
const TYPED_PAIRS = `declare const console: { log(text: string): void };\n${PAIRS}\nexport {};\n`;
const copiesIn = (p) => p.list().filter((name) => isLibraryCopy(p.read(name)));

describe("a copy's header", () => {
  it("keeps its stored form", () => {
    assert.equal(withHeader("1.2.3", "abc"), "// unloop-library 1.2.3 sha256:ba7816bf8f01cfea\nabc");
    assert.deepEqual(readHeader("// unloop-library 1.2.3 sha256:ba7816bf8f01cfea later fields\nabc"), {
      version: "1.2.3",
      checksum: "ba7816bf8f01cfea",
      isEdited: false,
    });
  });

  it("takes converted line ends and a byte-order mark for untouched, and anything else for an edit", () => {
    const copy = withHeader("1.0.0", "a\nb\n");
    assert.equal(readHeader(`\ufeff${copy.replaceAll("\n", "\r\n")}`).isEdited, false);
    assert.equal(readHeader(`${copy} `).isEdited, true);
  });
});

describe("an existing copy", () => {
  const COPY = "unloop/stream.cjs";
  const withCopy = (text) => project({ "package.json": {}, "a.js": PAIRS, [COPY]: text });
  const current = () => project({ "package.json": {}, "a.js": PAIRS }).plan("a.js").libraryFiles[0].text;

  it("is updated if it is older and untouched, keeping its line ends", () => {
    const p = withCopy(withHeader("0.0.1", "exports.stream = null;\n").replaceAll("\n", "\r\n"));
    assert.deepEqual(p.fix("a.js"), []);
    assert.equal(readHeader(p.read(COPY)).version, LIBRARY_VERSION);
    assert.doesNotMatch(p.read(COPY), /[^\r]\n/);
    assert.equal(p.node("a.js").stdout, "3,5\n");
  });

  it("is updated for a file that already imports from it", () => {
    const p = withCopy(withHeader("0.0.1", "exports.stream = null;\n"));
    p.write("a.js", `const { stream } = require("./${COPY}");\n${PAIRS}`);
    p.fix("a.js");
    assert.equal(p.node("a.js").stdout, "3,5\n");
  });

  it("is used as it is if it is current, newer, or edited but complete", () => {
    const newer = withHeader("99.0.0", current().replace(/.*\n/, "// new\n"));
    for (const text of [current(), newer, current().replaceAll("  ", "\t"), `// Our licence\n${current()}`]) {
      const { fixed, libraryFiles } = withCopy(text).plan("a.js");
      assert.deepEqual({ fixed, libraryFiles }, { fixed: 1, libraryFiles: [] });
    }
  });

  it("is never overwritten if it is edited and lacks an operator, or is somebody else's", () => {
    const cases = [
      [current().replaceAll("pairwise", "pairs"), /unloop\/stream.cjs was edited and has no pairwise/],
      ["exports.stream = 1;", /unloop\/stream.cjs is not Unloop's.*libraryFolder/],
    ];
    for (const [text, message] of cases) {
      const p = withCopy(text);
      assert.match(p.fix("a.js")[0], message);
      assert.throws(() => p.service.planChange(p.at("a.js"), p.analyze("a.js").findings), message);
      assert.deepEqual([p.read(COPY), p.read("a.js")], [text, PAIRS]);
    }
  });

  it("is not analysed", () => {
    const { findings, skipped } = withCopy(withHeader("0.0.1", PAIRS)).analyze(COPY);
    assert.deepEqual(findings, []);
    assert.match(skipped, /copy/);
  });
});

describe("where a copy goes", () => {
  const CASES = [
    ["beside a file with no package", "deep/a.js", {}, "deep/unloop/stream.cjs"],
    ["at the package's root", "bin/a.js", { "package.json": {} }, "unloop/stream.cjs"],
    ["into the source folder, even for a test", "test/a.js", { "package.json": {}, "src/b.js": "" }, "src/unloop/stream.cjs"],
    ["not into ignored build output", "a.js", { "package.json": {}, "lib/b.js": "", ".gitignore": "lib/" }, "unloop/stream.cjs"],
    ["into the folder that is served", "public/js/a.mjs", { "package.json": {}, "src/b.js": "" }, "public/unloop/stream.mjs"],
    [
      "in the source folder of its own application",
      "apps/api/src/x/a.js",
      { "package.json": {} },
      "apps/api/src/unloop/stream.cjs",
    ],
    ["in src, of which js is only a part", "src/js/a.js", { "package.json": {}, "src/b.js": "" }, "src/unloop/stream.cjs"],
    [
      "in one place, whatever a jsconfig lists",
      "models/a.js",
      { "package.json": {}, "jsconfig.json": { include: ["models"] } },
      "unloop/stream.cjs",
    ],
    ["on the importer's own side", "server/x/a.js", { "package.json": {}, "src/b.js": "" }, "server/unloop/stream.cjs"],
    ["not where it would be a route", "pages/a.js", { "package.json": {}, "lib/b.js": "" }, "lib/unloop/stream.cjs"],
    ["among the scripts of a source folder", "src/js/x/a.js", { "package.json": {} }, "src/js/unloop/stream.cjs"],
    ["where it is published", "bin/a.js", { "package.json": { files: ["bin/"] }, "src/b.js": "" }, "bin/unloop/stream.cjs"],
    [
      "into the nearest package",
      "packages/a/a.js",
      { "package.json": {}, "packages/a/package.json": {} },
      "packages/a/unloop/stream.cjs",
    ],
    ["where the settings say", "a.js", { "package.json": { unloop: { libraryFolder: "vendor/ops" } } }, "vendor/ops/stream.cjs"],
    [
      "where the tsconfig includes it",
      "app/x/a.ts",
      { "tsconfig.json": tsconfig({}, { include: ["app"] }) },
      "app/unloop/stream.ts",
    ],
    ["where it moves no output", "app/x/a.ts", { "tsconfig.json": tsconfig({ outDir: "out" }) }, "app/x/unloop/stream.ts"],
    [
      "into the project, if the dependency is a namesake",
      "a.js",
      { "package.json": { dependencies: { unloop: "1" } }, "node_modules/unloop/package.json": { name: "unloop" } },
      "unloop/stream.cjs",
    ],
  ];
  for (const [where, name, files, expected] of CASES) {
    it(where, () => {
      const p = project({ ...files, [name]: PAIRS });
      const { libraryFiles } = p.service.planChange(p.at(name), p.analyze(name).findings);
      assert.deepEqual(
        libraryFiles.map((copy) => copy.path),
        [p.at(expected)],
      );
    });
  }

  const REFUSALS = [
    ["a.js", { "package.json": { files: ["a.js"] } }, /add "unloop" to its "files"/],
    ["a.ts", { "tsconfig.json": tsconfig({ composite: true }, { files: ["a.ts"] }) }, /tsconfig.json would not compile a copy/],
    ["a.ts", { "tsconfig.json": tsconfig({ target: "es5" }) }, /downlevelIteration/],
    ["a.cts", { "tsconfig.json": tsconfig({ module: "nodenext", verbatimModuleSyntax: true }) }, /verbatimModuleSyntax/],
    ["a.js", { "index.html": `<script src="a.js"></script>` }, /classic script/],
  ];
  for (const [name, files, message] of REFUSALS) {
    it(`nowhere, saying ${message.source}`, () => {
      const p = project({ "package.json": {}, ...files, [name]: `${PAIRS}\n${loopBecoming("void 0;")}` });
      const { fixed, problems, libraryFiles } = p.plan(name);
      assert.match(problems[0].message, message);
      assert.deepEqual({ fixed, libraryFiles }, { fixed: 1, libraryFiles: [] });
    });
  }

  it("is seen from where a linked file really is", () => {
    const p = project({ "package.json": {}, "real/deep/a.js": PAIRS });
    fs.symlinkSync(p.at("real/deep/a.js"), p.at("link.js"));
    p.fix("link.js");
    assert.ok(fs.lstatSync(p.at("link.js")).isSymbolicLink());
    assert.equal(p.node("link.js").stdout, "3,5\n");
  });
});

describe("a TypeScript importer's specifier", () => {
  const CASES = [
    ["./unloop/stream", "a bundler", { module: "esnext", moduleResolution: "bundler", noEmit: true }],
    ["./unloop/stream.js", "NodeNext", { module: "nodenext" }],
    ["./unloop/stream.js", "emitted ES modules", { module: "esnext", moduleResolution: "bundler" }],
    ["./unloop/stream.ts", "type stripping", { module: "nodenext", allowImportingTsExtensions: true, noEmit: true }],
    [
      "./unloop/stream",
      "its neighbours' habit",
      { module: "preserve", allowImportingTsExtensions: true, noEmit: true },
      `import { a } from "./a";`,
    ],
  ];
  for (const [specifier, what, options, neighbour = ""] of CASES) {
    it(`is ${specifier} for ${what}`, () => {
      const p = project({
        "package.json": { type: "module" },
        "tsconfig.json": tsconfig(options),
        "a.ts": TYPED_PAIRS,
        "b.ts": neighbour,
      });
      const { edits } = p.service.planChange(p.at("a.ts"), p.analyze("a.ts").findings);
      assert.equal(edits[0].text.trim(), `import { stream } from "${specifier}";`);
    });
  }
});

describe("a fixed project", () => {
  it("builds and runs with every kind of importer in one package", () => {
    const typed = ["src/a.ts", "src/deep/b.mts", "src/c.cts"];
    const plain = ["src/d.js", "src/e.mjs", "scripts/f.cjs"];
    const p = project({
      "package.json": { type: "module" },
      "tsconfig.json": tsconfig({ module: "nodenext", rootDir: "src", outDir: "out" }, { include: ["src"] }),
      ...Object.fromEntries([...typed.map((name) => [name, TYPED_PAIRS]), ...plain.map((name) => [name, PAIRS])]),
    });
    assert.deepEqual(
      [...typed, ...plain].flatMap((name) => p.fix(name)),
      [],
    );
    assert.deepEqual(
      copiesIn(p),
      ["cjs", "cts", "js", "mjs", "mts", "ts"].map((extension) => `src/unloop/stream.${extension}`),
    );
    assert.equal(p.tsc().stdout, "");
    for (const name of ["out/a.js", "out/deep/b.mjs", "out/c.cjs", ...plain]) assert.equal(p.node(name).stdout, "3,5\n", name);
  });

  it("has types for checked JavaScript", () => {
    const p = project({
      "package.json": {},
      "jsconfig.json": tsconfig({ checkJs: true, module: "nodenext" }),
      "console.d.ts": "declare const console: { log(text: string): void };",
      "a.js": `${PAIRS}\nexports.a = 1;`,
    });
    assert.deepEqual(p.fix("a.js"), []);
    assert.deepEqual(copiesIn(p), ["unloop/stream.cjs", "unloop/stream.d.cts"]);
    assert.equal(p.tsc("-p", "jsconfig.json").stdout, "");
  });

  it("has its copy emitted with JavaScript that the compiler emits", () => {
    const p = project({
      "package.json": {},
      "tsconfig.json": tsconfig({ checkJs: true, strict: false, module: "nodenext", rootDir: "src", outDir: "out" }),
      "src/console.d.ts": "declare const console: { log(text: string): void };",
      "src/a.js": `${PAIRS}\nexports.a = 1;`,
    });
    assert.deepEqual(p.fix("src/a.js"), []);
    assert.equal(p.tsc().stdout, "");
    assert.equal(p.node("out/a.js").stdout, "3,5\n");
  });
});

describe("operatorAt", () => {
  for (const name of ["a.ts", "a.js"]) {
    it(`tells the library's operators from their namesakes in ${name}`, () => {
      const code = "const kept = $stream([1]); kept.map(String).toArray().filter(Boolean); ({ pairwise() {} }).pairwise();";
      const p = project({ "package.json": {}, "tsconfig.json": tsconfig({ allowJs: true }), [name]: loopBecoming(code) });
      p.fix(name);
      const at = (word) => p.service.operatorAt(p.at(name), p.read(name).lastIndexOf(word) + 1)?.name;
      assert.deepEqual(["stream(", "map", "toArray", "filter", "pairwise", "kept"].map(at), [
        "stream",
        "map",
        "toArray",
        undefined,
        undefined,
        undefined,
      ]);
    });
  }
});
