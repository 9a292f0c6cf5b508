import assert from "node:assert/strict";
import path from "node:path";
import { MessageChannel } from "node:worker_threads";
import { CancellationTokenSource, LSPErrorCodes } from "vscode-languageserver";
import { writeFiles } from "../../scripts/editor/tools";
import { until } from "../../scripts/editor/until";
import { Inbox } from "../../server/lsp/inbox";
import { isWithin, locate, pathOfUri, uriOfPath } from "../../server/lsp/paths";
import { ServerCommand } from "../../server/lsp/protocol";
import { Client } from "./client";
import { PAIRS, PROJECT } from "./samples";

const copiesOfPairs = (length: number) => Array.from({ length }, (_, index) => PAIRS.replace("gaps", `gaps${index}`)).join("");

describe("the LSP process", () => {
  let client: Client;
  beforeEach(async () => {
    client = await Client.start({ files: PROJECT });
  });
  afterEach(() => client.stop());

  it("exits with 0 after a shutdown", async () => {
    await client.connection.sendRequest("shutdown");
    client.notify("exit", undefined);
    assert.deepEqual(await client.exited, [0, null]);
  });

  it("exits when its editor goes away", async () => {
    client.process.stdin.end();
    assert.deepEqual(await client.exited, [1, null]);
  });

  it("names a command that it does not have", async () => {
    await assert.rejects(client.execute("unloop.server.nothing"), /no command "unloop\.server\.nothing"/);
  });

  it("stops a workspace search half-way when it is cancelled", async () => {
    writeFiles(client.folder, Object.fromEntries(Array.from({ length: 1000 }, (_, index) => [`${index}.ts`, copiesOfPairs(10)])));
    const source = new CancellationTokenSource();
    const params = { command: ServerCommand.findInWorkspace };
    const search = client.connection.sendRequest("workspace/executeCommand", params, source.token);
    await until("the first result", () => client.published.length > 0);
    source.cancel();
    await assert.rejects(search, { code: LSPErrorCodes.RequestCancelled });
    assert.ok(client.published.length < 1000);
  });

  it("abandons work on a version that an edit has overtaken", async () => {
    const many = copiesOfPairs(1500);
    client.open("many.ts", many);
    const whole = { start: { line: 0, character: 0 }, end: client.document("many.ts").positionAt(many.length) };
    const actions = client.connection.sendRequest("textDocument/codeAction", {
      ...client.at("many.ts", "for"),
      range: whole,
      context: {},
    });
    client.type("many.ts", PAIRS);
    assert.equal(await actions, null);
    assert.equal((await client.diagnostics("many.ts")).length, 1);
    assert.equal(client.published.length, 1);
  });
});

describe("the worker's inbox", () => {
  it("learns of an edit without waiting for the event loop", () => {
    const { port1, port2 } = new MessageChannel();
    const inbox = new Inbox(port2);
    const methods: unknown[] = [];
    inbox.listen((message) => methods.push("method" in message && message.method));
    port1.postMessage({ jsonrpc: "2.0", method: "textDocument/didChange", params: { textDocument: { uri: "a:b", version: 7 } } });
    assert.equal(inbox.newestVersion("a:b"), undefined);
    inbox.poll();
    port1.close();
    assert.equal(inbox.newestVersion("a:b"), 7);
    assert.deepEqual(methods, ["textDocument/didChange"]);
  });
});

describe("URIs and paths", () => {
  it("gives every spelling of a drive letter one path and one URI", () => {
    const paths = ["file:///C:/My%20App/a.ts", "file:///c%3A/My%20App/a.ts", "file:///c:/My App/a.ts"].map((uri) =>
      pathOfUri(uri)!,
    );
    assert.deepEqual([...new Set(paths)], [["c:", "My App", "a.ts"].join(path.sep)]);
    assert.equal(uriOfPath("C:/My App/a.ts"), "file:///c%3A/My%20App/a.ts");
  });

  it("keeps the server of a network share", () => {
    assert.equal(pathOfUri("file://files/share/a.ts"), ["", "", "files", "share", "a.ts"].join(path.sep));
  });

  it("does not take a folder's namesake for its content", () => {
    assert.ok(isWithin(path.resolve("app/a.ts"), path.resolve("app")));
    assert.ok(!isWithin(path.resolve("app2/a.ts"), path.resolve("app")));
  });

  it("never names an untitled document after a real file", () => {
    assert.deepEqual(
      locate("untitled:client", "typescript", () => __dirname),
      { path: path.join(__dirname, "client_.ts"), isUntitled: true },
    );
  });
});
