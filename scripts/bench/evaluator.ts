// How long an evaluation takes through the built server and the protocol, beside the start of a bare Node process.
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-languageserver/node";
import { EVALUATE, type EvaluateParams, type RunAnswer } from "../../server/lsp/evaluate-protocol";
import { CLI } from "./analyzer-check";
import { generatedProject, median, moduleText } from "./analyzer-inputs";

const SERVERS = 7;
const ROUNDS = 3;
/** The least that a person takes between two evaluations. */
const PAUSE_MS = 400;
const TEXT = `import { rate } from "./module0";\n${moduleText(0, 4)}const sizes = [1, 2, 3];\n`;

const LOOP = `let last = 0; const groups: number[][] = [[]];
for (let n = 0; n < 100; n++) { if (n % 7 === 0) groups.push([n]); else groups.at(-1)!.push(n); last = n; }`;
const SAMPLED_LOOP = `export function days(posts: { at: Date; size: number }[]) { const sizes = new Map<number, number>();
for (const { at, size } of posts) { const day = at.getDate(); if (sizes.has(day)) continue; sizes.set(day, size); } }`;
const NAMES = [
  "node -e 0",
  "first",
  "second",
  "after an edit",
  "with an import",
  "with no pause",
  "a loop of 100 rounds once the server is warm",
  "a loop with a made-up sample",
] as const;

type Samples = Record<(typeof NAMES)[number], number[]>;

async function measureServer(folder: string, samples: Samples): Promise<void> {
  const uri = pathToFileURL(path.join(folder, "src/module1.ts")).href;
  const server = spawn(process.execPath, [CLI, "lsp", "--stdio"], { stdio: ["pipe", "pipe", "inherit"] });
  const connection = createMessageConnection(server.stdout, server.stdin);
  const cursor = { line: TEXT.split("\n").length - 1, character: 0 };
  let version = 0;
  const type = (expression: string): Promise<void> =>
    connection.sendNotification("textDocument/didChange", {
      textDocument: { uri, version: ++version },
      contentChanges: [{ text: TEXT + expression }],
    });
  const time = async (name: keyof Samples, expected: string): Promise<void> => {
    const start = performance.now();
    const params: EvaluateParams = { textDocument: { uri }, range: { start: cursor, end: cursor } };
    const { summary } = await connection.sendRequest<RunAnswer>(EVALUATE, params);
    samples[name].push(performance.now() - start);
    assert.equal(summary, expected);
  };
  const trace = async (name: keyof Samples, loop: string): Promise<number | undefined> => {
    await type(loop);
    await sleep(PAUSE_MS);
    const start = performance.now();
    const onLoop = { line: cursor.line + 1, character: 0 };
    const params: EvaluateParams = { textDocument: { uri }, range: { start: onLoop, end: onLoop }, trace: true, sample: true };
    const { table } = await connection.sendRequest<RunAnswer>(EVALUATE, params);
    samples[name].push(performance.now() - start);
    return table?.rounds.length;
  };

  connection.listen();
  try {
    await connection.sendRequest("initialize", { processId: process.pid, rootUri: pathToFileURL(folder).href, capabilities: {} });
    await connection.sendNotification("initialized", {});
    const diagnosed = new Promise((resolve) => connection.onNotification("textDocument/publishDiagnostics", resolve));
    const text = `${TEXT}sizes.map((n) => n * 2)`;
    await connection.sendNotification("textDocument/didOpen", { textDocument: { uri, languageId: "typescript", version, text } });
    await diagnosed;
    await time("first", "[ 2, 4, 6 ]");
    await sleep(PAUSE_MS);
    await time("second", "[ 2, 4, 6 ]");
    for (let round = 1; round <= ROUNDS; round++) {
      await sleep(PAUSE_MS);
      const start = performance.now();
      spawnSync(process.execPath, ["-e", "0"]);
      samples["node -e 0"].push(performance.now() - start);
      await type(`sizes.length * rate + ${round}`);
      await sleep(PAUSE_MS);
      await time("with an import", String(30 + round));
      await type(`sizes.length + ${round}`);
      await sleep(PAUSE_MS);
      await time("after an edit", String(3 + round));
      await time("with no pause", String(3 + round));
      assert.equal(await trace("a loop of 100 rounds once the server is warm", LOOP), 100);
      assert.ok(await trace("a loop with a made-up sample", SAMPLED_LOOP));
    }
  } finally {
    connection.dispose();
    server.kill();
  }
}

async function main(): Promise<void> {
  const folder = generatedProject(["export const rate: number = 10;\n", TEXT]);
  const samples = Object.fromEntries(NAMES.map((name) => [name, [] as number[]])) as Samples;
  for (let server = 0; server < SERVERS; server++) await measureServer(folder, samples);
  console.log(
    `\nEvaluating a small expression, and tracing a loop, in an open file of ${TEXT.split("\n").length} lines, in ${SERVERS} fresh servers (targets: second within 2×, 100 rounds within 1,000 ms)`,
  );
  const bare = median(samples["node -e 0"]);
  console.table(
    Object.fromEntries(
      Object.entries(samples).map(([name, times]) => [
        name,
        {
          samples: times.length,
          "median ms": Number(median(times).toFixed(1)),
          "× node -e 0": Number((median(times) / bare).toFixed(2)),
        },
      ]),
    ),
  );
}

void main();
