import assert from "node:assert/strict";
import fs from "node:fs";
import fc from "fast-check";
import { ts } from "ts-morph";
import { findIdioms } from "../../server/rewrite/find-idioms";
import { createService } from "../../server/service/service";
import { BACKWARD_SPLICE, PAIRS, SKIPPING_SPLICE } from "../lsp/samples";
import { loopBecoming, project, tsconfig } from "./support";

const imported = (code) => `import type { List } from "./model";\n${code.replace(": number[]", ": List")}`;
const hurried = { all: false, isHurried: true, checkCancelled() {} };

function opened(text, files = {}, analyzer = findIdioms) {
  const p = project(
    { "tsconfig.json": tsconfig(), "model.ts": "export type List = number[];", "a.ts": text, ...files },
    analyzer,
  );
  p.service.open({ path: p.at("a.ts"), text });
  return p;
}

describe("findings before the types are read", () => {
  it("name the idiom, and offer nothing", () => {
    const p = opened(imported(BACKWARD_SPLICE));
    const { findings, isTentative } = p.service.analyze(p.at("a.ts"), hurried);
    assert.deepEqual([isTentative, findings.map(({ fix, rewrite }) => [fix, rewrite])], [true, [["none", undefined]]]);
    assert.doesNotMatch(findings[0].message, /can use|safe/);
  });

  it("call nothing a bug", () => {
    const p = opened(imported(SKIPPING_SPLICE + BACKWARD_SPLICE.replace("number[]", "List")));
    assert.ok(p.service.analyze(p.at("a.ts"), hurried).findings.every(({ message }) => !/bug/.test(message)));
    assert.equal(p.analyze("a.ts").findings[0].fix, "bug");
  });

  it("leave no trace in the full answer", () => {
    const [p, fresh] = [opened(imported(PAIRS)), opened(imported(PAIRS))];
    p.service.analyze(p.at("a.ts"), hurried);
    p.service.prepare(p.at("a.ts"), () => {});
    const verdict = ({ findings, isTentative }) => [isTentative, findings.map(({ fix, rewrite }) => [fix, rewrite.edits])];
    assert.deepEqual(verdict(p.service.analyze(p.at("a.ts"), hurried)), verdict(fresh.analyze("a.ts")));
  });

  it("give way to the full answer, however often reading is interrupted", () => {
    const p = opened(imported(BACKWARD_SPLICE));
    const stop = new Error("stop");
    let report;
    for (let allowed = 1; !report; allowed *= 2) {
      let left = allowed;
      try {
        report = p.service.analyze(p.at("a.ts"), { all: false, checkCancelled: () => assert.ok(left-- > 0, stop) });
        assert.ok(allowed > 8);
      } catch (error) {
        if (error !== stop) throw error;
      }
    }
    assert.equal(report.findings[0].fix, "safe");
  });
});

