import assert from "node:assert/strict";
import { type Diagnostic, DiagnosticSeverity, WorkDoneProgress } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { until } from "../../scripts/editor/until";
import { fingerprint } from "../../server/lsp/fingerprint";
import { ServerCommand, type WorkspacePlan, type WorkspaceSummary } from "../../server/lsp/protocol";
import { useClient } from "./client";
import { BACKWARD_SPLICE, FILTER, inFolder, PAIRS, PROJECT, SKIPPING_SPLICE } from "./samples";

const none = (diagnostics: Diagnostic[]) => diagnostics.length === 0;
const one = (severity: DiagnosticSeverity) => (diagnostics: Diagnostic[]) =>
  diagnostics.length === 1 && diagnostics[0]!.severity === severity;

describe("LSP settings and changes on disk", () => {
  const USES_IMPORTED_TYPE = `import type { Values } from "./types.js";\n${BACKWARD_SPLICE.replace("number[]", "Values")}`;
  const client = useClient({
    roots: ["one", "two"],
    files: {
      ...inFolder("one", {
        ...PROJECT,
        "gaps.ts": PAIRS,
        "types.ts": "export type Values = number[];",
        "uses.ts": USES_IMPORTED_TYPE,
      }),
      ...inFolder("two", { ...PROJECT, "gaps.ts": PAIRS }),
    },
  });
  before(() => ["one/gaps.ts", "two/gaps.ts", "one/uses.ts"].forEach((name) => client().open(name)));
  const isSafe = async (name: string) => (await client().hover(name, "for (")).includes("safe to rewrite");

  it("applies a setting at once, and to its own root only", async () => {
    await client().diagnostics("two/gaps.ts", one(DiagnosticSeverity.Information));
    client().configure({ severity: { lookahead: "error" } }, "two");
    await client().diagnostics("two/gaps.ts", one(DiagnosticSeverity.Error));
    client().type("one/gaps.ts", `\n${PAIRS}`);
    await client().diagnostics("one/gaps.ts", one(DiagnosticSeverity.Information));
    client().configure({ exclude: ["gaps.ts"] }, "two");
    await client().diagnostics("two/gaps.ts", none);
  });

  it("marks a family of hints once its severity is raised", async () => {
    client().open("two/filter.ts", FILTER);
    client().configure({ severity: { collect: "warning" } }, "two");
    await client().diagnostics("two/filter.ts", one(DiagnosticSeverity.Warning));
  });

  it("follows package.json, which the editor's defaults do not override", async () => {
    client().configure({ severity: {}, exclude: [], libraryFolder: "", evaluate: { timeoutMs: 5 } }, "two");
    client().changeOnDisk("two/package.json", '{ "type": "module", "unloop": { "severity": { "lookahead": "warning" } } }');
    await client().diagnostics("two/gaps.ts", one(DiagnosticSeverity.Warning));
    client().changeOnDisk("two/package.json", '{ "type": "module", "unloop": { "exclude": ["gaps.ts"] } }');
    await client().diagnostics("two/gaps.ts", none);
    assert.deepEqual(client().popups, []);
  });

  it("delivers the library to the root that holds the file, where the setting says", async () => {
    client().configure({ libraryFolder: "lib/ops" }, "one");
    client().type("one/gaps.ts", PAIRS);
    await client().diagnostics("one/gaps.ts");
    await client().run(await client().action("one/gaps.ts", "for (", /^Rewrite/));
    assert.ok(client().exists("one/lib/ops/map-pairs.ts"));
    assert.equal(client().exists("two/lib"), false);
  });

  it("notices an imported type change, on disk and in an unsaved buffer", async () => {
    assert.ok(await isSafe("one/uses.ts"));
    client().changeOnDisk("one/types.ts", "export type Values = any;");
    assert.ok(!(await isSafe("one/uses.ts")));
    client().open("one/types.ts", "export type Values = number[];");
    assert.ok(await isSafe("one/uses.ts"));
    client().close("one/types.ts");
    assert.ok(!(await isSafe("one/uses.ts")));
  });

  it("notices a changed tsconfig", async () => {
    client().changeOnDisk("one/types.ts", "export type Values = number[];");
    client().open("one/aliased.ts", USES_IMPORTED_TYPE.replace("./types.js", "@types"));
    assert.ok(!(await isSafe("one/aliased.ts")));
    client().changeOnDisk(
      "one/tsconfig.json",
      PROJECT["tsconfig.json"].replace('"strict"', '"paths": { "@types": ["./types.ts"] }, "strict"'),
    );
    assert.ok(await isSafe("one/aliased.ts"));
  });

  it("tells of a bad setting once, and goes on", async () => {
    client().configure({ severity: { removal: "loud" } }, "one");
    await until("the message", () => client().popups.length > 0);
    client().configure({ severity: { removal: "loud" } }, "one");
    client().type("one/gaps.ts", PAIRS);
    await client().diagnostics("one/gaps.ts", one(DiagnosticSeverity.Information));
    assert.equal(client().popups.length, 1);
    assert.match(client().popups[0]!, /loud/);
  });
});

