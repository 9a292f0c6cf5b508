import assert from "node:assert/strict";
import fs from "node:fs";
import { applyEdits } from "../../server/rewrite/delivery/edits";
import { saveChange } from "../../server/service/write";
import { loopBecoming, project, tsconfig } from "./support";

const fixedText = (p, name) => applyEdits(p.read(name), p.plan(name).edits);

describe("fixing a whole file", () => {
  it("goes on until nested loops are done, and gives edits of the original text", () => {
    const p = project({ "a.js": `// top\n${loopBecoming("if (a) BODY", "safe runs", `{ ${loopBecoming("b();")} }`)}\n// end` });
    assert.equal(fixedText(p, "a.js"), "// top\nif (a) { b(); }\n// end");
    assert.equal(p.plan("a.js").fixed, 2);
  });

  it("drops only the rewrite that adds a type error, and says why", () => {
    const bad = loopBecoming("count = 'two';");
    const text = (...parts) => `export let count: number = 'wrong already';\n${parts.join("\n")}`;
    const p = project({ "tsconfig.json": tsconfig(), "a.ts": text(loopBecoming("count++;"), bad, loopBecoming("count--;")) });
    assert.deepEqual(p.fix("a.ts"), [
      "left the loop at line 3 alone: the rewrite would add an error: Type 'string' is not assignable to type 'number'.",
    ]);
    assert.equal(p.read("a.ts"), text("count++;", bad, "count--;"));
    assert.equal(p.plan("a.ts").fixed, 0);
    assert.throws(() => p.service.planChange(p.at("a.ts"), p.analyze("a.ts").findings, { verify: true }), /would add an error/);
  });

  it("compiles the rewrites of many files at once, and passes only those that add no error", () => {
    const inFunction = (code, head = "") =>
      `${head}\nlet n = 0;\nexport function f(): void { ${loopBecoming(code)} }\nexport function g(): number { return n; }`;
    const texts = {
      "good.ts": inFunction("n++;"),
      "bad.ts": inFunction("n = 'two';"),
      "wrong-already.ts": inFunction("n++;", "export const s: string = 1;"),
      "wrong-again.ts": inFunction("n = 'two';", "export const s: number = 'one';"),
      "copying.ts": inFunction("$stream([n]);"),
    };
    const p = project({ "tsconfig.json": tsconfig(), ...texts });
    const offers = Object.entries(texts).map(([name, text]) => ({
      name,
      text,
      file: p.at(name),
      findings: p.analyze(name).findings,
    }));
    const names = (some) => some.map(({ name }) => name).sort();
    const expected = ["copying.ts", "good.ts", "wrong-already.ts"];
    assert.deepEqual(names(p.service.whichCompile(offers)), expected);
    assert.deepEqual(names(offers.filter((offer) => p.service.withoutFailing(offer)[0].rewrite)), expected);
  });

  it("takes a module of a listed package that is not installed, and no other that is missing", () => {
    const [listed, unlisted] = ["lodash", "other"].map((name) => `export {};\n${loopBecoming(`void import("${name}/chunk");`)}`);
    const p = project({
      "package.json": { dependencies: { lodash: "^4" } },
      "tsconfig.json": tsconfig(),
      "a.ts": listed,
      "b.ts": unlisted,
    });
    assert.deepEqual([p.plan("a.ts").fixed, p.plan("b.ts").fixed], [1, 0]);
  });

  it("holds checked JavaScript to its JSDoc, and other JavaScript only to its syntax", () => {
    const text = `/** @type {number} */\nexport let count;\n${loopBecoming("count = 'two';")}`;
    const p = project({ "jsconfig.json": tsconfig(), "checked.js": `// @ts-check\n${text}`, "plain.js": text });
    assert.deepEqual([p.plan("checked.js").fixed, p.plan("plain.js").fixed], [0, 1]);
  });

  for (const code of ["f(;", "let taken;", "continue;", "let a: number;", "() => await f();"]) {
    it(`never writes \`${code}\` into JavaScript`, () => {
      const body = `let taken;\n${loopBecoming(code)}\n`;
      const p = project({ "a.mjs": body, "b.mjs": `function a() { a(); }\nclass B { b() { return () => { ${body} }; } }` });
      for (const name of ["a.mjs", "b.mjs"]) assert.match(p.fix(name)[0], /would add an error/);
    });
  }

  it("fixes an inner loop when the outer one is refused", () => {
    const outer = (body) => loopBecoming("continue;", "safe runs", `{ ${body} }`);
    assert.equal(fixedText(project({ "a.js": outer(loopBecoming("b();")) }), "a.js"), outer("b();"));
  });

  it("refuses a library that the project's options cannot compile", () => {
    const p = project({
      "tsconfig.json": tsconfig({ lib: ["es5", "es2015.core"] }),
      "a.ts": `export {};\n${loopBecoming("$stream;")}`,
    });
    assert.match(p.fix("a.ts")[0], /the library does not compile/);
    assert.deepEqual(p.list(), ["a.ts", "tsconfig.json"]);
  });

  it("imports once from a copy that an earlier round planned", () => {
    const nested = loopBecoming("$stream(a); BODY", "safe runs", `{ ${loopBecoming("$stream(b);")} }`);
    const p = project({ "package.json": { unloop: { libraryFolder: "ops" } }, "a.mjs": nested });
    assert.equal(fixedText(p, "a.mjs"), `import { stream } from "./ops/stream.mjs";\n\nstream(a); { stream(b); }`);
  });

  it("checks against the library's own types where the dependency is not in node_modules", () => {
    const p = project({
      "package.json": { type: "module", dependencies: { unloop: "file:unloop.tgz" } },
      "tsconfig.json": tsconfig({ module: "nodenext" }),
      "a.ts": `${loopBecoming("$stream([1]).map((x) => x + 1);")}\n${loopBecoming("$stream(1);")}`,
    });
    const { fixed, libraryFiles, problems } = p.plan("a.ts");
    assert.deepEqual([fixed, libraryFiles, problems.length], [1, [], 1]);
  });

  it("leaves an open document's text as it was", () => {
    const p = project({ "a.js": "" });
    p.service.open({ path: p.at("a.js"), text: loopBecoming("$stream;") });
    assert.equal(p.plan("a.js").fixed, 1);
    assert.equal(p.service.textOf(p.at("a.js")), loopBecoming("$stream;"));
    assert.equal(p.plan("a.js").libraryFiles.length, 1);
  });
});

