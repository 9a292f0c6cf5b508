import assert from "node:assert/strict";
import { CancellationTokenSource } from "vscode-languageserver";
import { until } from "../../scripts/editor/until";
import { EVALUATE } from "../../server/lsp/evaluate-protocol";
import { cliProject } from "../cli/support";
import { useClient } from "../lsp/client";

describe("unloop eval", () => {
  const source = `export function gaps(xs: number[]) {\n  return xs.slice(1).map((x, i) => x - xs[i]);\n}\ngaps(null!);\n`;
  const cases = [
    [["-e", `console.log("hi"); ({ a: 1 }).a`], 0, /^hi\n1\n$/, /^$/],
    [["-e", "{ a: 1 }"], 0, /^\{ a: 1 \}\n$/, /^$/],
    [["src/gaps.ts", "--line", "2", "--args", "[[1, 4]]"], 0, /^\[ 3 \]\n$/, /^Ran lines 1–2\.\n$/],
    [["src/gaps.ts", "--line", "2", "--args", `{ "xs": [...new Set([1, 6])] }`], 0, /^\[ 5 \]/, /Ran/],
    [
      ["-e", "[1, 2].filter((n) => n > 1)", "--trace"],
      0,
      /#1 +1 +\(dropped next\)\n.*\n\.filter.*\(1 item, [\d.]+ ms\)\n +#1 +2 +← #2/,
      /^$/,
    ],
    [["src/gaps.ts", "--line", "4"], 1, /^$/, /^TypeError: .*\n +at src\/gaps\.ts:2\n +at src\/gaps\.ts:4\n/],
    [["-e", "for (;;);", "--timeout", "100"], 1, /^$/, /time limit of 100 ms/],
    [["src/gaps.ts", "--line", "2"], 2, /^$/, /needs a value for xs.*--args '\{ "xs": \[1, 2, 5\] \}'/],
    [["src/gaps.ts", "--line", "9"], 2, /^$/, /no line 9/],
    [["src/gaps.ts"], 2, /^$/, /either FILE --line N or -e CODE/],
    [["absent.ts", "--line", "1"], 2, /^$/, /absent\.ts: .*no such file/],
    [["-e", "1", "--timeout", "soon"], 2, /^$/, /--timeout takes a whole number/],
    [["-e", "1", "--args", "[1"], 2, /^$/, /--args is not a valid expression/],
  ];
  for (const [args, status, stdout, stderr] of cases) {
    it(args.join(" "), () => {
      const run = cliProject({ "src/gaps.ts": source }).run(["eval", ...args], { FORCE_COLOR: undefined });
      assert.match(run.stderr, stderr);
      assert.match(run.stdout, stdout);
      assert.equal(run.status, status);
    });
  }
});

describe("the evaluate request", () => {
  const client = useClient({ files: { "a.ts": "", "b.ts": "export const b = 2;" } });
  const request = (text, more = {}, ...token) =>
    client().connection.sendRequest(EVALUATE, { ...client().at("a.ts", text), ...more }, ...token);
  before(() => client().open("a.ts"));

  it("answers with a range and the files that it loaded", async () => {
    client().type("a.ts", `import { b } from "./b";\r\n"😀"; b * 2;`);
    const { summary, range, files } = await request("b * 2");
    assert.deepEqual(
      { summary, range, files },
      {
        summary: "4",
        range: { start: { line: 1, character: 6 }, end: { line: 1, character: 12 } },
        files: [client().uri("b.ts")],
      },
    );
  });

  it("serves others while code spins, and can cancel it", async () => {
    client().type("a.ts", `for (require("fs").writeFileSync("started", ""); ; );\n1 + 1;`);
    const cancellation = new CancellationTokenSource();
    const spinning = request("for", { limits: { timeoutMs: 50_000 } }, cancellation.token);
    await until("the code to start", () => client().exists("started"));
    assert.equal((await request("1 + 1")).summary, "2");
    cancellation.cancel();
    assert.equal((await spinning).status, "cancelled");
  });

  it("refuses another version of the document, and a bad limit", async () => {
    client().type("a.ts", "1;");
    await assert.rejects(request("1", { textDocument: { uri: client().uri("a.ts"), version: 0 } }), /has changed/);
    await assert.rejects(request("1", { limits: { memoryMb: 1 } }), /memory limit must be/);
  });
});
