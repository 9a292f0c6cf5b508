import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import v8 from "node:v8";
import vm from "node:vm";
import { ts } from "ts-morph";
import {
  type CodeAction,
  createMessageConnection,
  type Diagnostic,
  FileChangeType,
  type PublishDiagnosticsParams,
} from "vscode-languageserver/node";
import { createService } from "../../server/service/service";
import { until } from "../editor/until";
import { CLI } from "./analyzer-check";
import { generatedProject, median, modules, moduleText } from "./analyzer-inputs";

const SESSIONS = 3;
const WARM_UP = 15;
const EDITS = 101;
const DISK_CHANGES = 7;
const PROJECT_FILES = 1000;
/** About as long as it takes to read a hover and choose an action. */
const READING_MS = 3000;

async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** A new server, with the edited file open. Its loop's type is declared in another file. */
async function openInServer(folder: string, text: string) {
  const uri = pathToFileURL(path.join(folder, `src/module${PROJECT_FILES}.ts`)).href;
  const line = text.split("\n").findIndex((row) => row.includes("const runs40")) + 1;
  const at = (number: number): object => ({ start: { line: number, character: 2 }, end: { line: number, character: 2 } });
  const server = spawn(process.execPath, [CLI, "lsp", "--stdio"], { stdio: ["pipe", "pipe", "inherit"] });
  const connection = createMessageConnection(server.stdout, server.stdin);
  const published: { after: number; diagnostics: Diagnostic[] }[] = [];
  connection.onNotification("textDocument/publishDiagnostics", ({ diagnostics }: PublishDiagnosticsParams) => {
    published.push({ after: performance.now() - opened, diagnostics });
  });
  connection.onRequest("workspace/applyEdit", () => ({ applied: true }));
  connection.listen();
  // As in VS Code, where a rewrite is compiled when it is chosen and not when it is listed.
  const codeAction = { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } } };
  const capabilities = { workspace: { applyEdit: true }, textDocument: { codeAction } };
  const workspaceFolders = [{ name: "project", uri: pathToFileURL(folder).href }];
  await connection.sendRequest("initialize", { processId: process.pid, rootUri: null, workspaceFolders, capabilities });
  await connection.sendNotification("initialized", {});
  const opened = performance.now();
  let version = 0;
  await connection.sendNotification("textDocument/didOpen", { textDocument: { uri, languageId: "typescript", version, text } });

  let rewrite: CodeAction | undefined;
  const ask = async (): Promise<void> => {
    const request = { textDocument: { uri }, range: at(line), context: { diagnostics: [] } };
    rewrite = (await connection.sendRequest<CodeAction[]>("textDocument/codeAction", request)).find(
      ({ isPreferred }) => isPreferred,
    );
    assert.ok(rewrite, "no safe rewrite was offered");
  };
  return {
    ask,
    /** How long after opening the loop had a mark whose message matches. */
    async marked(message: RegExp): Promise<number> {
      const isMark = ({ range, message: text }: Diagnostic): boolean => range.start.line === line && message.test(String(text));
      return (await until("a mark", () => published.find(({ diagnostics }) => diagnostics.some(isMark)))).after;
    },
    async typeAndAsk(): Promise<void> {
      const contentChanges = [{ range: at(line - 2), text: " " }];
      await connection.sendNotification("textDocument/didChange", { textDocument: { uri, version: ++version }, contentChanges });
      await ask();
    },
    /** Writes a file or, without `content`, deletes it. */
    async changeAndAsk(name: string, content?: string): Promise<void> {
      const file = path.join(folder, name);
      const type =
        content === undefined ? FileChangeType.Deleted : fs.existsSync(file) ? FileChangeType.Changed : FileChangeType.Created;
      if (content === undefined) fs.rmSync(file);
      else fs.writeFileSync(file, content);
      await connection.sendNotification("workspace/didChangeWatchedFiles", {
        changes: [{ uri: pathToFileURL(file).href, type }],
      });
      await ask();
    },
    apply: async (): Promise<void> =>
      assert.equal(await connection.sendRequest("workspace/executeCommand", rewrite?.command), true),
    async stop(): Promise<void> {
      // An orderly end lets the server keep its compiled code, as it does in an editor.
      await connection.sendRequest("shutdown");
      await connection.sendNotification("exit");
      await once(server, "exit");
      connection.dispose();
      fs.rmSync(path.join(folder, "src/unloop"), { recursive: true, force: true });
    },
  };
}