describe("LSP workspace commands", () => {
  const WITH_MARK = `\uFEFF${BACKWARD_SPLICE.replaceAll("\n", "\r\n")}`;
  const client = useClient({
    roots: ["one", "two"],
    files: {
      ...inFolder("one", {
        ...PROJECT,
        "gaps.ts": PAIRS,
        "old/bug.ts": SKIPPING_SPLICE,
        "hint.ts": FILTER,
        "node_modules/a/a.ts": PAIRS,
      }),
      ...inFolder("two", { ...PROJECT, "marked.ts": WITH_MARK }),
      ...inFolder("three", { ...PROJECT, "gaps.ts": PAIRS }),
      "two/binary.ts": new Uint8Array([0x47, 0, 0, 0x10, 0, 0xff]),
    },
  });
  const search = () => client().execute<WorkspaceSummary>(ServerCommand.findInWorkspace);

  it("searches every root, with progress, and logs what it could not read", async () => {
    const steps: string[] = [];
    client().connection.onProgress(WorkDoneProgress.type, "search", ({ kind }) => void steps.push(kind));
    const params = { command: ServerCommand.findInWorkspace, workDoneToken: "search" };
    assert.deepEqual(await client().connection.sendRequest("workspace/executeCommand", params), {
      files: 5,
      findings: 3,
      problems: 1,
    });
    assert.deepEqual([...new Set(steps)], ["begin", "report", "end"]);
    const names = ["one/gaps.ts", "one/old/bug.ts", "two/marked.ts"];
    assert.deepEqual(
      [...new Set(client().published.map(({ uri }) => uri))].sort(),
      names.map((name) => client().uri(name)),
    );
    assert.match(client().log.join(), /binary\.ts/);
    assert.deepEqual(client().popups, []);
  });

  it("plans one edit a file, and writes nothing until asked", async () => {
    const { files } = await client().execute<WorkspacePlan>(ServerCommand.planWorkspaceFix);
    assert.deepEqual(
      files.map(({ uri, fixed }) => [uri, fixed]),
      [
        [client().uri("one/gaps.ts"), 1],
        [client().uri("two/marked.ts"), 1],
      ],
    );
    const asShown = TextDocument.create("", "", 0, WITH_MARK.slice(1));
    assert.equal(files[1]!.fingerprint, fingerprint(asShown.getText()));
    assert.match(
      TextDocument.applyEdits(asShown, [files[1]!.edit]),
      /^import .*\r\n\s*export function dropEvens.*\r\n {2}removeIf.*\r\n\}\r\n$/,
    );
    assert.equal(client().exists("two/unloop"), false);
    await client().execute(ServerCommand.deliverLibrary, files[1]!.library);
    assert.ok(client().exists("two/unloop/remove-if.ts"));
    assert.equal(client().exists("one/unloop"), false);
  });

  it("keeps a search's results current as files are closed, changed and deleted", async () => {
    client().open("one/gaps.ts", "export {};");
    await client().diagnostics("one/gaps.ts", none);
    client().close("one/gaps.ts");
    await client().diagnostics("one/gaps.ts", one(DiagnosticSeverity.Information));
    client().changeOnDisk("one/gaps.ts", SKIPPING_SPLICE);
    await client().diagnostics("one/gaps.ts", one(DiagnosticSeverity.Warning));
    client().changeOnDisk("one/old");
    await client().diagnostics("one/old/bug.ts", none);
    assert.deepEqual(client().popups, []);
  });

  it("follows roots as they come and go", async () => {
    const folder = (name: string) => ({ name, uri: client().uri(name) });
    client().notify("workspace/didChangeWorkspaceFolders", { event: { added: [folder("three")], removed: [folder("two")] } });
    await client().diagnostics("two/marked.ts", none);
    assert.deepEqual(await search(), { files: 3, findings: 2, problems: 0 });
  });
});