describe("saving a change", () => {
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const ENCODINGS = {
    "UTF-8": (text) => Buffer.from(`// é😀\n${text}`),
    "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}// é`),
    "UTF-16LE": (text) => utf16(`\ufeff// é😀\r\n${text}`),
    "UTF-16BE": (text) => utf16(`\ufeff// é😀\r\n${text}`).swap16(),
    "UTF-16LE without a mark": (text) => utf16(`// é\n${text}`),
    "every byte of a legacy code page": (text) =>
      Buffer.from([47, 47, ...Array.from({ length: 128 }, (_, byte) => byte + 128), 10, ...Buffer.from(text)]),
    "a mark before invalid UTF-8": (text) => Buffer.from(`\xef\xbb\xbf${text}// \xe9`, "latin1"),
  };
  for (const [name, save] of Object.entries(ENCODINGS)) {
    it(`keeps ${name}`, () => {
      const p = project({ "a.js": save(loopBecoming("f();")) });
      p.fix("a.js");
      assert.deepEqual(fs.readFileSync(p.at("a.js")), save("f();"));
    });
  }

  it("keeps the mode and leaves no other file", () => {
    const p = project({ "a.js": loopBecoming("f();") });
    fs.chmodSync(p.at("a.js"), 0o766);
    const { mode } = fs.statSync(p.at("a.js"));
    p.fix("a.js");
    assert.deepEqual([p.read("a.js"), fs.statSync(p.at("a.js")).mode, p.list()], ["f();", mode, ["a.js"]]);
  });

  it("writes nothing for a read-only file, not even the library", () => {
    const p = project({ "a.js": loopBecoming("$stream;") });
    fs.chmodSync(p.at("a.js"), 0o444);
    assert.throws(() => p.fix("a.js"), /read-only/);
    assert.deepEqual(p.list(), ["a.js"]);
  });

  it("writes no import if the library cannot be written", () => {
    const p = project({ "a.js": loopBecoming("$stream;"), unloop: "a file in the way" });
    assert.throws(() => p.fix("a.js"), /the library's copy .* cannot be written/);
    assert.equal(p.read("a.js"), loopBecoming("$stream;"));
  });

  it("does not overwrite what was saved in the meantime", () => {
    const p = project({ "a.js": loopBecoming("f();") });
    const [text, change] = [p.read("a.js"), p.plan("a.js")];
    p.write("a.js", "newer();");
    assert.throws(() => saveChange(p.at("a.js"), text, change), /changed while/);
    assert.equal(p.read("a.js"), "newer();");
  });
});
