import assert from "node:assert/strict";
import fc from "fast-check";
import { ts } from "ts-morph";
import { standaloneUnit } from "../../server/analysis/project/standalone";
import { ALL_RULES } from "../../server/idioms/rules";
import { findIdioms } from "../../server/rewrite/find-idioms";
import { allCases } from "./cases";
import { findingsIn, rewritten } from "./running";

const removal = (name: string, above = "") =>
  `export function ${name}(xs: number[]) {\n  ${above}\n  for (let i = xs.length - 1; i >= 0; i--) if (xs[i] === 0) xs.splice(i, 1);\n}\n`;
const syntaxErrorsIn = (text: string) =>
  (ts.createSourceFile("a.ts", text, ts.ScriptTarget.Latest) as unknown as { parseDiagnostics: unknown[] }).parseDiagnostics
    .length;

describe("the analyzer", () => {
  it("marks only the loop's header", () => {
    const source = removal("f");
    const [{ header }] = findingsIn("/a.ts", source);
    assert.equal(source.slice(header.start, header.end), "for (let i = xs.length - 1; i >= 0; i--)");
  });

  for (const [comment, count] of [
    ["// unloop-ignore", 0],
    ["// unloop-ignore remove-matching -- measured", 0],
    ["/* unloop-ignore removal */", 0],
    ["// unloop-ignore pairwise", 1],
    ["// unloop-ignored", 1],
  ] as const) {
    it(`finds ${count} under ${comment}`, () => assert.equal(findingsIn("/a.ts", removal("f", comment)).length, count));
  }

  it("skips a half-typed function and goes on with the others", () => {
    const source = removal("whole") + removal("broken", "const half = ;");
    assert.deepEqual(
      findingsIn("/a.ts", source).map(({ loop }) => loop.start < source.indexOf("broken")),
      [true],
    );
  });

  it("leaves a function that calls eval alone", () => assert.deepEqual(findingsIn("/a.ts", removal("f", 'eval("i");')), []));

  it("loses only its own finding to a rule that throws", () => {
    const faulty = { info: { ...ALL_RULES[0].info, id: "faulty" }, recognise: () => assert.fail("broken rule") };
    const errors: string[] = [];
    const findings = findIdioms(standaloneUnit("/a.ts", removal("f")), { all: true, onRuleError: (rule) => errors.push(rule) }, [
      faulty,
      ...ALL_RULES,
    ]);
    assert.deepEqual([errors, findings.map(({ rule }) => rule)], [["faulty"], ["remove-matching"]]);
  });

  it("asks for no checker where syntax gives the types", () => {
    const unit = { ...standaloneUnit("/a.ts", removal("f")), checker: () => assert.fail("the checker was asked") };
    assert.deepEqual(
      findIdioms(unit, { all: true }).map(({ fix }) => fix),
      ["safe"],
    );
  });

  it("neither crashes on cut and garbled fixtures nor adds a syntax error to them", function () {
    this.timeout(600_000);
    const scraps = [
      "",
      "}",
      "{",
      "(",
      ")",
      "[",
      ";",
      ",",
      "`",
      "=",
      "=>",
      "?.",
      "...",
      "/*",
      " for ",
      " of ",
      " else ",
      " break ",
      "\n",
      "😀",
    ];
    const garbling = fc.record({
      each: fc.constantFrom(...allCases()),
      at: fc.nat(999),
      length: fc.nat(12),
      scrap: fc.constantFrom(...scraps),
      isCut: fc.boolean(),
      isTyped: fc.nat(9),
    });
    const property = fc.property(garbling, ({ each: { source, fileName }, at, length, scrap, isCut, isTyped }) => {
      const place = Math.floor((source.length * at) / 1000);
      const text = source.slice(0, place) + scrap + (isCut && length < 3 ? "" : source.slice(place + length));
      // Read as JavaScript, most of them need no checker, which keeps this quick.
      const findings = findingsIn(isTyped === 0 ? fileName : "/garbled.mjs", text);
      assert.ok(syntaxErrorsIn(rewritten(text, findings)) <= syntaxErrorsIn(text), text);
    });
    fc.assert(property, { seed: 7, numRuns: Number(process.env.UNLOOP_VARIANTS ?? 1000) });
  });
});
