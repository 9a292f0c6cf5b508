import assert from "node:assert/strict";
import path from "node:path";
import { Comparer } from "../../server/compare/comparer";
import { COMPARE, COMPARE_COMMAND, type CompareAnswer } from "../../server/lsp/compare-protocol";
import { BUG, cliProject, COLLECT, REVIEW, ROOT, SAFE } from "../cli/support";
import { useClient } from "../lsp/client";
import { handMade } from "./support";

describe("unloop verify", () => {
  const SPOILER = 'require("node:fs").writeFileSync("loaded.txt", "");\n';
  const files = { "safe.js": SPOILER + SAFE, "review.js": REVIEW, "bug.js": BUG, "collect.js": COLLECT };

  it("gives each finding of check a result, and neither loads nor changes a file", () => {
    const project = cliProject(files);
    const { status, stdout } = project.unloop("verify", "--all", "--format", "json");
    const { findings, problems } = JSON.parse(stdout);
    assert.deepEqual([status, problems], [0, []]);
    assert.deepEqual(
      findings.map(({ result: _result, inputs: _inputs, detail: _detail, ifBroken: _ifBroken, ...finding }) => finding),
      project.json("--all").findings,
    );
    const byFile = Object.fromEntries(findings.map((finding) => [finding.file, finding]));
    assert.deepEqual(
      findings.map(({ file, result }) => `${file} ${result}`),
      ["bug.js differs", "collect.js agrees", "review.js agrees", "safe.js agrees"],
    );
    assert.equal(
      byFile["safe.js"].detail,
      `The rewrite agrees with the loop on ${byFile["safe.js"].inputs} inputs. This is a test, not a proof.`,
    );
    assert.ok(byFile["safe.js"].inputs >= 100);
    assert.match(byFile["review.js"].detail, /Stand-ins cannot confirm/);
    assert.ok(
      byFile["review.js"].ifBroken.some(({ result, detail }) => result === "differs" && /^If not, .* Input: /.test(detail)),
    );
    assert.deepEqual(project.list(), ["bug.js", "collect.js", "package.json", "review.js", "safe.js"]);
    assert.equal(project.read("safe.js"), files["safe.js"]);
  });

  it("prints the input on which a buggy loop goes wrong", () => {
    const { status, stdout } = cliProject(files).unloop("verify", "bug.js", "collect.js");
    assert.equal(status, 0);
    assert.match(
      stdout,
      /^bug\.js:2:1 The loop goes wrong.*\n {2}Input: +xs = \[ 0, 0 \]\n {2}Loop: +xs is left as \[ 0 \]\n {2}Fix: +xs is left as \[\]\n/,
    );
    assert.match(stdout, /1 loop in 2 files: 0 agreed, 0 differed, 1 bug shown, 0 not run\./);
  });

  it("prints what happens if an assumption is broken", () => {
    const { status, stdout } = cliProject(files).unloop("verify", "review.js");
    assert.match(
      stdout,
      /^ {2}Assumes: .* If not, the rewrite differs from the loop\.\n {4}Input: [^]*^ {4}Loop: [^]*^ {4}Rewrite: /m,
    );
    assert.equal(status, 0);
  });

  it("runs the function that a rewrite copies, and not its namesake in the package", () => {
    // The package's would throw on something that is only like an array.
    assert.match(cliProject(files).unloop("verify", "review.js").stdout, /`list` is an array\. If not, no difference/);
  });

  it("exits with 1 if a safe rewrite differs", () => {
    // A safe rewrite takes the built-ins to be unpatched. Only the library calls this one.
    const code = `const xs = [1, 2, 3];
      const batches = [];
      Number.isInteger = () => false;
      let batch = [];
      for (const x of xs) {
        batch.push(x);
        if (batch.length === 2) { batches.push(batch); batch = []; }
      }
      if (batch.length > 0) batches.push(batch);
      console.log(batches);`;
    const { status, stdout } = cliProject({ "patched.js": code }).unloop("verify");
    assert.match(stdout, /The rewrite differs.*safe\][^]*RangeError/);
    assert.equal(status, 1);
  });

  it("exits with 2 and names the cause if it cannot run", () => {
    const project = cliProject(files);
    for (const [args, cause] of [
      [["missing.js"], /missing\.js/],
      [["--timeout", "soon"], /--timeout/],
      [["--timeout", "0"], /time limit/],
    ] as const) {
      const { status, stderr } = project.unloop("verify", ...args);
      assert.equal(status, 2);
      assert.match(stderr, cause);
    }
  });
});

describe("comparing in a child process", () => {
  const comparer = new Comparer(path.join(ROOT, "dist/compare-job.cjs"), { keepSpare: false });
  const { unit, finding } = handMade("function f(xs: number[]) { «for (const x of xs) /(x+x+)+y/.test('x'.repeat(60));» }", "");
  after(() => comparer.dispose());

  it("stops code that cannot be interrupted at the time limit", async () => {
    const comparison = await comparer.compare(unit, finding, { limits: { timeoutMs: 1500 } });
    assert.equal(comparison.result, "not-run");
    assert.match(comparison["reason"], /time limit/);
  });

  it("can be cancelled", async () => {
    const comparison = await comparer.compare(unit, finding, {
      limits: { timeoutMs: 600_000 },
      signal: AbortSignal.timeout(300),
    });
    assert.deepEqual(comparison, { result: "not-run", inputs: 0, reason: "Cancelled." });
  });
});

describe("comparing through the language server", () => {
  const client = useClient({
    files: { "package.json": "{}", "a.js": SAFE },
    initializationOptions: { commands: [COMPARE_COMMAND] },
  });
  const ask = (params) => client().connection.sendRequest<CompareAnswer | null>(COMPARE, params);

  it("is offered in the light bulb and the hover, and works on unsaved text", async () => {
    client().open("a.js", BUG);
    assert.match(await client().hover("a.js", "for ("), /\[Compare loop and rewrite\]\(command:unloop\.compare\?/);
    const { command } = await client().action("a.js", "for (", /^Compare/);
    const answer = await ask(command.arguments[0]);
    assert.deepEqual([answer.fix, answer.position.line, answer.comparison["difference"].input], ["bug", 1, ["xs = [ 0, 0 ]"]]);

    client().type("a.js", SAFE);
    await assert.rejects(ask(command.arguments[0]), /has changed/);
  });

  it("takes the loop around the cursor, and says when there is none", async () => {
    client().open("b.js", SAFE);
    assert.equal((await ask(client().at("b.js", "last.push"))).comparison.result, "agrees");
    assert.equal((await ask(client().at("b.js", "const groups"))).comparison.result, "agrees");
    assert.equal(await ask(client().at("b.js", "console.log")), null);
  });
});
