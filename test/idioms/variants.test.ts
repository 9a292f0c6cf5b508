import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { ts } from "ts-morph";
import { allCases, type Case } from "./cases";
import { typeErrorsIn } from "./compiling";
import { type Change, MUTATIONS, RESPELLINGS, variantsOf } from "./respelling";
import { findingsIn, firstDifference, INPUTS_WITH_NAN, load, rewritten } from "./running";

/** `UNLOOP_VARIANTS=100000` tries every variant. */
const SAMPLE_SIZE = Number(process.env.UNLOOP_VARIANTS ?? 150);

function sample(cases: Case[], changes: Record<string, Change>, isWanted: (node: ts.Node, each: Case) => boolean) {
  const all = cases.flatMap((each) =>
    variantsOf(each.source, changes, (node) => isWanted(node, each)).map((variant) => ({ ...variant, original: each })),
  );
  // Drawn by each variant's own text, so a new fixture does not change which variants of the others are tried.
  return all
    .map((variant) => ({ ...variant, lot: createHash("sha1").update(variant.source).digest().readUInt32BE() }))
    .sort((a, b) => a.lot - b.lot)
    .slice(0, SAMPLE_SIZE);
}

/** A mutated cursor would hand out `undefined` against its declared type. */
const isCursorHelper = (node: ts.Node) =>
  (ts.isClassDeclaration(node) && node.name?.text === "C") ||
  (ts.isFunctionDeclaration(node) && node.name?.text === "cursorOver");
const isLoop = (node: ts.Node) =>
  ts.isIterationStatement(node, false) || (ts.isCallExpression(node) && node.expression.getText().endsWith(".forEach"));

describe("variants of the rule fixtures", function () {
  this.timeout(3_600_000);
  const typed = allCases().filter(({ fileName }) => fileName.endsWith(".ts"));

  it("are the same idiom when they are respelled", async () => {
    const faults: string[] = [];
    const inLoop = (node: ts.Node) => ts.isFunctionDeclaration(node) || !!ts.findAncestor(node, isLoop);
    const rules = new Map<Case, string | undefined>();
    for (const { change, source, original } of sample(
      typed.filter(({ expect, mark }) => /^(safe|review|bug)$/.test(expect) && mark !== "stream"),
      RESPELLINGS,
      inLoop,
    )) {
      const { name, fileName, family, expect } = original;
      if (!rules.has(original))
        rules.set(original, findingsIn(fileName, original.source).find((each) => each.family === family && each.rewrite)?.rule);
      const findings = findingsIn(fileName, source);
      const { run, intended } = load(source);
      const fault = !findings.some(({ rule, rewrite }) => rule === rules.get(original) && rewrite)
        ? `became ${findings.map(({ rule, fix, obstacle }) => `${fix} ${rule} ${obstacle ?? ""}`).join(", ") || "nothing"}`
        : await firstDifference(expect === "bug" ? intended : run, load(rewritten(source, findings)).run);
      if (fault) faults.push(`${name} ${change}: ${fault}`);
    }
    assert.deepEqual(faults, []);
  });

  it("behave as the mutant does after a safe rewrite", async () => {
    const faults: string[] = [];
    let rewrites = 0;
    const inCase = (node: ts.Node, { source }: Case) =>
      node.pos > source.indexOf("\n\n") &&
      !ts.findAncestor(node, isCursorHelper) &&
      !(source.includes("intended") && node.pos >= source.indexOf("export const intended"));
    for (const { change, source, original } of sample(typed, MUTATIONS, inCase)) {
      const findings = findingsIn(original.fileName, source).filter(({ fix }) => fix === "safe");
      if (findings.length === 0) continue;
      rewrites++;
      const result = rewritten(source, findings);
      const fault = await firstDifference(load(source).run, load(result).run, INPUTS_WITH_NAN, (threw) => threw !== "Endless");
      // A safe fix takes declared types to be true, which they need not be in a mutant that does not compile.
      if (
        fault &&
        typeErrorsIn(new Map([["mutant", source]]))
          .get("mutant")!
          .every((message) => message.includes("is declared but"))
      )
        faults.push(
          `${original.name} ${change}: ${fault}\n${source.slice(source.indexOf("\n\n"))}\n${findings[0].rewrite!.preview}`,
        );
    }
    assert.deepEqual(faults, []);
    assert.ok(rewrites > SAMPLE_SIZE / 10 || rewrites > 500, `only ${rewrites} mutants had a safe rewrite`);
  });
});
