import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { RULES_FOLDER, rulePages } from "../../scripts/rule-pages";
import { RULES } from "../../server/idioms/rules";
import { findingsIn, load, rewritten } from "./running";

const valueOf = (code: string) => new Function(`return ${code}`)();

describe("each rule's example", () => {
  for (const { id, example } of RULES) {
    it(id, async () => {
      const source = `export ${example.code}`;
      const findings = findingsIn("/example.ts", source, { lib: undefined });
      assert.deepEqual(
        findings.map(({ rule }) => rule),
        [id],
      );
      const [{ fix, goesWrong }] = findings;
      assert.match(fix, /^(safe|bug)$/);
      const answerOf = (code: string) =>
        (load(code).example as (...args: unknown[]) => unknown)(...valueOf(`[${example.input}]`));
      assert.deepEqual(await answerOf(rewritten(source, findings)), valueOf(example.output));
      if (fix === "safe") return assert.deepEqual(await answerOf(source), valueOf(example.output));
      assert.ok(goesWrong);
      assert.notDeepEqual(await answerOf(source), valueOf(example.output));
    });
  }

  it("is what its page shows (npm run docs:rules)", () => {
    const onDisk = new Map(
      fs.readdirSync(RULES_FOLDER).map((name) => [name, fs.readFileSync(path.join(RULES_FOLDER, name), "utf8")]),
    );
    assert.deepEqual(onDisk, rulePages());
  });
});
