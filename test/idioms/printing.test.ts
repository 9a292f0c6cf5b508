import assert from "node:assert/strict";
import { ts } from "ts-morph";
import { standaloneUnit } from "../../server/analysis/project/standalone";
import { applyEdits } from "../../server/rewrite/delivery/edits";
import { findIdioms } from "../../server/rewrite/find-idioms";
import { findingsIn } from "./running";

function fixed(source: string, fileName = "/a.ts", options?: ts.CompilerOptions) {
  return applyEdits(
    source,
    findingsIn(fileName, source, options).flatMap(({ rewrite }) => rewrite?.edits ?? []),
  );
}

const lines = (...all: string[]) => `${all.join("\n")}\n`;

describe("a rewrite's text", () => {
  it("follows the file's tabs, quotes, semicolons, arrows and line ends", () => {
    const before = lines(
      "const id = x => x",
      "export function f(words: string[]) {",
      "\tlet text = ''",
      "\tfor (const word of words) {",
      "\t\ttext += word.trim()",
      "\t}",
      "\treturn [text, 'a']",
      "}",
    );
    const after = lines(
      "const id = x => x",
      "export function f(words: string[]) {",
      "\tconst text = words.map(word => word.trim()).join('')",
      "\treturn [text, 'a']",
      "}",
    );
    assert.equal(fixed(before.replaceAll("\n", "\r\n")), after.replaceAll("\n", "\r\n"));
  });

  it("moves a result's documentation down with it, and leaves the statements between alone", () => {
    const before = lines(
      "const xs = [1, 2];",
      "/** Twice each. */",
      "export const doubled: number[] = [];",
      "const factor = 2;",
      "",
      "for (const x of xs) doubled.push(x * factor);",
    );
    assert.equal(
      fixed(before),
      lines(
        "const xs = [1, 2];",
        "const factor = 2;",
        "",
        "/** Twice each. */",
        "export const doubled: number[] = xs.map((x) => x * factor);",
      ),
    );
  });

  it("leaves no stray line where several declarations opened a block", () => {
    const head = ["export function f(xs: number[]) {"];
    const tail = ["  return [yes, no];", "}"];
    const loop = "  for (const x of xs) if (x > 1) yes.push(x); else no.push(x);";
    assert.equal(
      fixed(lines(...head, "  const yes = [];", "  const no = [];", "", loop, ...tail)),
      lines(...head, "  const [yes, no] = partition(xs, (x) => x > 1);", ...tail),
    );
  });

  it("does not repeat a call that the loop made once, and gives a long choice a line for each branch", () => {
    const source = lines(
      "export function f(rows: number[][]) {",
      "  const out = [];",
      "  for (const row of rows) {",
      "    const large = Math.max(row.length, 1);",
      "    if (large > 2) out.push({ numberOfCellsInTheRow: row.length, numberOfCellsOrElseOne: large, isLarge: true });",
      "  }",
      "  return out;",
      "}",
    );
    assert.equal(
      findingsIn("/a.ts", source)[0].rewrite!.preview,
      [
        "return rows.flatMap((row) => {",
        "  const large = Math.max(row.length, 1);",
        "  return large > 2",
        "    ? [{ numberOfCellsInTheRow: row.length, numberOfCellsOrElseOne: large, isLarge: true }]",
        "    : [];",
        "});",
      ].join("\n"),
    );
  });

  it("puts each comment by the callback that it is about", () => {
    const before = lines(
      "export function f(xs: number[]) {",
      "  const out: number[] = [];",
      "  for (const x of xs) {",
      "    // Zero is padding.",
      "    if (x === 0) continue;",
      "    out.push(x / 100); // cents",
      "  }",
      "  return out;",
      "}",
    );
    const after = lines(
      "export function f(xs: number[]) {",
      "  const out: number[] = xs",
      "    // Zero is padding.",
      "    .filter((x) => x !== 0)",
      "    // cents",
      "    .map((x) => x / 100);",
      "  return out;",
      "}",
    );
    assert.equal(fixed(before), after);
  });

  it("gives two rewrites in one block constants of their own", () => {
    const loop = ["for (let i = 0; i < xs.length; i++) {", "  if (!xs[i]) { log(i); xs.splice(i, 1); break; }", "}"];
    const result = fixed(lines("export {};", "declare const xs: unknown[], log: (i: number) => void;", ...loop, ...loop));
    assert.deepEqual(result.match(/const \w+ = xs/g), ["const index = xs", "const position = xs"]);
  });

  it("uses no array method that the project's lib lacks", () => {
    const source = lines(
      "export function f(rows: number[][]) {",
      "  const out: number[] = [];",
      "  for (const row of rows) out.push(...row);",
      "  return out;",
      "}",
    );
    assert.match(fixed(source), /= rows\.flat\(\)/);
    const older = { lib: ["lib.es2018.d.ts"] };
    assert.equal(fixed(source, "/a.ts", older), source);
    assert.match(findingsIn("/a.ts", source, older, "stream")[0].rewrite!.preview, /stream\(rows\)\.flatMap/);
  });

  it("keeps the name of a JSX tag", () => {
    const source = lines(
      "export function f(icons: Record<string, string>, names: string[]) {",
      "  const out = [];",
      "  for (const li of names) {",
      "    const Icon = icons[li];",
      "    out.push(<li><Icon /></li>);",
      "  }",
      "  return out;",
      "}",
    );
    assert.match(fixed(source, "/a.tsx"), /names\.map\(\(li\) => \{\s+const Icon = icons\[li\];\s+return <li><Icon \/><\/li>;/);
  });

  it("needs no library in a classic script", () => {
    const source = lines(
      "function f() {",
      "  const xs = [1, 0];",
      "  for (let i = xs.length - 1; i >= 0; i--) if (!xs[i]) xs.splice(i, 1);",
      "  for (const x of xs) if (x > 1) return true;",
      "  return false;",
      "}",
    );
    const findings = findIdioms({ ...standaloneUnit("/a.js", source), moduleKind: () => "script" }, { all: true });
    assert.deepEqual(
      findings.map(({ fix, obstacle }) => [fix, obstacle]),
      [
        ["none", "a classic script cannot import removeIf"],
        ["safe", undefined],
      ],
    );
  });

  it("is not offered where a comment asks for speed", () => {
    const source = lines(
      "export function f(xs: number[]) {",
      "  // A hot path: no closures.",
      "  for (const x of xs) if (x > 1) return true;",
      "  return false;",
      "}",
    );
    assert.match(findingsIn("/a.ts", source)[0].obstacle!, /written for speed/);
  });
});
