import assert from "node:assert/strict";
import fc from "fast-check";
import { programs } from "./programs";
import { findingsIn, firstDifference, INPUTS, load, rewritten } from "./running";

/** `UNLOOP_PROGRAMS=20000 UNLOOP_SEED=2` makes a long run. */
const COUNT = Number(process.env.UNLOOP_PROGRAMS ?? 150);
const SEED = Number(process.env.UNLOOP_SEED ?? 1);
const FEW_INPUTS = INPUTS.filter((xs, at) => xs.length < 3 || at % 9 === 0);

describe("generated programs", function () {
  this.timeout(3_600_000);

  it("behave the same after a safe fix", async () => {
    const faults: string[] = [];
    let fixed = 0;
    for (const { isStrict, source } of fc.sample(programs, { seed: SEED, numRuns: COUNT })) {
      const findings = findingsIn("/program.ts", source, { strict: isStrict }).filter(({ fix }) => fix === "safe");
      if (findings.length === 0) continue;
      fixed++;
      const result = rewritten(source, findings);
      const fault = await firstDifference(load(source).run, load(result).run, FEW_INPUTS, (threw) => threw !== "Endless");
      if (fault)
        faults.push(
          `strict: ${isStrict}\n${source.slice(source.indexOf("function checked"))}\n${findings[0].rewrite!.preview}\n${fault}`,
        );
    }
    if (process.env.UNLOOP_PROGRAMS) console.log(`${COUNT} programs, ${fixed} with a safe fix, ${faults.length} changed by it`);
    assert.equal(faults.length, 0, faults.join("\n\n"));
    assert.ok(fixed > COUNT / 10, `only ${fixed} programs had a safe fix`);
  });
});
