import assert from "node:assert/strict";
import fs from "node:fs";
import { applyPatch, parsePatch } from "diff";
import { BUG, cliProject, COLLECT, REVIEW, SAFE, SAFE_OUTPUT } from "./support";

const KINDS = { "safe.js": SAFE, "review.js": REVIEW, "bug.js": BUG, "collect.js": COLLECT };
const contents = (p) => Object.fromEntries(p.list().map((name) => [name, p.read(name)]));

describe("unloop fix", () => {
  it("adds one kind of fix with each flag, and then has nothing left to do", () => {
    const p = cliProject(KINDS);
    const changedBy = (...flags) => {
      const before = contents(p);
      assert.equal(p.unloop("fix", ...flags).status, 0);
      return Object.keys(KINDS).filter((name) => p.read(name) !== before[name]);
    };
    const steps = [
      changedBy(),
      changedBy("--review"),
      changedBy("--bugs"),
      changedBy("--all"),
      changedBy("--all", "--review", "--bugs"),
    ];
    assert.deepEqual(steps, [["safe.js"], ["review.js"], ["bug.js"], ["collect.js"], []]);
    assert.deepEqual(
      Object.keys(KINDS).map((name) => p.node(name).stdout),
      [SAFE_OUTPUT, "1,2\n", "1,2\n", "2,4,6\n"],
    );
  });

  it("counts a loop once that is first mended and then rewritten", () => {
    const p = cliProject({ "a.js": BUG });
    assert.match(p.unloop("fix", "--bugs").stdout, /^Rewrote 1 loop in 1 file/m);
    assert.match(p.read("a.js"), /removeIf\(xs/);
  });

  it("with --diff writes nothing, and prints a patch that does what fix does", () => {
    const p = cliProject({ "a.js": SAFE, "src/b.js": `\ufeff${SAFE.replaceAll("\n", "\r\n")}` });
    const patched = contents(p);
    const { stdout } = p.unloop("fix", "--diff");
    assert.deepEqual(contents(p), patched);
    for (const patch of parsePatch(stdout)) {
      const name = patch.newFileName.slice(2);
      patched[name] = applyPatch(patched[name] ?? "", patch, { autoConvertLineEndings: false });
    }
    p.unloop("fix");
    assert.deepEqual(patched, contents(p));
  });

  it("names a read-only file, fixes the rest, and exits with 1", () => {
    const p = cliProject({ "a.js": SAFE, "b.js": SAFE });
    fs.chmodSync(p.at("a.js"), 0o444);
    const { stdout, stderr, status } = p.unloop("fix");
    assert.deepEqual([status, stderr, p.read("a.js")], [1, "problem a.js: not fixed: the file is read-only\n", SAFE]);
    assert.match(stdout, /^b\.js: 1 loop\nunloop\/group-runs\.js: copied.*\nRewrote 1 loop in 1 file/);
  });

  /** Sends the process a signal at its nth step of writing, half-way through it if it writes data. */
  const INTERRUPTER = `const fs = require("fs");
    let steps = Number(process.env.STEP);
    for (const name of ["mkdirSync", "writeFileSync", "renameSync"]) {
      const real = fs[name];
      fs[name] = (file, data, ...rest) => {
        if (--steps === 0) {
          if (name === "writeFileSync" && process.env.SIGNAL === "SIGKILL") real(file, data.subarray(0, 40), ...rest);
          process.kill(process.pid, process.env.SIGNAL);
        }
        return real(file, data, ...rest);
      };
    }`;
  function interrupted(signal, step) {
    const p = cliProject({ "a.js": SAFE, "b.js": SAFE, "interrupter.cjs": INTERRUPTER });
    const env = { NODE_OPTIONS: "--require ./interrupter.cjs", SIGNAL: signal, STEP: String(step), UNLOOP_NO_CODE_CACHE: "1" };
    return { p, result: p.run(["fix", "a.js", "b.js"], env) };
  }

  it("leaves each file wholly old or wholly new, and runnable, wherever it is killed", () => {
    const { p: whole } = interrupted("SIGKILL", 0);
    const outcomes = new Set();
    for (let step = 1; step <= 9; step++) {
      const { p, result } = interrupted("SIGKILL", step);
      assert.notEqual(result.status, 0);
      for (const name of ["a.js", "b.js"]) assert.ok([SAFE, whole.read(name)].includes(p.read(name)), `${name} at step ${step}`);
      assert.equal(p.node("a.js").stdout, SAFE_OUTPUT);
      outcomes.add(p.list().filter((name) => /^a\.js|group-runs/.test(name) && p.read(name) !== SAFE).length);
    }
    assert.deepEqual([...outcomes], [0, 1, 2]);
  }).timeout(180_000);

  // Windows cannot send a process a signal that it can handle.
  if (process.platform === "win32") return;
  it("finishes the file in hand on Ctrl+C, and leaves nothing behind", () => {
    const { p, result } = interrupted("SIGINT", 2);
    assert.deepEqual([result.status, p.read("a.js") === SAFE, p.read("b.js") === SAFE], [130, false, true]);
    assert.deepEqual(p.list(), ["a.js", "b.js", "interrupter.cjs", "package.json", "unloop/group-runs.js"]);
  });
});
