import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import type { TextDocumentEdit } from "vscode-languageserver";
import { writeFiles } from "../../scripts/editor/tools";
import { ACTION_LITERALS, useClient } from "./client";
import { ASSUMING_SPLICE, BACKWARD_SPLICE, FILTER, inFolder, PAIRS, PAIRS_UNTYPED, PROJECT, SKIPPING_SPLICE } from "./samples";

describe("LSP code actions", () => {
  const client = useClient({
    files: {
      ...PROJECT,
      ...inFolder("fresh", PROJECT),
      ...inFolder("plain", { "package.json": '{ "type": "module" }' }),
      ...inFolder("blocked", { ...PROJECT, unloop: "a file, where the library's folder would go" }),
    },
  });
  const titles = async (name: string, text: string, only?: string[]) =>
    (await client().actions(name, text, only)).map(({ title }) => title);
  beforeEach(() => {
    client().popups.length = 0;
    client().edits.length = 0;
    client().beforeEdit = () => {};
  });

  it("rewrites in one versioned edit, with the library on disk first and not before it is chosen", async () => {
    client().open("fresh/gaps.ts", PAIRS);
    const { version } = client().document("fresh/gaps.ts");
    const action = await client().action("fresh/gaps.ts", "for (", /^Rewrite with .*mapPairs/);
    assert.equal(action.isPreferred, true);
    assert.equal(client().exists("fresh/unloop"), false);

    let wasDelivered = false;
    client().beforeEdit = () => (wasDelivered = client().exists("fresh/unloop/map-pairs.ts"));
    await client().run(action);
    assert.ok(wasDelivered);
    assert.deepEqual(
      client().edits.map((edit) => (edit.documentChanges![0] as TextDocumentEdit).textDocument.version),
      [version],
    );
    assert.match(client().text("fresh/gaps.ts"), /import \{ mapPairs \} from "\.\/unloop\/map-pairs\.js"[^]*mapPairs\(times/);
    assert.deepEqual(await client().diagnostics("fresh/gaps.ts"), []);
  });

  it("leaves JavaScript that runs", async () => {
    client().open("plain/gaps.js", `${PAIRS_UNTYPED}console.log(gaps([1, 4, 9]).join());\n`);
    await client().run(await client().action("plain/gaps.js", "for (", /^Rewrite/));
    assert.match(client().text("plain/gaps.js"), /mapPairs/);
    writeFiles(client().folder, { "plain/gaps.js": client().text("plain/gaps.js") });
    assert.equal(execFileSync(process.execPath, ["plain/gaps.js"], { cwd: client().folder, encoding: "utf8" }), "3,5\n");
  });

  it("rewrites an untitled document", async () => {
    client().open("untitled:Untitled-1", BACKWARD_SPLICE, "typescript");
    await client().run(await client().action("untitled:Untitled-1", "for (", /^Rewrite with removeIf/));
    assert.match(client().text("untitled:Untitled-1"), /removeIf\(values/);
    assert.ok(client().exists("unloop/remove-if.ts"));
    assert.match(client().popups.join(), /Unless you save this document in/);
  });

  it("names an assumption in the title, and does not prefer that action", async () => {
    client().open("reap.ts", ASSUMING_SPLICE);
    const action = await client().action("reap.ts", "for (", /^Rewrite with removeIf\w* \(assumes .*isDead/);
    assert.equal(action.isPreferred, false);
  });

  it("offers a bug's fix as such", async () => {
    client().open("bug.ts", SKIPPING_SPLICE);
    assert.ok(!(await titles("bug.ts", "for (")).some((title) => title.startsWith("Rewrite")));
    await client().run(await client().action("bug.ts", "for (", /^Fix the bug/));
    assert.match(client().text("bug.ts"), /splice\(k--, 1\)/);
  });

  it("offers a hint's rewrite anywhere on the header's line, and nothing in the body", async () => {
    client().open("hint.ts", FILTER);
    const actions = await client().actions("hint.ts", "  for (");
    assert.deepEqual(
      actions.map(({ title, kind }) => [title, kind]),
      [["Rewrite with filter", "refactor.rewrite"]],
    );
    assert.deepEqual(await titles("hint.ts", "kept.push"), []);
    assert.deepEqual(await titles("hint.ts", "for (", ["quickfix"]), []);
  });

  const placements = {
    "on its own line": "  for",
    "after a condition": "  if (values.length) for",
    "after a template": "  void `\n  `; for",
  };
  for (const [placement, start] of Object.entries(placements)) {
    it(`ignores a loop ${placement}, and only that one`, async () => {
      const name = `${placement}.ts`;
      const text = (BACKWARD_SPLICE.replace("  for", start) + PAIRS).replaceAll("\n", "\r\n");
      client().open(name, text);
      assert.equal((await client().diagnostics(name)).length, 2);
      await client().run(await client().action(name, "for (", /^Ignore this loop$/));
      assert.equal(
        client()
          .text(name)
          .replace(/\/\/ unloop-ignore [\w-]+\r\n {2}(?=for)/, ""),
        text,
      );
      assert.equal((await client().diagnostics(name)).length, 1);
    });
  }

  it("fixes all that is safe and marked, and nothing else", async () => {
    const rest = ASSUMING_SPLICE + SKIPPING_SPLICE + FILTER;
    client().open("all.ts", PAIRS + BACKWARD_SPLICE + rest);
    await client().diagnostics("all.ts");
    assert.ok((await titles("all.ts", "for (", ["quickfix"])).includes("Fix all safe loops in this file"));
    const actions = await client().actions("all.ts", "export", ["source.fixAll.unloop"]);
    assert.deepEqual(
      actions.map(({ kind }) => kind),
      ["source.fixAll.unloop"],
    );
    await client().run(actions[0]!);
    assert.equal(client().edits.length, 1);
    assert.match(client().text("all.ts"), /mapPairs[^]*removeIf\(values/);
    assert.ok(client().text("all.ts").endsWith(rest));
  });

  it("never applies an action to a later version", async () => {
    client().open("stale.ts", PAIRS);
    const action = await client().action("stale.ts", "for (", /^Rewrite/);
    const edited = PAIRS.replace("] - times", "] + times");
    client().type("stale.ts", edited);
    await client().run(action);
    assert.equal(client().text("stale.ts"), edited);
    assert.match(client().popups.join(), /has changed/);
  });

  it("lets the client refuse an edit that a keystroke has overtaken", async () => {
    client().open("raced.ts", PAIRS);
    client().beforeEdit = () => client().type("raced.ts", `\n${PAIRS}`);
    await client().run(await client().action("raced.ts", "for (", /^Rewrite/));
    assert.equal(client().text("raced.ts"), `\n${PAIRS}`);
    assert.match(client().popups.join(), /did not take the edit/);
  });

  it("changes nothing if the library cannot be written, and says why", async () => {
    client().open("blocked/gaps.ts", PAIRS);
    await client().run(await client().action("blocked/gaps.ts", "for (", /^Rewrite/));
    assert.equal(client().text("blocked/gaps.ts"), PAIRS);
    assert.match(client().popups.join(), /unloop.* not a (folder|directory)/);
  });

  it("delivers only what a rewrite has asked for", async () => {
    await client().execute("unloop.server.deliverLibrary", [`${client().folder}/other.ts`]);
    assert.equal(client().exists("other.ts"), false);
    assert.match(client().popups.join(), /No rewrite has asked/);
  });
});

describe("LSP with a client of few capabilities", () => {
  const client = useClient({ files: PROJECT, capabilities: { textDocument: ACTION_LITERALS } });

  it("puts the edit in the action, and delivers the library by its command", async () => {
    client().open("gaps.ts", PAIRS);
    const action = await client().action("gaps.ts", "for (", /^Rewrite/);
    assert.ok(action.edit?.changes);
    assert.equal(client().exists("unloop"), false);
    await client().run(action);
    assert.match(client().text("gaps.ts"), /mapPairs/);
    assert.ok(client().exists("unloop/map-pairs.ts"));
  });

  it("plans a fix-all only when that is asked for", async () => {
    client().open("all.ts", PAIRS + BACKWARD_SPLICE);
    await client().diagnostics("all.ts");
    assert.deepEqual(await client().actions("all.ts", "export"), []);
    await client().run((await client().actions("all.ts", "export", ["source.fixAll.unloop"]))[0]!);
    assert.match(client().text("all.ts"), /mapPairs[^]*removeIf/);
  });

  it("hovers in plain text, with no links", async () => {
    client().open("splice.ts", BACKWARD_SPLICE);
    const hover = await client().hover("splice.ts", "for (");
    assert.match(hover, /removeIf\(values/);
    assert.doesNotMatch(hover, /\*\*|```|command:/);
  });

  it("takes settings that are pushed", async () => {
    await client().diagnostics("splice.ts", (diagnostics) => diagnostics.length === 1);
    client().notify("workspace/didChangeConfiguration", { settings: { unloop: { severity: { removal: "off" } } } });
    await client().diagnostics("splice.ts", (diagnostics) => diagnostics.length === 0);
  });
});
