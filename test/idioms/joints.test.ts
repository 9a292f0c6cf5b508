import assert from "node:assert/strict";
import { ts } from "ts-morph";
import { findAll } from "../../server/analysis/syntax";
import { applyEdits } from "../../server/rewrite/delivery/edits";
import { allCases, type Case } from "./cases";
import { findingsIn, firstDifference, INPUTS, load, rewritten } from "./running";

const parse = (source: string) => ts.createSourceFile("a.ts", source, ts.ScriptTarget.Latest, true);
const lines = (...all: string[]) => `${all.join("\n")}\n`;
const fixed = (source: string) => rewritten(source, findingsIn("/a.ts", source));
const findingsFor = ({ fileName, mark }: Case, source: string) =>
  findingsIn(fileName, source, {}, mark === "stream" ? mark : "auto");
const safelyFixed = (each: Case, source: string) =>
  rewritten(
    source,
    findingsFor(each, source).filter(({ fix }) => fix === "safe"),
  );
const FEW_INPUTS = INPUTS.slice(-10);

/** Takes out each semicolon that ends a line, unless the next line needs it. */
function withoutSemicolons(source: string) {
  const ends = findAll(parse(source), ts.isStatement).map(({ end }) => end);
  const needless = [...new Set(ends)].filter((end) => source[end - 1] === ";" && /^ *\n\s*[\w}]/.test(source.slice(end)));
  return applyEdits(
    source,
    needless.map((end) => ({ start: end - 1, end, text: "" })),
  );
}

async function assertSameWhenFixed(source: string) {
  const result = fixed(source);
  assert.notEqual(result, source);
  assert.equal(await firstDifference(load(source).run, load(result).run), undefined, result);
  return result;
}

