import assert from "node:assert/strict";
import { DiagnosticSeverity } from "vscode-languageserver";
import { until } from "../../scripts/editor/until";
import { useClient } from "./client";
import { FILTER, inFolder, PAIRS, PAIRS_HEADER, PAIRS_UNTYPED, PROJECT, SKIPPING_SPLICE } from "./samples";

describe("LSP diagnostics", () => {
  const client = useClient({ files: { ...PROJECT, ...inFolder("broken", { "package.json": "{}", "tsconfig.json": "{ oops" }) } });
  const marked = async (name: string) =>
    (await client().diagnostics(name)).map(({ range }) => client().document(name).getText(range));

  it("marks only the header, as information, and a bug as a warning", async () => {
    client().open("two.ts", PAIRS + SKIPPING_SPLICE);
    assert.deepEqual(await marked("two.ts"), [PAIRS_HEADER, "for (let k = 0; k < words.length; k++)"]);
    const diagnostics = await client().diagnostics("two.ts");
    assert.deepEqual(
      diagnostics.map(({ severity }) => severity),
      [DiagnosticSeverity.Information, DiagnosticSeverity.Warning],
    );
    assert.ok(diagnostics.every(({ source, code }) => source === "unloop" && code));
  });

  it("points from a bug to the other code that has a part in it", async () => {
    client().open("related.ts", SKIPPING_SPLICE);
    const [{ location, message }] = (await client().diagnostics("related.ts"))[0]!.relatedInformation!;
    assert.equal(location.uri, client().uri("related.ts"));
    assert.equal(client().document("related.ts").getText(location.range), "words.splice(k, 1)");
    assert.match(message, /moves the later items/);
  });

  it("follows typing, and clears on closing", async () => {
    client().open("typing.ts", "export {};\n");
    assert.deepEqual(await marked("typing.ts"), []);
    client().type("typing.ts", PAIRS);
    assert.deepEqual(await marked("typing.ts"), [PAIRS_HEADER]);
    client().close("typing.ts");
    assert.deepEqual(await client().diagnostics("typing.ts"), []);
  });

  it("publishes nothing for a hint", async () => {
    client().open("hint.ts", FILTER);
    assert.deepEqual(await marked("hint.ts"), []);
    assert.notEqual(await client().hover("hint.ts", "for ("), "");
  });

  for (const extension of ["ts", "tsx", "mts", "cts", "js", "jsx", "mjs", "cjs"]) {
    it(`reads .${extension}`, async () => {
      const text = extension.includes("t") ? PAIRS : PAIRS_UNTYPED;
      client().open(`any-${extension}.${extension}`, extension === "cjs" ? text.replace("export", "module.exports =") : text);
      assert.deepEqual(await marked(`any-${extension}.${extension}`), [PAIRS_HEADER]);
    });
  }

  it("reads untitled documents, and files with no extension, by their language", async () => {
    client().open("untitled:Untitled-1", PAIRS, "typescript");
    client().open("untitled:Untitled-2", PAIRS_UNTYPED, "javascript");
    client().open("script", PAIRS_UNTYPED, "javascript");
    for (const name of ["untitled:Untitled-1", "untitled:Untitled-2", "script"])
      assert.deepEqual(await marked(name), [PAIRS_HEADER]);
  });

  it("counts columns in UTF-16 after an emoji, with any line ends and in any folder", async () => {
    const name = "a b#c%/é😀.ts";
    client().open(name, PAIRS.replace("  for", '  void "😀👩‍👩‍👧"; for').replaceAll("\n", "\r\n"));
    const [diagnostic] = await client().diagnostics(name);
    assert.deepEqual(diagnostic!.range.start, { line: 2, character: 21 });
    assert.deepEqual(await marked(name), [PAIRS_HEADER]);
  });

  it("answers under the client's own spelling of a drive letter", async () => {
    client().open("file:///Q:/no-such-project/gaps.ts", PAIRS);
    assert.deepEqual(await marked("file:///Q:/no-such-project/gaps.ts"), [PAIRS_HEADER]);
  });

  it("leaves other languages and schemes alone", async () => {
    client().open("notes.md", PAIRS, "markdown");
    client().open("git:/old.ts", PAIRS);
    assert.equal(await client().hover("notes.md", "for ("), "");
    assert.deepEqual(await client().actions("git:/old.ts", "for ("), []);
  });

  it("offers nothing for half-typed code, and stays quiet", async () => {
    client().open("half.ts", "");
    for (let length = PAIRS.indexOf("for (") + 5; length < PAIRS.indexOf("]);"); length += 7) {
      client().type("half.ts", PAIRS.slice(0, length));
      assert.deepEqual(await client().actions("half.ts", "for (", ["quickfix", "refactor"]), []);
    }
    assert.deepEqual(await marked("half.ts"), []);
    assert.deepEqual(client().popups, []);
  });

  it("tells of a broken tsconfig once, and goes on", async () => {
    for (const name of ["broken/a.ts", "broken/b.ts"]) {
      client().open(name, PAIRS);
      assert.deepEqual(await marked(name), [PAIRS_HEADER]);
      client().type(name, `\n${PAIRS}`);
      await client().diagnostics(name);
    }
    assert.equal(client().popups.filter((message) => message.includes("tsconfig.json")).length, 1);
  });

  it("says nothing about a dependency, whatever its tsconfig", async () => {
    client().changeOnDisk("node_modules/dep/tsconfig.json", '{ "extends": "../../unpublished.json" }');
    client().open("node_modules/dep/index.ts", PAIRS);
    assert.deepEqual(await marked("node_modules/dep/index.ts"), []);
    assert.doesNotMatch(client().popups.join(), /node_modules/);
  });

  it("refuses a huge file with one message", async () => {
    client().open("huge.ts", PAIRS + "// padding\n".repeat(600_000));
    assert.deepEqual(await marked("huge.ts"), []);
    assert.match(await until("the message", () => client().popups.find((message) => message.includes("huge.ts"))), /5 MB/);
  });
});