describe("changes on disk", () => {
  function change(p, name, content) {
    if (content === undefined) fs.rmSync(p.at(name), { recursive: true, force: true });
    else p.write(name, content);
    return p.service.changedOnDisk(p.at(name));
  }

  it("keep the program if they have nothing to do with it", () => {
    const p = opened(imported(PAIRS), { "other.ts": "export {};", "README.md": "", "dist/a.js": "", "tools/package.json": {} });
    const checker = () => p.service.unitOf(p.at("a.ts")).checker();
    const first = checker();
    const changes = [
      ["other.ts", "export const a = 1;"],
      ["other.ts"],
      ["new.ts", "export {};"],
      ["README.md"],
      ["dist"],
      ["tools/package.json", "{ }"],
      ["tools"],
    ];
    for (const [name, content] of changes) {
      change(p, name, content);
      assert.ok(checker() === first, name);
    }
  });

  it("are said to matter only if a file that was read may depend on them", () => {
    const text = 'import { a } from "./lib/a";\nimport { b } from "./b";\nexport const value = [a, b];';
    const p = opened(text, { "lib/a.ts": "export const a = 1;", "other.ts": "export {};", "README.md": "" });
    const matters = ([name, content]) => (p.service.unitOf(p.at("a.ts")).checker(), change(p, name, content));
    const unrelated = [["other.ts", "export const c = 1;"], ["other.ts"], ["new.ts", "export {};"], ["README.md"]];
    const related = [
      ["lib/a.ts", "export const a = 2;"],
      ["b.ts", "export const b = 1;"],
      ["b.ts"],
      ["lib"],
      ["new.ts", "declare const g: 1;"],
      ["globals.d.ts", "type G = 1;"],
      ["index.html", ""],
      [".browserslistrc", "ie 11"],
    ];
    assert.deepEqual([unrelated.filter(matters), related.filter(matters)], [[], related]);
  });

  it("leave the types that a new service would find", () => {
    const text = 'import { a } from "./lib/a";\nimport { b } from "b";\nexport const value = { a, b, c: null! as C };';
    const contents = {
      "lib/a.ts": (n) => `export const a = ${n} as const;`,
      "lib/a/index.ts": (n) => `export const a = "${n}" as const;`,
      "types/c.d.ts": (n) => `type C = ${n};`,
      "node_modules/b/index.d.ts": (n) => `export const b: ${n};`,
      "node_modules/b/other.d.ts": (n) => `export const b: "${n}";`,
      "node_modules/b/package.json": () => '{ "types": "other.d.ts" }',
      "lib/unrelated.ts": (n) => `export const u = ${n};`,
    };
    const step = fc.record({
      name: fc.constantFrom(...Object.keys(contents)),
      how: fc.constantFrom("write", "write", "delete", "delete folder"),
    });
    const typeIn = (service, file) => {
      const unit = service.unitOf(file);
      return unit
        .checker()
        .typeToString(
          unit
            .checker()
            .getTypeAtLocation(unit.file.statements.findLast(ts.isVariableStatement).declarationList.declarations[0].name),
        );
    };
    const property = fc.property(fc.array(step, { minLength: 8, maxLength: 12 }), (steps) => {
      const p = opened(text, { "tsconfig.json": tsconfig({ lib: ["es5"] }) });
      for (const [n, { name, how }] of steps.entries()) {
        typeIn(p.service, p.at("a.ts"));
        const [top] = name.split("/");
        // A watcher reports a new folder once, under its own name.
        const isNewFolder = !fs.existsSync(p.at(top));
        if (how !== "write") change(p, how === "delete" ? name : top);
        else if (!isNewFolder) change(p, name, contents[name](n));
        else {
          p.write(name, contents[name](n));
          p.service.changedOnDisk(p.at(top));
        }
        assert.equal(typeIn(p.service, p.at("a.ts")), typeIn(createService({ log() {} }), p.at("a.ts")));
      }
    });
    fc.assert(property, { seed: 15, numRuns: Number(process.env.UNLOOP_RUNS ?? 12) });
  });
});

describe("checking a rewrite in a long file", () => {
  const padding = Array.from(
    { length: 200 },
    (_, n) => `export function other${n}(a: number): number { ${"a = used(a) + 1; ".repeat(8)}return a; }\n`,
  ).join("");
  function refusal(code) {
    const options = { noUnusedLocals: true, noUnusedParameters: true };
    const p = project({ "tsconfig.json": tsconfig(options), "a.ts": `const used = (a: number) => a;\n${code}\n${padding}` });
    return p.fix("a.ts").join();
  }

  it("accepts one that is right, though it leaves out the functions that use a name", () =>
    assert.equal(refusal(`export function f(): void { ${loopBecoming("void 0;")} }`), ""));
  it("finds an error in the function itself", () =>
    assert.match(refusal(`export function f(): void { ${loopBecoming("used('a');")} }`), /not assignable/));
  it("finds a name that is left unused", () => {
    assert.match(
      refusal(`const only = 1;\nexport function f(): void { ${loopBecoming("void 0;", "safe runs", "{ void only; }")} }`),
      /'only' is declared/,
    );
    assert.match(
      refusal(`export function f(a: number): void { ${loopBecoming("void 0;", "safe runs", "{ void a; }")} }`),
      /'a' is declared/,
    );
  });
  it("finds an error that a changed return type causes elsewhere", () =>
    assert.match(
      refusal(
        `function f() { ${loopBecoming("if (used(1)) return 'a';")} return 1; }\nexport function g(): number { return f(); }`,
      ),
      /not assignable/,
    ));
});