/** Through the built server and the protocol. */
export async function measureEdit(): Promise<void> {
  // The edited file reaches every other module through one more, so that its program is the whole project.
  const imports = Array.from({ length: PROJECT_FILES / 2 }, (_, index) => `import "./module${PROJECT_FILES - 1 - index}";`);
  const text = `${moduleText(0, 83)}import "./module${PROJECT_FILES + 1}";\n`;
  const folder = generatedProject([...modules(PROJECT_FILES), text, imports.join("\n")]);
  const show = (what: string, ms: number, remark = ""): void =>
    console.log(`  ${what}: ${ms.toFixed(ms < 100 ? 1 : 0)} ms${remark}`);
  const count = (number: number): string => number.toLocaleString("en");
  console.log(`\nIn the editor: ${count(text.split("\n").length)} lines that import all ${count(PROJECT_FILES)} other files`);

  const session = async (pause: number): Promise<{ first: number; full: number; applying: number }> => {
    const editor = await openInServer(folder, text);
    const [first, full] = [await editor.marked(/./), await editor.marked(/can use/)];
    await editor.ask();
    await delay(pause);
    const applying = await timed(editor.apply);
    await editor.stop();
    return { first, full, applying };
  };
  // The first fills the code cache.
  await session(0);
  const sessions: Record<"first" | "full" | "applying" | "later", number>[] = [];
  for (let round = 0; round < SESSIONS; round++)
    sessions.push({ ...(await session(0)), later: (await session(READING_MS)).applying });
  const ofSessions = (key: keyof (typeof sessions)[number]): number => median(sessions.map((each) => each[key]));
  show(`from opening to the first marks, median of ${SESSIONS} new servers`, ofSessions("first"));
  show("from opening to marks that offer a rewrite", ofSessions("full"));
  show("applying one at once, which type-checks the file and the library", ofSessions("applying"));
  show(`applying one ${READING_MS / 1000} s later`, ofSessions("later"));

  const editor = await openInServer(folder, text);
  const samples: { answer: number; parse: number }[] = [];
  for (let edit = 0; edit < WARM_UP + EDITS; edit++) {
    const answer = await timed(editor.typeAndAsk);
    samples.push({ answer, parse: await timed(async () => ts.createSourceFile("a.ts", text, ts.ScriptTarget.Latest)) });
  }
  const [answer = NaN, parse = NaN] = (["answer", "parse"] as const).map((key) =>
    median(samples.slice(WARM_UP).map((each) => each[key])),
  );
  show("the first answer, if asked for on opening", samples[0]?.answer ?? NaN);
  show(
    `from an edit to its code actions, median of ${EDITS}`,
    answer,
    `, ${(answer / parse).toFixed(1)}× createSourceFile's ${parse.toFixed(1)} ms (target 4×)`,
  );
  show("applying one straight after those edits", await timed(editor.apply));

  const changes: Record<string, (round: number) => [name: string, content?: string]> = {
    "a file that nothing imports is created": (round) => [`src/spare${round}.ts`, "export const spare = 1;"],
    "it is changed": (round) => [`src/spare${round}.ts`, "export const spare = 2;"],
    "it is deleted": (round) => [`src/spare${round}.ts`],
    "a note is created": (round) => [`src/note${round}.md`, "Note"],
    "the note is deleted": (round) => [`src/note${round}.md`],
    "a module that the file reaches is changed": (round) => [`src/module${600 + round}.ts`, moduleText(600 + round, 3)],
    "that module is deleted": (round) => [`src/module${600 + round}.ts`],
  };
  await editor.typeAndAsk();
  for (const [what, change] of Object.entries(changes)) {
    const times: number[] = [];
    for (let round = 0; round < DISK_CHANGES; round++) times.push(await timed(() => editor.changeAndAsk(...change(round))));
    show(`the next answer when ${what}`, median(times), `, ${(median(times) / answer).toFixed(1)}× an edit`);
  }
  await editor.stop();
}

/** In this process, where a collection can be forced, on the service that holds all the server's trees. */
export function measureEditMemory(): void {
  v8.setFlagsFromString("--expose-gc");
  const collect = vm.runInNewContext("gc") as () => void;
  const text = moduleText(5, 10);
  const file = path.join(generatedProject([...modules(5), text]), "src/module5.ts");
  const service = createService({ log: console.error });
  const heaps: Record<string, number> = {};
  for (let edit = 1; edit <= 2000; edit++) {
    service.open({ path: file, text: `${text}export const edit${edit} = ${edit};\n` });
    const { findings } = service.analyze(file, { all: true });
    assert.ok(service.planChange(file, findings, { verify: edit % 50 === 0 }).edits.length > 0);
    if (edit !== 100 && edit % 500 !== 0) continue;
    collect();
    heaps[`after ${edit}`] = Number((process.memoryUsage().heapUsed / 2 ** 20).toFixed(1));
  }
  console.log("\nHeap after a full collection, as edits are analysed and their rewrites planned:");
  console.table({ MB: heaps });
}
