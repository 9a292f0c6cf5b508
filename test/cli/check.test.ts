import assert from "node:assert/strict";
import fs from "node:fs";
import schema from "@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json";
import Ajv from "ajv";
import { RULES } from "../../server/idioms/rules";
import { BUG, cliProject, COLLECT, REVIEW, SAFE } from "./support";

describe("unloop check", () => {
  it("shows a code frame, the rewrite, assumptions and a summary, and exits with 1", () => {
    const { stdout, stderr, status } = cliProject({ "src/a.js": SAFE, "b.js": REVIEW, "c.js": BUG, "d.js": "" }).unloop("check");
    assert.match(stdout, /^src\/a\.js:3:1 information .*safe fix\]\n {2}3 \| for \(const x of xs\) \{\n {4}\| \^{19}\n {2}→ /m);
    assert.match(stdout, /^ {2}assumes: /m);
    assert.match(stdout, /^c\.js:2:1 warning [^]*goes wrong: /m);
    assert.match(stdout, /Checked 4 files: 3 findings in 3 files\.\n.*1 safe rewrite: unloop fix\n.*--review\n.*--bugs\n$/);
    assert.deepEqual([status, stderr, stdout.includes("\x1b")], [1, "", false]);
  });

  it("exits with 0 when it finds nothing, and shows the collect family only with --all", () => {
    const p = cliProject({ "a.js": COLLECT });
    const { stdout, status } = p.unloop("check");
    assert.deepEqual([stdout, status], ["Checked 1 file: nothing found.\n", 0]);
    assert.deepEqual(
      p.json("--all").findings.map(({ family, severity }) => [family, severity]),
      [["collect", "hint"]],
    );
  });

  it("offers no rewrite that fix would leave out for not compiling", () => {
    const p = cliProject({
      "a.ts": `export function teams(rows: { team: string }[]) {
  const groups: any[][] = [];
  for (const row of rows) {
    const last = groups[groups.length - 1];
    if (last && last[last.length - 1].squad === row.team) last.push(row);
    else groups.push([row]);
  }
  return groups;
}`,
    });
    const [{ fix, message }] = p.json("--all").findings;
    assert.equal(fix, "none");
    assert.match(message, /the rewrite would add an error/);
  });

  it("looks into a file whose only loop is a callback", () => {
    const p = cliProject({
      "filter.js":
        "export const once = (xs) => { const seen = new Set(); return xs.filter((x) => { if (seen.has(x.id)) return false; seen.add(x.id); return true; }); };",
      "map.ts": "export const gaps = (xs: number[]) => xs.slice(1).map((x, i) => x - xs[i]);",
      "reduce.ts":
        "export const set = (xs: { id: string }[]) => xs.reduce((ids, x) => { ids.add(x.id); return ids; }, new Set<string>());",
    });
    assert.deepEqual(
      p.json("--all").findings.map(({ file }) => file),
      ["filter.js", "map.ts", "reduce.ts"],
    );
  });

  it("offers no rewrite that fix passes over, and verify tries none", () => {
    // The loop is now all there is to a generic helper.
    const p = cliProject({ "prune.js": REVIEW.replace("list[i] - 1", "list[i]") });
    const [{ fix, severity, message }] = p.json("--all").findings;
    assert.deepEqual([fix, severity], ["none", "hint"]);
    assert.match(message, /could use .*, but /);
    assert.doesNotMatch(p.unloop("check", "--all").stdout, /unloop fix|→/);
    assert.match(p.unloop("fix", "--all", "--review").stdout, /^Rewrote nothing/);
    const [verified] = JSON.parse(p.unloop("verify", "--all", "--format", "json").stdout).findings;
    assert.deepEqual([verified.fix, verified.result], ["none", "not-run"]);
  });

  it("gives JSON positions in UTF-16 units, after a byte-order mark, CRLF and an emoji", () => {
    const text = `\ufeff${SAFE.replace("for (", "/* 😀 */ for (").replaceAll("\n", "\r\n")}`;
    const { findings, problems } = cliProject({ "my src/é.js": text }).json();
    const { rule, message, ...rest } = findings[0];
    const position = { line: 3, column: 10, endLine: 3, endColumn: 29 };
    assert.deepEqual(rest, {
      file: "my src/é.js",
      ...position,
      family: "runs",
      fix: "safe",
      severity: "information",
      assumptions: [],
    });
    assert.ok(RULES.some(({ id }) => id === rule) && message);
    assert.deepEqual(problems, []);
  });

  it("writes SARIF that its schema accepts", () => {
    const p = cliProject({ "my src/#é.js": SAFE, "b.js": BUG, "binary.js": Buffer.alloc(64) });
    const log = JSON.parse(p.unloop("check", "--format", "sarif").stdout);
    const ajv = new Ajv({ schemaId: "auto", format: "full", meta: false, validateSchema: false });
    const validate = ajv.compile(schema);
    assert.ok(validate(log), ajv.errorsText(validate.errors));
    assert.equal(validate({ ...log, runs: [{ ...log.runs[0], results: [{ level: "loud" }] }] }), false);
    const [{ results, tool, invocations }] = log.runs;
    const places = results.map(({ level, locations }) => [level, locations[0].physicalLocation.artifactLocation.uri]);
    assert.deepEqual(places, [
      ["warning", "b.js"],
      ["note", "my%20src/%23%C3%A9.js"],
    ]);
    assert.ok(results.every(({ ruleId }) => tool.driver.rules.some(({ id }) => id === ruleId)));
    assert.deepEqual(
      results[0].relatedLocations.map(({ physicalLocation: { artifactLocation, region } }) => [artifactLocation.uri, region]),
      [["b.js", { startLine: 3, startColumn: 20, endLine: 3, endColumn: 35 }]],
    );
    assert.match(invocations[0].toolExecutionNotifications[0].message.text, /binary/);
  });

  it("does not call a file with a syntax error clean", () => {
    const { stdout, stderr, status } = cliProject({ "a.ts": "export function f(xs: number[] {" }).unloop("check");
    assert.match(stderr, /a\.ts: not fully checked: line 1/);
    assert.deepEqual([stdout, status], ["Checked 1 file: nothing found. 1 file could not be fully checked.\n", 0]);
  });

  it("says in SARIF whether the run could be made", () => {
    const p = cliProject({ "b.js": BUG, "binary.js": Buffer.alloc(64) });
    const outcomeOf = (file) => {
      const { status, stdout } = p.unloop("check", "--format", "sarif", file);
      return [status, JSON.parse(stdout).runs[0].invocations[0].executionSuccessful];
    };
    assert.deepEqual(["b.js", "binary.js", "missing.js"].map(outcomeOf), [
      [1, true],
      [2, false],
      [2, false],
    ]);
  });

  it("colours on request, and never lets source code steer the terminal", () => {
    const { stdout } = cliProject({ "a.js": SAFE.replace("xs) {", "xs) { // \x1b[2J") }).run(["check"], { FORCE_COLOR: "1" });
    assert.ok(stdout.includes("\x1b[36m") && !stdout.includes("\x1b[2J"));
  });

  it("shows progress on a terminal, and clears it", () => {
    const p = cliProject({ "a.js": "", "terminal.cjs": "process.stderr.isTTY = true; process.env.TERM = 'xterm';" });
    const { stderr } = p.run(["check", "a.js"], { NODE_OPTIONS: "--require ./terminal.cjs" });
    assert.equal(stderr, "\r\x1b[KChecking 1/1 a.js\r\x1b[K");
  });

  it("reports each bad file and config once, and checks the rest", () => {
    const p = cliProject({ "tsconfig.json": "{ oops", "a.ts": BUG, "b.ts": BUG, "c.js": Buffer.alloc(64), "d.min.js": BUG });
    const { findings, problems } = p.json();
    assert.deepEqual(
      findings.map(({ file }) => file),
      ["a.ts", "b.ts"],
    );
    assert.deepEqual(
      problems.map(({ file }) => file),
      ["tsconfig.json", "c.js"],
    );
    assert.deepEqual(p.json("d.min.js").problems.at(-1), { file: "d.min.js", message: "skipped: minified" });
  });

  it("names a file that it may not read", () => {
    const p = cliProject({
      "a.js": SAFE,
      "secret.js": SAFE,
      // Root may read anything, so the command gives that up once it is loaded.
      "user.cjs": `const fs = require("fs"), { readdirSync } = fs;
        fs.readdirSync = (...args) => { if (process.getuid?.() === 0) process.setuid(65534); return readdirSync(...args); };`,
    });
    fs.chmodSync(p.folder, 0o755);
    fs.chmodSync(p.at("secret.js"), 0);
    const { stdout, stderr } = p.run(["check"], { NODE_OPTIONS: "--require ./user.cjs" });
    if (process.platform !== "win32") assert.equal(stderr, "problem secret.js: cannot be read: permission denied\n");
    assert.match(stdout, /^a\.js:3:1/);
  });

  it("exits with 2 for a missing path, a wrong option, or when no file could be read", () => {
    const p = cliProject({ "a.js": SAFE, "b.js": Buffer.alloc(64) });
    const missing = p.unloop("check", "gone", "a.js");
    assert.match(missing.stdout, /^a\.js:3:1/);
    assert.deepEqual([missing.status, missing.stderr], [2, "problem gone: no such file or folder\n"]);
    assert.deepEqual(
      [["check", "--format", "xml"], ["chek"], ["check", "b.js"]].map((args) => p.run(args).status),
      [2, 2, 2],
    );
  });
});

describe("unloop explain and --help", () => {
  const p = cliProject({});

  it("explains a rule with its example, and lists the rules for a wrong name", () => {
    const [{ id, title, example }] = RULES;
    const { stdout, status } = p.unloop("explain", id);
    assert.ok(status === 0 && stdout.includes(title) && stdout.includes(example.output));
    assert.match(stdout, /Before\n[^]*After\n/);
    const wrong = p.unloop("explain", "nothing");
    assert.ok(wrong.status === 2 && RULES.every((rule) => wrong.stderr.includes(rule.id)));
  });

  it("helps without loading the compiler", () => {
    p.write(
      "spy.cjs",
      `const fs = require("fs"), { openSync } = fs; fs.openSync = (file, ...rest) => (console.error(file), openSync(file, ...rest));`,
    );
    const { stdout, stderr, status } = p.run(["--help"], { NODE_OPTIONS: "--require ./spy.cjs" });
    assert.match(stdout, /check[^]*fix[^]*explain/);
    assert.ok(status === 0 && stderr.includes("server.cjs") && !stderr.includes("compiler.cjs"));
  });
});