describe("a rewrite in code without semicolons", () => {
  const run = (...body: string[]) => lines("export function run(xs: number[]) {", ...body.map((line) => `  ${line}`), "}");

  it("keeps the semicolon that a removed declaration held for the next line", async () => {
    const result = await assertSameWhenFixed(
      run("const seen = {}", "const out = []", ";[1].length", "for (const x of xs) out.push(x * 2)", "return [seen, out]"),
    );
    assert.equal(result, run("const seen = {}", ";[1].length", "const out = xs.map((x) => x * 2)", "return [seen, out]"));
  });

  it("looks past all of several removed declarations", async () => {
    const loop = "for (const x of xs) if (x > 1) yes.push(x); else no.push(x)";
    await assertSameWhenFixed(
      run("const one = 1", "const yes = [];", "const no = [];", "(one).toFixed()", loop, "return [yes, no]"),
    );
  });

  it("leaves the next line's semicolon where it is", async () => {
    const result = await assertSameWhenFixed(
      run("const out = []", "for (const x of xs) out.push(x * 2)", ";[1].length", "return [out]"),
    );
    assert.equal(result, run("const out = xs.map((x) => x * 2)", ";[1].length", "return [out]"));
  });

  it("guards a line that starts with a bracket, when the statement above it goes", async () => {
    const result = await assertSameWhenFixed(
      run(
        "const list: unknown = xs.slice()",
        "for (let i = 0; i < (list as number[]).length; i++) {",
        "  if ((list as number[])[i] === 1) { (list as number[]).splice(i, 1); break }",
        "}",
        "const out = xs.slice()",
        "for (let i = 1; i < xs.length; i++) {",
        "  const box = {}",
        "  const previous = xs[i - 1]",
        "  ;[previous, xs[i]].forEach((x) => out.push(x + Object.keys(box).length))",
        "}",
        "return [list, out]",
      ),
    );
    assert.doesNotMatch(result, /[^;]\n *\(/);
    assert.match(result, /current\) => \{\n\s*const box = \{\}\n\s*;\[previous,/);
  });

  it("keeps a semicolon that is a loop's whole body", async () => {
    const inner = ["  let n = xs[i - 1]", "  while (n-- > 3)", "    ;", "  out.push(n + xs[i])"];
    await assertSameWhenFixed(run("const out = []", "for (let i = 1; i < xs.length; i++) {", ...inner, "}", "return out"));
  });

  it("joins no two statements, whatever stands around the loop", async function () {
    this.timeout(300_000);
    const faults: string[] = [];
    let rewrites = 0;
    for (const each of allCases().filter(({ expect }) => expect === "safe")) {
      const { name, source: original } = each;
      const bare = withoutSemicolons(original);
      const { region, loop } =
        findingsFor(each, bare).flatMap(({ loop, rewrite }) => (rewrite ? { ...rewrite, loop } : []))[0] ?? {};
      if (!region) faults.push(`${name} has no rewrite`);
      const statements = findAll(parse(bare), ts.isStatement).filter(({ parent }) => ts.isBlock(parent));
      const first = statements.find(
        (each) => region && each.end > region.start && each.pos <= loop.start && each.getStart() >= region.start,
      );
      const own = statements.find((each) => each.getStart() === loop?.start);
      const last = statements.find(({ end }) => end === region?.end);
      if (!first || !own || !last || first.parent !== last.parent) continue;
      const source = applyEdits(bare, [
        { start: first.pos, end: first.pos, text: "\nconst probe = {}\n" },
        ...(own === first ? [] : [{ start: own.getStart(), end: own.getStart(), text: ";[probe].length\n" }]),
        { start: last.end, end: last.end, text: "\n;[probe].length\n" },
      ]);
      const result = safelyFixed(each, source);
      if (result !== source) rewrites++;
      const probes = (text: string) =>
        findAll(parse(text), ts.isExpressionStatement).filter((each) => each.getText().startsWith("[probe]")).length;
      const fault =
        probes(result) !== probes(source)
          ? "lost a statement"
          : await firstDifference(load(source).run, load(result).run, FEW_INPUTS);
      if (fault) faults.push(`${name}: ${fault}\n${result}`);
    }
    assert.deepEqual(faults, []);
    assert.ok(rewrites > 50, `only ${rewrites} cases had a rewrite`);
  });
});

/** The same tokens on one line, with a space only where two would fuse. With `wraps`, each subscript is in parentheses. */
function tightened(source: string, wraps: boolean) {
  const tokensOf = (node: ts.Node): string[] => {
    const children = node.getChildren().filter((child) => !ts.isJSDoc(child));
    const tokens = children.length > 0 ? children.flatMap(tokensOf) : [node.getText()];
    return wraps && ts.isElementAccessExpression(node) ? ["(", ...tokens, ")"] : tokens;
  };
  const fuses = (left: string, right: string) => /^([\w$]{2}|\+\+|--|[!>]=)$/.test(left.slice(-1) + right.charAt(0));
  return tokensOf(parse(source)).reduce((text, token) => text + (fuses(text, token) ? " " : "") + token, "");
}

describe("a rewrite in tight or unusual spelling", () => {
  const inRun = (body: string) => `export function run(xs: number[]) { const out = []; ${body} return out; }`;
  const BODIES = {
    "a keyword before parentheses": "for (let i = 0; i < xs.length; i++) out.push(typeof(xs[i]));",
    "a return": "for (let i = 1; i < xs.length; i++) { if (xs[i] < xs[i - 1]) return(xs[i]); out.push(0); }",
    "a keyword after a subscript": "for (let i = 0; i < xs.length; i++) out.push(xs[i]in xs);",
    "two pluses": "for (const x of xs) { const n = +x; out.push(1+n); }",
    "two minuses": "for (const x of xs) { const n = -x; out.push(1-n); }",
    "two slashes": "for (const x of xs) { const n = /a/.lastIndex; out.push(x/n); }",
    "a non-null assertion before ==": "for (const x of xs) { const n = xs[x]!; out.push(n==1); }",
    "holes in an array": "for (const x of xs) out.push([x,\n,\n].length);",
  };
  for (const [name, body] of Object.entries(BODIES)) it(`keeps apart ${name}`, () => assertSameWhenFixed(inRun(body)));

  const PLACES = {
    "a template's tag": "const p = { t() { return this === p; } }; for (const x of xs) { const t = p.t; out.push(t`${x}`); }",
    "a base class":
      "for (const x of xs) { const B = x > 1 ? Array : Object; out.push(new (class extends B {})() instanceof Array); }",
    "a shorthand __proto__": "for (const x of xs) { const __proto__ = xs; out.push(Object.keys({ __proto__, x })); }",
    "an assigned __proto__":
      "const ys = [[1]]; for (let i = 0; i < ys.length; i++) { const __proto__ = ys[i]; out.push(Object.keys({ __proto__: __proto__ })); }",
    "a returned object": "xs.forEach((x, i) => { if (i === 0) return; out.push(x - xs[i - 1]); return { a: x, b: x }; });",
    "a returned function": "xs.forEach((x, i) => { if (i === 0) return; return function () { out.push(x - xs[i - 1]); }(); });",
    "a comment that a line separator ends": "for (const x of xs) { // note\u2028 out.push(x + 1); }",
  };
  for (const [name, body] of Object.entries(PLACES)) it(`keeps the meaning of ${name}`, () => assertSameWhenFixed(inRun(body)));

  it("names its assumption where an item tags a template", () => {
    const [{ assumptions }] = findingsIn(
      "/a.ts",
      inRun("const fs = [String.raw]; for (let i = 0; i < fs.length; i++) out.push(fs[i]`a`);"),
    );
    assert.match(assumptions.join(), /`this`/);
  });

  it("keeps the line breaks in JSX text", () => {
    const source =
      "export function f(xs: string[]) { const out = []; for (const x of xs) out.push(x && <b>\nnew\n</b>); return out; }";
    assert.match(findingsIn("/a.tsx", source)[0].rewrite!.preview, /<b>\n\s*new\n\s*<\/b>/);
  });

  it("behaves as its loop does, in every fixture", async function () {
    this.timeout(300_000);
    const faults: string[] = [];
    let rewrites = 0;
    for (const each of allCases().filter(({ expect }) => expect === "safe")) {
      const { name, source: original } = each;
      for (const source of new Set([tightened(original, false), tightened(original, true)])) {
        const result = safelyFixed(each, source);
        if (result === source) continue;
        rewrites++;
        const fault = await firstDifference(load(source).run, load(result).run, FEW_INPUTS);
        if (fault) faults.push(`${name}: ${fault}\n${result}`);
      }
    }
    assert.deepEqual(faults, []);
    assert.ok(rewrites > 100, `only ${rewrites} cases had a rewrite`);
  });
});
