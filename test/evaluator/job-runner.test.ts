import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { JobRunner } from "../../server/evaluator/process/job-runner";
import { bundle, scratch } from "./bundle";

const START_GRANDCHILD = `const grandchild = require("node:child_process").spawn(process.execPath, ["-e", "setInterval(() => {}, 99)"]);`;

function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return process.platform !== "linux" || !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

async function until(holds) {
  for (let tries = 0; tries < 400 && !holds(); tries++) await sleep(50);
  assert.ok(holds(), `never came true: ${holds}`);
}

describe("the job runner", () => {
  let script, runner;
  before(() => {
    script = bundle("test/evaluator/script-job.ts");
    runner = new JobRunner(script, { keepSpare: true });
  });
  after(() => runner.dispose());

  it("returns the result and the output, in order", async () => {
    const outcome = await runner.run(`console.log("a"); console.error("é"); console.log("c"); return [1, 2];`);
    assert.deepEqual(outcome, { kind: "done", result: [1, 2], output: "a\né\nc\n" });
  });

  it("gives every job fresh state and its own folder", async () => {
    const cwd = scratch();
    await runner.run("globalThis.left = 1;");
    assert.deepEqual((await runner.run("return [typeof left, process.cwd()];", { cwd })).result, ["undefined", cwd]);
  });

  it("answers questions of any size, off the job's clock", async () => {
    const answer = (question) => {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1200);
      return question.repeat(300_000);
    };
    const outcome = await runner.run(`return context.ask("é").length;`, { answer, limits: { timeoutMs: 1000 } });
    assert.equal(outcome.result, 300_000);
  });

  const stops = [
    ["an endless loop", "for (;;);", { timeoutMs: 300 }, "time", /300 ms/],
    ["a growing heap", "const a = []; for (;;) a.push({ n: a.length });", { memoryMb: 64, timeoutMs: 30_000 }, "memory", /64 MB/],
    [
      "growing buffers",
      "const a = []; for (;;) a.push(Buffer.alloc(1e6, 1));",
      { memoryMb: 64, timeoutMs: 30_000 },
      "memory",
      /64 MB/,
    ],
    ["a flood of output", `for (;;) console.log("x".repeat(99));`, { outputKb: 2 }, "output", /2 kB/],
    ["process.exit", "process.exit(7);", {}, "exit", /code 7/],
    ["a crash", `process.kill(process.pid, "SIGKILL"); for (;;);`, {}, /crash|exit/, /process/],
    ["a job that throws", `throw new Error("oops");`, {}, "crash", /oops/],
  ];
  for (const [name, body, limits, reason, message] of stops) {
    it(`reports ${name}, and keeps what was printed`, async () => {
      const outcome = await runner.run(`console.log("before"); ${body}`, { limits });
      assert.match(outcome.reason, new RegExp(reason));
      assert.match(outcome.message, message);
      assert.ok(outcome.output.startsWith("before\n") && outcome.output.length <= 2048, outcome.output);
    });
  }

  it("can be cancelled, before and during a run", async () => {
    assert.equal((await runner.run("return 1;", { signal: AbortSignal.abort() })).reason, "cancelled");
    const controller = new AbortController();
    const outcome = await runner.run("context.ask(); for (;;);", { signal: controller.signal, answer: () => controller.abort() });
    assert.equal(outcome.reason, "cancelled");
  });

  it("refuses a limit that makes no sense", async () => {
    await assert.rejects(runner.run("", { limits: { timeoutMs: -1 } }), /time limit must be a whole number/);
  });

  it("ends the processes that a job started", async () => {
    const { result } = await runner.run(`${START_GRANDCHILD} return [process.pid, grandchild.pid];`);
    await until(() => !result.some(isRunning));
  });

  it("leaves nothing behind when its own process is killed during an endless loop", async () => {
    const file = path.join(scratch(), "pids");
    const job = `${START_GRANDCHILD} require("node:fs").writeFileSync(process.env.PIDS, process.pid + " " + grandchild.pid); for (;;);`;
    const code = `new (require(process.argv[1]).JobRunner)(process.argv[2]).run(process.argv[3], { limits: { timeoutMs: 60000 } })`;
    const parent = spawn(process.execPath, ["-e", code, bundle("server/evaluator/process/job-runner.ts"), script, job], {
      env: { ...process.env, PIDS: file },
    });
    await until(() => fs.existsSync(file) && fs.statSync(file).size > 0);
    const pids = fs.readFileSync(file, "utf8").split(" ").map(Number);
    assert.ok(pids.every(isRunning));
    parent.kill("SIGKILL");
    await until(() => !pids.some(isRunning));
  });
});

// With no process group, only the command that ends a tree can reach a grandchild. A script plays its part.
(process.platform === "win32" ? describe.skip : describe)("the job runner, built for Windows", () => {
  const TASKKILL = `#!/bin/sh
[ "$1 $3 $4" = "/pid /t /f" ] || exit 1
below() { for child in $(ps -A -o pid= -o ppid= | awk -v parent="$1" '$2 == parent { print $1 }'); do [ "$child" = $$ ] || below "$child"; done; echo "$1"; }
kill -9 $(below "$2")
`;
  const endings = [
    ["an answer", "", "done"],
    ["the time limit", "for (;;);", "time"],
    ["an exit", "process.exit(7);", "exit"],
    ["the memory limit", "const a = []; for (;;) a.push(Buffer.alloc(1e6, 1));", "memory"],
  ];
  let runner;
  before(async () => {
    const built = (entry) => bundle(entry, { "process.platform": `"win32"` });
    process.env.SystemRoot = scratch({ "System32/taskkill.exe": TASKKILL });
    fs.chmodSync(path.join(process.env.SystemRoot, "System32/taskkill.exe"), 0o755);
    const forWindows = await import(built("server/evaluator/process/job-runner.ts"));
    runner = new forWindows.JobRunner(built("test/evaluator/script-job.ts"));
  });
  after(() => delete process.env.SystemRoot);

  for (const [name, body, reason] of endings) {
    it(`ends the processes that a job started, after ${name}`, async () => {
      const limits = { timeoutMs: reason === "time" ? 1500 : 30_000, memoryMb: 64 };
      const outcome = await runner.run(`${START_GRANDCHILD} console.log(grandchild.pid); ${body}`, { limits });
      const pid = Number.parseInt(outcome.output);
      assert.deepEqual([outcome.reason ?? outcome.kind, pid > 0], [reason, true]);
      await until(() => !isRunning(pid));
    });
  }
});
