import assert from "node:assert/strict";
import { detailOf } from "../../server/compare/describe";
import { findIdioms } from "../../server/rewrite/find-idioms";
import { allCases } from "../idioms/cases";
import { compareHere, unitOf } from "./support";

describe("comparing the rules' fixtures", () => {
  const results: { name: string; fix: string; result: string; detail: string }[] = [];
  const listed = (wanted) => results.filter(wanted).map(({ name, detail }) => `${name}: ${detail}`);

  before(async function () {
    this.timeout(600_000);
    for (const { name, fileName, source } of allCases()) {
      const unit = unitOf(fileName, source);
      for (const finding of findIdioms(unit, { all: true }).filter(({ rewrite }) => rewrite)) {
        const comparison = await compareHere(unit, finding);
        results.push({
          name,
          fix: finding.fix,
          result: comparison.result,
          detail: detailOf(comparison, finding.fix, finding.assumptions),
        });
      }
    }
  });

  it("finds no safe rewrite that differs", () => {
    assert.deepEqual(
      listed(({ fix, result }) => fix === "safe" && result === "differs"),
      [],
    );
  });

  it("finds no rewrite to review that differs while its assumptions hold", () => {
    assert.deepEqual(
      listed(({ fix, result }) => fix === "review" && result === "differs"),
      [],
    );
  });

  it("shows an input for every bug", () => {
    assert.ok(results.some(({ fix }) => fix === "bug"));
    assert.deepEqual(
      listed(({ fix, result }) => fix === "bug" && result !== "differs"),
      [],
    );
  });

  it("runs nine safe rewrites in ten", () => {
    const notRun = listed(({ fix, result }) => fix === "safe" && result === "not-run");
    assert.ok(notRun.length < listed(({ fix }) => fix === "safe").length / 10, notRun.join("\n"));
  });
});
