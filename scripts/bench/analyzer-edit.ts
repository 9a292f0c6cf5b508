import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import path from "node:path";
import { pathToFileURL } from "node:url";
import v8 from "node:v8";
import vm from "node:vm";
import { ts } from "ts-morph";
import { createMessageConnection, type CodeAction } from "vscode-languageserver/node";
import { createService } from "../../server/service/service";
import { CLI } from "./analyzer-check";
import { generatedProject, median, modules, moduleText } from "./analyzer-inputs";

const WARM_UP = 15;
const EDITS = 101;
const PROJECT_FILES = 1000;

/** Through the built server and the protocol: from sending one typed character to holding the code actions for a loop. */
export async function measureEdit(): Promise<void> {
  // The edited file reaches every other module through one more, so that its program is the whole project.
  const imports = Array.from({ length: PROJECT_FILES / 2 }, (_, index) => `import "./module${PROJECT_FILES - 1 - index}";`);
  const text = `${moduleText(0, 83)}import "./module${PROJECT_FILES + 1}";\n`;
  const folder = generatedProject([...modules(PROJECT_FILES), text, imports.join("\n")]);
  const file = path.join(folder, `src/module${PROJECT_FILES}.ts`);
  const uri = pathToFileURL(file).href;
  const lines = text.split("\n");
  const line = lines.findIndex((row) => row.includes("const runs40")) + 1;
  const at = (number: number): object => ({ start: { line: number, character: 2 }, end: { line: number, character: 2 } });

  const server = spawn(process.execPath, [CLI, "lsp", "--stdio"], { stdio: ["pipe", "pipe", "inherit"] });
  const connection = createMessageConnection(server.stdout, server.stdin);
  connection.listen();
  try {
    const workspaceFolders = [{ name: "project", uri: pathToFileURL(folder).href }];
    // As in VS Code, where a rewrite is compiled when it is chosen and not when it is listed.
    const codeAction = { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } } };
    const capabilities = { workspace: { applyEdit: true }, textDocument: { codeAction } };
    connection.onRequest("workspace/applyEdit", () => ({ applied: true }));
    await connection.sendRequest("initialize", { processId: process.pid, rootUri: null, workspaceFolders, capabilities });
    await connection.sendNotification("initialized", {});
    await connection.sendNotification("textDocument/didOpen", {
      textDocument: { uri, languageId: "typescript", version: 0, text },
    });
    const samples: { answer: number; parse: number }[] = [];
    let rewrite: CodeAction | undefined;
    for (let version = 1; version <= WARM_UP + EDITS; version++) {
      const start = performance.now();
      const contentChanges = [{ range: at(line - 2), text: " " }];
      await connection.sendNotification("textDocument/didChange", { textDocument: { uri, version }, contentChanges });
      const request = { textDocument: { uri }, range: at(line), context: { diagnostics: [] } };
      const actions = await connection.sendRequest<CodeAction[]>("textDocument/codeAction", request);
      const answered = performance.now();
      ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
      samples.push({ answer: answered - start, parse: performance.now() - answered });
      rewrite = actions.find(({ isPreferred }) => isPreferred);
      assert.ok(rewrite, "no safe rewrite was offered");
    }
    const [answer = NaN, parse = NaN] = (["answer", "parse"] as const).map((key) =>
      median(samples.slice(WARM_UP).map((sample) => sample[key])),
    );
    console.log(
      `\nEdit to code action: ${lines.length.toLocaleString("en")} lines that import all ${PROJECT_FILES.toLocaleString("en")} other files`,
    );
    console.log(
      `  median of ${EDITS}: ${answer.toFixed(1)} ms, ${(answer / parse).toFixed(1)}× createSourceFile's ${parse.toFixed(1)} ms (target 4×)`,
    );
    console.log(`  the first answer, which builds the program: ${Math.round(samples[0]?.answer ?? NaN)} ms`);
    const chosen = performance.now();
    assert.equal(await connection.sendRequest("workspace/executeCommand", rewrite?.command), true);
    console.log(`  applying it, which type-checks the file and the library: ${Math.round(performance.now() - chosen)} ms`);
  } finally {
    connection.dispose();
    server.kill();
  }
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
