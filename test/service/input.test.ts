import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { loopBecoming, project, scriptedAnalyzer, tsconfig } from "./support";

const LOOP = loopBecoming("f();");
const filled = (...names) => Object.fromEntries(names.map((name) => [name, LOOP]));
const listed = (p, ...names) =>
  p.service.listFiles(names.map(p.at)).files.map((file) => path.relative(p.folder, file).replaceAll("\\", "/"));

describe("listing files", () => {
  it("takes every kind of source file, but no declarations or dependencies", () => {
    const sources = ["cjs", "cts", "js", "jsx", "mjs", "mts", "ts", "tsx"].map((extension) => `a.${extension}`);
    const p = project(filled(...sources, "a.d.ts", "a.d.mts", "a.json", "node_modules/b/b.js", ".git/hooks/c.js"));
    assert.deepEqual(listed(p, ".", "a.js"), sources);
  });

  it("honours nested, negated and outer .gitignore files, and the repository's own list", () => {
    const p = project({
      ".git/info/exclude": "mine.js",
      ".gitignore": "\ufeffdist/\r\n*.gen.js\r\n/top.js\r\n",
      "app/.gitignore": "!kept.gen.js\nlocal.js",
      ...filled(
        "top.js",
        "local.js",
        "app/top.js",
        "app/mine.js",
        "app/local.js",
        "app/a.gen.js",
        "app/kept.gen.js",
        "app/dist/b.js",
      ),
    });
    assert.deepEqual(listed(p, "."), ["app/kept.gen.js", "app/top.js", "local.js"]);
    assert.deepEqual(listed(p, "app"), ["app/kept.gen.js", "app/top.js"]);
    assert.deepEqual(listed(p, "app/dist", "top.js"), ["app/dist/b.js", "top.js"]);
  });

  it("passes over what the compiler emitted", () => {
    const p = project({ "tsconfig.json": tsconfig({ outDir: "out" }), ...filled("a.ts", "b.js", "out/a.js") });
    assert.deepEqual(listed(p, "."), ["a.ts", "b.js"]);
  });

  it("passes over a package's dist beside its src, unless it is named", () => {
    const p = project({ "package.json": {}, ...filled("src/a.js", "dist/a.js", "src/dist/b.js") });
    assert.deepEqual([listed(p, "."), listed(p, "dist")], [["src/a.js", "src/dist/b.js"], ["dist/a.js"]]);
  });

  it("lists a linked file once, and does not follow a circle of folders", () => {
    const p = project(filled("src/b.js"));
    fs.symlinkSync(p.at("src/b.js"), p.at("a.js"));
    fs.symlinkSync(p.folder, p.at("src/up"), "junction");
    assert.deepEqual(listed(p, "."), ["src/b.js"]);
  });

  it("names a missing path and a file of another kind, and goes on", () => {
    const p = project(filled("a.js", "b.py"));
    const { files, problems } = p.service.listFiles(["gone", "b.py", "a.js"].map(p.at));
    assert.deepEqual(files, [p.at("a.js")]);
    assert.deepEqual(
      problems.map(({ message }) => message),
      ["no such file or folder", "not a TypeScript or JavaScript file, nor a Vue or Svelte one"],
    );
  });
});

