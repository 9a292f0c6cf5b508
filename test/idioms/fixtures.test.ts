import assert from "node:assert/strict";
import type { Finding } from "../../server/rewrite/finding";
import { allCases, type Case } from "./cases";
import { typeErrorsIn } from "./compiling";
import { findingsIn, firstDifference, INPUTS, INPUTS_WITH_NAN, load, rewritten } from "./running";

const squeezed = (text: string) => text.replace(/\s+/g, "");

const withAlternatives = (finding: Finding) => [finding, ...(finding.alternatives ?? [])];

function checkExpectation({ expect, mark, family, text }: Case, findings: Finding[]) {
  const seen = findings
    .flatMap(withAlternatives)
    .map(({ fix, message, assumptions, rewrite }) => `${fix} ${message} ${assumptions.join("; ")}\n${rewrite?.preview ?? ""}`)
    .join("\n");
  const own = findings.filter((finding) => finding.family === family);
  if (expect === "silent") return assert.deepEqual(own, [], seen);
  if (expect === "trap")
    return assert.ok(!text || own.some(({ fix, obstacle }) => fix === "none" && obstacle!.includes(text)), seen);
  const says = ({ rewrite, assumptions, message, goesWrong }: Finding) =>
    squeezed(
      `${rewrite?.preview} ${rewrite?.edits.map((edit) => edit.text)} ${assumptions.join("; ")} ${message} ${goesWrong}`,
    ).includes(squeezed(text ?? ""));
  const isExpected = (finding: Finding) =>
    finding.fix === (expect === "opaque" ? "review" : expect) &&
    finding.rewrite &&
    (mark === "stream" || !!finding.isMarginal === (mark === "hint")) &&
    withAlternatives(finding).some(says);
  assert.ok(own.some(isExpected), seen);
}

async function checkBehaviour({ expect, source }: Case, findings: Finding[]): Promise<string> {
  const bug = findings.find(({ fix }) => fix === "bug");
  assert.ok(expect === "bug" || !bug, `correct code is called a bug: ${bug?.message}`);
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

/** Gives each different text that the case is rewritten to: in either style, and by a bug's other fixes. */
async function check(each: Case): Promise<Set<string>> {
  const [plain, fluent] = (["auto", "stream"] as const).map((style) => findingsIn(each.fileName, each.source, {}, style));
  checkExpectation(each, each.mark === "stream" ? fluent : plain);
  const others = [plain, fluent].map((findings) => findings.map((finding) => finding.alternatives?.[0] ?? finding));
  const results = new Set<string>();
  for (const findings of [plain, fluent, ...others])
    if (!results.has(rewritten(each.source, findings))) results.add(await checkBehaviour(each, findings));
  return results;
}

describe("rule fixtures", () => {
  const cases = allCases();
  const results = new Map<string, Set<string>>();

  it("have names of their own", () => assert.equal(new Set(cases.map(({ name }) => name)).size, cases.length));

  for (const each of cases)
    it(`${each.expect} ${each.family} ${each.name}`, async () => void results.set(each.name, await check(each)));

  it("compile after the rewrite with no error that they did not have", function () {
    this.timeout(300_000);
    const typed = cases.filter(({ name, fileName }) => fileName.endsWith(".ts") && results.has(name));
    const errors = typeErrorsIn(
      new Map(
        typed.flatMap(({ name, source }): [string, string][] => [
          [`before/${name}`, source],
          ...[...results.get(name)!].map((text, at): [string, string] => [`after/${at}/${name}`, text]),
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
