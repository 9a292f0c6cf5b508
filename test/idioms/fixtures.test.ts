import assert from "node:assert/strict";
import { allCases, type Case } from "./cases";
import { typeErrorsIn } from "./compiling";
import { findingsIn, firstDifference, INPUTS, INPUTS_WITH_NAN, load, rewritten } from "./running";

const squeezed = (text: string) => text.replace(/\s+/g, "");

async function check({ expect, family, text, fileName, source }: Case): Promise<string> {
  const findings = findingsIn(fileName, source);
  const seen = findings
    .map(
      ({ fix, rule, obstacle, assumptions, rewrite }) =>
        `${fix} ${rule} ${obstacle ?? assumptions.join("; ")}\n${rewrite?.preview ?? ""}`,
    )
    .join("\n");
  const own = findings.filter((finding) => finding.family === family);
  if (expect === "silent") assert.deepEqual(own, [], seen);
  else if (expect === "trap")
    assert.ok(!text || own.some(({ fix, obstacle }) => fix === "none" && obstacle!.includes(text)), seen);
  else {
    const says = (finding) =>
      squeezed(`${finding.rewrite?.preview} ${finding.assumptions.join("; ")}`).includes(squeezed(text ?? ""));
    assert.ok(
      own.some((finding) => finding.fix === (expect === "opaque" ? "review" : expect) && finding.rewrite && says(finding)),
      seen,
    );
  }
  assert.ok(expect === "bug" || findings.every(({ fix }) => fix !== "bug"), `correct code is called a bug\n${seen}`);

  const { run, intended } = load(source);
  if (expect === "bug") assert.ok(await firstDifference(run, intended), "the case has no bug");
  const applied = findings.filter(({ fix }) => expect !== "opaque" || fix === "safe");
  const result = rewritten(source, applied);
  const inputs = applied.every(({ fix }) => fix === "safe" || fix === "none") ? INPUTS_WITH_NAN : INPUTS;
  assert.equal(await firstDifference(expect === "bug" ? intended : run, load(result).run, inputs), undefined, result);
  for (const comment of source.match(/\/[/*] note.*/g) ?? [])
    assert.equal(result.split(comment).length, 2, `${comment} is lost or doubled\n${result}`);
  return result;
}

describe("rule fixtures", () => {
  const cases = allCases();
  const results = new Map<string, string>();

  it("have names of their own", () => assert.equal(new Set(cases.map(({ name }) => name)).size, cases.length));

  for (const each of cases)
    it(`${each.expect} ${each.family} ${each.name}`, async () => void results.set(each.name, await check(each)));

  it("compile after the rewrite with no error that they did not have", function () {
    this.timeout(300_000);
    const typed = cases.filter(({ name, fileName }) => fileName.endsWith(".ts") && results.has(name));
    const errors = typeErrorsIn(
      new Map(
        typed.flatMap(({ name, source }) => [
          [`before/${name}`, source],
          [`after/${name}`, results.get(name)!],
        ]),
      ),
    );
    const isModel = (message: string) => /^'(Item|items|xs)' is declared but/.test(message);
    const complaints = [...errors].flatMap(([name, messages]) =>
      messages.filter((message) => !isModel(message)).map((message) => `${name}: ${message}`),
    );
    assert.deepEqual(complaints, []);
  });
});