describe("bad input", () => {
  const nested = (depth) => `${LOOP}\nx = ${"[".repeat(depth)}${"]".repeat(depth)};`;
  const REFUSED = [
    ["a binary file", Buffer.from(Array.from({ length: 4000 }, (_, index) => (index * 37) % 256)), /binary/],
    ["a file of zeros", Buffer.alloc(100), /binary/],
    ["UTF-32", Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]), /UTF-32/],
    ["a file above 5 MB", LOOP + "\n".repeat(5 * 1024 * 1024), /larger than the limit of 5 MB/],
    ["deep nesting", nested(300), /nested more than 256 levels/],
    ["nesting that overflows the parser", nested(100_000), /nested more than 256 levels/],
  ];
  for (const [what, content, message] of REFUSED) {
    it(`gives one message for ${what}`, () => {
      const p = project({ "a.ts": content, "b.ts": LOOP });
      for (const { problems } of [p.analyze("a.ts"), p.plan("a.ts")]) {
        assert.equal(problems.length, 1);
        assert.match(problems[0].message, message);
      }
      assert.equal(p.analyze("b.ts").findings.length, 1);
    });
  }

  it("accepts what only looks bad", () => {
    for (const text of [nested(200), `${LOOP}\n"${"(".repeat(400)}";`, `${LOOP}\n"\0";`, `${LOOP}\n"${"data".repeat(9000)}";`]) {
      const { findings, problems } = project({ "a.js": text }).analyze("a.js");
      assert.deepEqual([findings.length, problems], [1, []]);
    }
  });

  it("refuses an open document above 5 MB", () => {
    const p = project({});
    p.service.open({ path: p.at("a.ts"), text: "é".repeat(3 * 1024 * 1024) });
    assert.match(p.analyze("a.ts").problems[0].message, /5 MB/);
  });

  it("names the cause for a file that is gone or cannot be read", () => {
    const p = project({});
    fs.symlinkSync(p.at("circle.js"), p.at("circle.js"));
    assert.match(p.analyze("gone.js").problems[0].message, /no such file/);
    assert.match(p.analyze("circle.js").problems[0].message, /cannot be read: .*circle/);
  });

  it("skips minified files", () => {
    const p = project({ "a.min.js": LOOP.padEnd(6_000_000), "b.js": "for(;;)f();".repeat(100) });
    assert.deepEqual([p.analyze("a.min.js").skipped, p.analyze("b.js").skipped], ["minified", "minified"]);
  });

  const BROKEN = [
    ["tsconfig.json", `{\n  "compilerOptions": { "strict": true `, /line 2: '}' expected/],
    ["tsconfig.json", { extends: "./gone.json" }, /gone\.json/],
    ["tsconfig.json", { extends: "./tsconfig.json" }, /Circularity/],
    ["tsconfig.json", tsconfig({ target: "ES1999" }), /--target/],
    ["tsconfig.json", "[1]", /must be an object/],
    ["tsconfig.json", { include: "src", references: 1 }, /requires a value of type Array/],
    ["package.json", "{", /not valid JSON/],
    ["package.json", "null", /JSON object/],
    ["package.json", { unloop: [] }, /must be an object/],
    ["package.json", { unloop: { severity: { runs: "loud" } } }, /"runs" must be one of off, hint/],
    ["package.json", { unloop: { severity: { rnus: "off" } } }, /"rnus", which is no rule or family/],
    ["package.json", { unloop: { exclude: { vendor: true } } }, /"exclude" must be a list/],
    ["package.json", { unloop: { libraryFolder: "../elsewhere" } }, /inside the package/],
    ["package.json", { unloop: { exlcude: ["a"] } }, /"exlcude" is not a setting/],
  ];
  for (const [name, content, message] of BROKEN) {
    it(`reports ${message.source} in ${name}, and goes on`, () => {
      const p = project({ [name]: content, "a.ts": LOOP });
      const { findings, problems } = p.analyze("a.ts");
      assert.deepEqual([findings.length, problems.map(({ file }) => file)], [1, [p.at(name)]]);
      assert.match(problems[0].message, message);
    });
  }

  it("logs a rule that throws, and lets a cancellation through", () => {
    const p = project(filled("a.js"), (unit, options) => {
      options.checkCancelled?.();
      options.onRuleError("faulty", new Error("oops"));
      return scriptedAnalyzer(unit, options);
    });
    assert.equal(p.analyze("a.js").findings.length, 1);
    assert.match(p.logged[0], /faulty failed on .*a\.js: Error: oops/);
    assert.throws(
      () => p.service.analyze(p.at("a.js"), { all: false, checkCancelled: () => assert.fail("cancelled") }),
      /cancelled/,
    );
  });
});

describe("settings", () => {
  const KINDS = ["safe runs", "bug removal", "none chunk", "safe collect"].map((kind) => loopBecoming("f();", kind)).join("\n");
  const severities = (p, name = "a.js", all = true) =>
    p.analyze(name, all).findings.map(({ family, severity }) => `${family} ${severity}`);

  it("have defaults", () => {
    const p = project({ "a.js": KINDS });
    assert.deepEqual(severities(p), ["runs information", "removal warning", "chunk hint", "collect hint"]);
    assert.deepEqual(severities(p, "a.js", false), ["runs information", "removal warning"]);
  });

  it("raise, lower and switch off", () => {
    const p = project({
      "a.js": KINDS,
      "package.json": { unloop: { severity: { runs: "off", bug: "error", chunk: "error", collect: "warning" } } },
    });
    assert.deepEqual(severities(p, "a.js", false), ["removal error", "collect warning"]);
  });

  it("pass down a monorepo, and change with package.json", () => {
    const p = project({
      "package.json": { unloop: { severity: { runs: "error", bug: "off" }, exclude: ["app/vendor"] } },
      "app/package.json": { unloop: { severity: { runs: "warning" }, exclude: ["**/*.gen.js"] } },
      "app/a.js": KINDS,
      ...filled("app/vendor/b.js", "app/c.gen.js", "d.gen.js"),
    });
    assert.deepEqual(severities(p, "app/a.js", false), ["runs warning"]);
    assert.deepEqual(listed(p, "."), ["app/a.js", "d.gen.js"]);
    assert.deepEqual([p.analyze("app/c.gen.js").findings, p.plan("app/c.gen.js").fixed], [[], 0]);
    p.write("app/package.json", {});
    p.service.changedOnDisk(p.at("app/package.json"));
    assert.deepEqual(severities(p, "app/a.js", false), ["runs error"]);
  });

  it("are overridden key by key, for each root on its own", () => {
    const manifest = { unloop: { severity: { runs: "error", bug: "error" }, exclude: ["b.js"] } };
    const p = project({
      "one/package.json": manifest,
      "two/package.json": manifest,
      "one/a.js": KINDS,
      "two/a.js": KINDS,
      ...filled("one/b.js"),
    });
    assert.deepEqual(
      p.service.override({ severity: { runs: "warning" }, exclude: [], libraryFolder: "", evaluate: {} }, p.at("one")),
      [],
    );
    assert.deepEqual(severities(p, "one/a.js", false), ["runs warning", "removal error"]);
    assert.deepEqual(severities(p, "two/a.js", false), ["runs error", "removal error"]);
    assert.deepEqual(listed(p, "one"), ["one/a.js"]);
    assert.match(p.service.override({ severity: 3, exclude: ["a.js"] }, p.at("one"))[0].message, /"severity" must be an object/);
    assert.deepEqual(listed(p, "one"), ["one/b.js"]);
  });
});
