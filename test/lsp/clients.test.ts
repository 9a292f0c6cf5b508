import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { CancellationTokenSource, CodeActionTriggerKind, type Command } from "vscode-languageserver";
import { until } from "../../scripts/editor/until";
import { ServerCommand } from "../../server/lsp/protocol";
import { Client, useClient } from "./client";
import { BACKWARD_SPLICE, GROUPING, inFolder, PAIRS, PROJECT, SKIPPING_SPLICE } from "./samples";

const IMPORTING = `import type { List } from "./model.js";\n${BACKWARD_SPLICE.replace("number[]", "List")}`;

describe("LSP with a client that declares only that it applies edits", () => {
  const client = useClient({ files: PROJECT, capabilities: { workspace: { applyEdit: true } } });

  it("offers bare commands, and hovers in plain text", async () => {
    client().open("gaps.ts", PAIRS);
    assert.doesNotMatch(await client().hover("gaps.ts", "for ("), /\*\*|```|^$/);
    const commands = (await client().actions("gaps.ts", "for (")) as unknown as Command[];
    assert.ok(commands.every((each) => typeof each.command === "string" && !("kind" in each)));
    await client().execute(commands[0]!.command, ...commands[0]!.arguments!);
    assert.match(client().text("gaps.ts"), /mapPairs/);
  });

  it("gets no related information", async () => {
    client().open("bug.ts", SKIPPING_SPLICE);
    assert.deepEqual(
      (await client().diagnostics("bug.ts")).map(({ relatedInformation }) => relatedInformation),
      [undefined],
    );
  });
});

describe("LSP with a full client", () => {
  const client = useClient({ files: { ...PROJECT, "model.ts": "export type List = number[];" } });
  beforeEach(() => void (client().popups.length = 0));

  it("marks a loop at once, and says that it can be rewritten when the types are in", async () => {
    client().open("early.ts", IMPORTING);
    await client().diagnostics("early.ts");
    const messages = client().published.map(({ diagnostics }) => diagnostics.map(({ message }) => message).join());
    assert.match(messages[0]!, /checking whether/);
    assert.match(messages.at(-1)!, /can use removeIf/);
  });

  it("fixes on saving only for whoever names Unloop", async () => {
    client().open("saved.ts", PAIRS);
    const count = async (kind: string, triggerKind: CodeActionTriggerKind) => {
      const params = { ...client().at("saved.ts", "export"), context: { diagnostics: [], only: [kind], triggerKind } };
      return (await client().connection.sendRequest<unknown[]>("textDocument/codeAction", params)).length;
    };
    const { Automatic, Invoked } = CodeActionTriggerKind;
    assert.deepEqual(
      [await count("source.fixAll", Automatic), await count("source.fixAll", Invoked), await count("source", Automatic)],
      [0, 0, 0],
    );
    assert.deepEqual([await count("source.fixAll.unloop", Automatic), await count("source", Invoked)], [1, 1]);
  });

  it("warns each untitled document about its import", async () => {
    for (const name of ["untitled:Untitled-1", "untitled:Untitled-2"]) {
      client().open(name, BACKWARD_SPLICE, "typescript");
      await client().run(await client().action(name, "for (", /^Rewrite with removeIf/));
    }
    assert.equal(client().popups.filter((text) => text.includes("Unless you save this document in")).length, 2);
  });

  it("says what a notebook cell and a version from Git are", async () => {
    for (const uri of ["vscode-notebook-cell:/a.ipynb#W0", "git:/a.ts?HEAD"]) {
      client().open(uri, PAIRS, "typescript");
      assert.equal(await client().execute(ServerCommand.applyAction, { kind: "fix-all", uri }), false);
    }
    assert.match(client().popups.join("\n"), /^Unloop does not read notebook cells.*\n.*a version from Git/);
  });

  it("fixes a loop in a component that the editor takes for plain text", async () => {
    client().open("List.vue", `<template><p /></template>\n<script lang="ts">\n${PAIRS}</script>\n`, "plaintext");
    assert.equal((await client().diagnostics("List.vue"))[0]!.range.start.line, 4);
    await client().run(await client().action("List.vue", "for (", /^Rewrite/));
    assert.match(client().text("List.vue"), /^<template><p \/><\/template>\n<script lang="ts">\nimport \{ mapPairs \}/);
  });

  it("changes nothing while a setting that protects files cannot be understood", async () => {
    client().open("guarded.ts", PAIRS);
    client().configure({ exclude: { vendor: true } });
    await until("the complaint", () => client().popups.length > 0);
    await client().run(await client().action("guarded.ts", "for (", /^Rewrite/));
    client().configure({});
    assert.equal(client().text("guarded.ts"), PAIRS);
    assert.match(client().popups.at(-1)!, /not changed.*exclude/);
  });
});

describe("LSP and the fluent stream", () => {
  const client = useClient({ files: PROJECT });

  it("tells the stream's action from the function's where both operators have one name", async () => {
    client().open("named.ts", GROUPING);
    const titles = (await client().actions("named.ts", "for (const")).map(({ title }) => title);
    assert.deepEqual(titles.slice(0, 2), ["Rewrite with groupRuns", "Rewrite as a stream, with groupRuns"]);
  });

  it("offers the stream as a second action, and first if the style says so", async () => {
    client().open("styled.ts", PAIRS);
    assert.match((await client().actions("styled.ts", "for ("))[0]!.title, /mapPairs/);
    client().configure({ style: "stream" });
    await until("the setting", async () => /pairwise/.test((await client().actions("styled.ts", "for ("))[0]!.title));
    client().configure({});
    await until("the setting", async () => /mapPairs/.test((await client().actions("styled.ts", "for ("))[0]!.title));
    await client().run(await client().action("styled.ts", "for (", /pairwise/));
    assert.match(client().text("styled.ts"), /stream\(times\)/);
  });
});

describe("LSP on a busy server", () => {
  let client: Client;
  const many = Array.from({ length: 3000 }, (_, index) => PAIRS.replace("gaps", `gaps${index}`)).join("");
  const fixAll = { command: ServerCommand.applyAction, arguments: [{ kind: "fix-all", uri: "" }] };
  beforeEach(async () => {
    client = await Client.start({ files: PROJECT });
    client.open("many.ts", many);
    fixAll.arguments[0]!.uri = client.uri("many.ts");
  });
  afterEach(() => client.stop());

  it("stops a Fix All that is cancelled, in silence", async () => {
    const source = new CancellationTokenSource();
    const request = client.connection.sendRequest("workspace/executeCommand", fixAll, source.token);
    setTimeout(() => source.cancel(), 200);
    assert.equal(await request, false);
    assert.deepEqual([client.edits, client.popups, client.exists("unloop")], [[], [], false]);
  });

  it("shuts down without finishing its work", async () => {
    client.connection.sendRequest("workspace/executeCommand", fixAll).catch(() => {});
    await client.connection.sendRequest("shutdown");
    client.notify("exit", undefined);
    assert.deepEqual([await client.exited, client.edits], [[0, null], []]);
  });
});

describe("LSP in a workspace that is opened through a symbolic link", () => {
  const client = useClient({
    files: inFolder("real", { ...PROJECT, "model.ts": "export type List = number[];" }),
    roots: ["link"],
  });
  before(() => fs.symlinkSync(path.join(client().folder, "real"), path.join(client().folder, "link"), "junction"));

  it("follows types by either name, and puts the library where the setting says", async () => {
    client().configure({ libraryFolder: "ops" }, "link");
    client().open("link/a.ts", IMPORTING);
    await client().diagnostics("link/a.ts", (marks) => marks.length === 1);
    client().changeOnDisk("real/model.ts", "export type List = Uint8Array & { splice(at: number, count: number): void };");
    await client().diagnostics("link/a.ts", (marks) => marks.length === 0);
    client().changeOnDisk("link/model.ts", "export type List = number[];");
    await client().diagnostics("link/a.ts", (marks) => marks.length === 1);
    await client().run(await client().action("link/a.ts", "for (", /^Rewrite/));
    assert.deepEqual(client().popups, []);
    assert.match(client().text("link/a.ts"), /from "\.\/ops\/remove-if\.js"/);
    assert.ok(client().exists("real/ops/remove-if.ts"));
  });
});
