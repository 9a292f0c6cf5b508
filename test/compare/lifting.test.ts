import assert from "node:assert/strict";
import { agrees, compare, differs } from "./support";

const UNTYPED = { fileName: "/case.mjs" };

describe("inputs keep to what is known before the loop", () => {
  const LARGEST = "«let best = xs[0].length; for (const x of xs) best = Math.max(best, x.length);» return best;";
  const SPREAD = "const best = Math.max(...xs.map((x) => x.length));";

  it("an early exit", async () => {
    await agrees(`function f(xs: string[]) { if (xs.length === 0) return 0; ${LARGEST} }`, SPREAD);
    assert.deepEqual((await differs(`function f(xs: string[]) { ${LARGEST} }`, SPREAD)).input, ["xs = []"]);
  });

  it("an enclosing test of a cached length", async () => {
    await agrees(`function f(xs: string[]) { const n = xs.length; if (n > 1) { ${LARGEST} } }`, SPREAD);
  });

  it("but not a test of a variable that has been assigned since", async () => {
    await differs(`function f(xs: string[], ys: string[]) { if (xs.length === 0) return 0; xs = ys; ${LARGEST} }`, SPREAD);
  });

  it("constants", async () => {
    const code = `const SIZE = 2;
      function f(xs: string[]) { const n = xs.length; «const out = []; for (let i = 0; i < n; i += SIZE) out.push(xs.slice(i, i + SIZE));» return out; }`;
    await agrees(code, "const out = stream(xs).chunks(SIZE).toArray();");
  });

  it("a start value that nothing has touched", async () => {
    const code = (between) =>
      `function f(xs: number[]) { let n = 0; const out = []; ${between} «for (const x of xs) out[n++] = x;» return [n, out]; }`;
    await agrees(code(""), "n = out.push(...xs);");
    await differs(code(""), "n = xs.length;");
    await differs(code(""), "out.push(...xs);");
    await differs(code("out.push(1);"), "n = out.push(...xs);");
  });

  it("JSDoc types", async () => {
    const code = (type) =>
      `/** @param {${type}} xs */ function f(xs) { «const out = []; for (const x of xs) if (x !== undefined) out.push(x);» return out; }`;
    await agrees(code("(Date | undefined)[]"), "const out = xs.filter(Boolean);", UNTYPED);
    await differs(code("(string | undefined)[]"), "const out = xs.filter(Boolean);", UNTYPED);
  });

  it("literal types and enums", async () => {
    const code = `enum Level { Low = 40, High = 70 }
      function f(xs: { level: Level }[]) { «let n = 0; for (const x of xs) if (x.level === Level.High) n++;» return n; }`;
    await agrees(code, "const n = xs.filter((x) => x.level !== 40).length;");
  });
});

describe("what is compared", () => {
  it("not a variable that the next loop sets afresh", async () => {
    const code = (after) =>
      `function f(xs: number[]) { var i, sum = 0; «for (i = 0; i < xs.length; i++) sum += xs[i];» ${after}; return sum; }`;
    await agrees(code("for (i = 0; i < 3; i++) sum += i"), "for (const x of xs) sum += x;");
    await differs(code("for (; i < 3; i++) sum += i"), "for (const x of xs) sum += x;");
  });

  it("a variable that an outer loop reads in its next round", async () => {
    const code =
      "function f(rows: number[][]) { let last = 0; for (const row of rows) { console.log(last); «for (last of row);» } }";
    await differs(code, "row.at(-1);");
  });

  it("an exported result", async () => {
    const code = "declare const xs: number[];\n«export const out: number[] = [];\nfor (const x of xs) out.push(x + 1);»";
    await agrees(code, "export const out = xs.map((x) => x + 1);");
    await differs(code, "export const out = xs.map((x) => x + 2);");
  });

  it("not a return that the end of the function makes needless", async () => {
    await agrees(
      "function f(xs: number[]) { «for (const x of xs) if (x === 1) { xs.pop(); return; }» }",
      "if (xs.includes(1)) xs.pop();",
    );
  });

  it("which objects a result holds, and not only how they look", async () => {
    const code =
      "function f(xs: { n: number }[]) { «const out = []; for (const x of xs) if (x.n > 0) out.push(x);» return out; }";
    const { loop, rewrite } = await differs(code, "const out = xs.filter((x) => x.n > 0).map((x) => ({ ...x }));");
    assert.deepEqual(
      [loop, rewrite],
      [["out = [ { n: 1 } ] (a new object, holding xs[0])"], ["out = [ { n: 1 } ] (a new object)"]],
    );
  });

  it("code without semicolons", async () => {
    await agrees(
      "function f(xs: number[]) {\n«let n = 0\nfor (const x of xs) n += x»\nreturn n\n}",
      "const n = xs.reduce((a, b) => a + b, 0)",
    );
  });

  it("code that uses super and import.meta", async () => {
    const code = "class A extends B { f(xs) { «for (const x of xs) super.add(x, import.meta.url);» } }";
    await agrees(code, "for (const y of xs) super.add(y, import.meta.url);", UNTYPED);
    await differs(code, "for (const y of xs) super.add(y);", UNTYPED);
  });

  it("an asynchronous source", async () => {
    const code =
      "async function f(xs: AsyncIterable<number>) { «const out = []; for await (const x of xs) if (x > 1) out.push(x);» return out; }";
    await agrees(code, "const out = await asyncStream(xs).filter((x) => x > 1).toArray();");
    await differs(code, "const out = await asyncStream(xs).takeWhile((x) => x > 1).toArray();");
  });

  it("JSX", async () => {
    const code =
      "function F({ xs }) { «const rows = []; for (const x of xs) rows.push(<Row id={x.id}><b /></Row>);» return rows; }";
    await agrees(code, "const rows = Array.from(xs, (x) => <Row id={x.id}><b /></Row>);", { fileName: "/case.jsx" });
    await differs(code, "const rows = Array.from(xs, (x) => <Row id={x.id}><i /></Row>);", { fileName: "/case.jsx" });
  });

  it("a rewrite that does not compile", async () => {
    const code = "function f(xs: number[]) { «const out = [0]; for (const x of xs) out.push(x);» return out; }";
    assert.match((await differs(code, "const out = [0 ...xs];")).rewrite[0], /^does not compile/);
    assert.match((await differs(code, "const out = [0]; const out = [0, ...xs];")).rewrite[0], /already been declared/);
  });

  it("a rewrite that does not end", async () => {
    const { rewrite } = await differs(
      "function f(xs: number[]) { «while (xs.length > 0) xs.pop();» }",
      "while (xs.length >= 0) xs.pop();",
    );
    assert.deepEqual(rewrite, ["does not end"]);
  });
});

describe("code from outside the loop", () => {
  const ANY = "function f(xs: number[]) { «let any = false; for (const x of xs) if (isOdd(x)) any = true;» return any; }";

  it("runs a helper of the same file, however often", async () => {
    await agrees(
      `const TWO = 2; export function isOdd(n: number) { return n % TWO === 1; } ${ANY}`,
      "const any = xs.some((x) => x % 2 === 1);",
    );
  });

  it("sees what such a helper changes", async () => {
    const code = `export let calls = 0; const isOdd = (n: number) => (calls++, n % 2 === 1); ${ANY}`;
    assert.match((await differs(code, "const any = xs.some(isOdd);")).loop[0], /^calls = 2/);
  });

  it("stands in for imports and for globals that reach outside", async () => {
    const code = `import { erase } from "./missing";
      async function f(xs) { «for (const x of xs) { erase(x); require("./missing"); await import("./missing"); process.exit(x); }» }`;
    const { loop } = await differs(code, "", UNTYPED);
    assert.deepEqual(
      loop.map((line) => line.replace(/\(.*/, "")),
      ["calls erase", "calls require", "calls import", "import", "calls process.exit"],
    );
  });

  it("gives both sides the same chance and clock", async () => {
    const code =
      "function f(xs: number[]) { «const out = []; for (const x of xs) out.push([Math.random(), Date.now(), new Date()]);» return out; }";
    await agrees(code, "const out = xs.map(() => [Math.random(), Date.now(), new Date()]);");
  });

  it("lets a source of lines run dry", async () => {
    const code =
      "function f(reader) { «const out = []; let line; while ((line = reader.read()) !== null) out.push(line.trim());» return out; }";
    await agrees(
      code,
      "const out = []; for (let line = reader.read(); line !== null; line = reader.read()) out.push(line.trim());",
      UNTYPED,
    );
  });

  it("shrinks a live DOM list as its nodes are removed", async () => {
    const code = "function f(parent) { «for (let i = 0; i < parent.childNodes.length; i++) parent.childNodes[i].remove();» }";
    const { loop } = await differs(code, "for (const node of Array.from(parent.childNodes)) node.remove();", UNTYPED);
    assert.match(loop.join(), /parent\.childNodes is left as \[ \{/);
  });
});

describe("the answer", () => {
  it("is the same every time, with the smallest input", async () => {
    const code = "function f(xs: number[]) { «for (let i = 0; i < xs.length; i++) if (xs[i] === 7) xs.splice(i, 1);» }";
    const [first, second] = [
      await compare(code, "removeIf(xs, (x) => x === 7);"),
      await compare(code, "removeIf(xs, (x) => x === 7);"),
    ];
    assert.deepEqual(first, second);
    assert.deepEqual(first["difference"], {
      input: ["xs = [ 7, 7 ]"],
      loop: ["xs is left as [ 7 ]"],
      rewrite: ["xs is left as []"],
    });
  });

  it("counts an input once", async () => {
    assert.equal(
      await agrees("function f(b: boolean) { «let n = 0; for (let i = 0; i < 2; i++) n += +b;» return n; }", "const n = 2 * +b;"),
      2,
    );
  });

  const NOT_RUN: [string, string, RegExp][] = [
    ["a branch is never taken", "for (const x of xs) if (x * x === 99991) n++;", /`x \* x === 99991` was never true/],
    ["the body never runs", "for (let i = 0; i < xs.length - 12 * 12; i++) n++;", /its body never ran/],
    ["the loop never ends", "while (true) n++;", /does not end/],
    ["the loop always fails", "for (const x of xs) n++; JSON.parse('{');", /fails with SyntaxError/],
  ];
  for (const [when, loop, reason] of NOT_RUN) {
    it(`is that nothing was run, when ${when}`, async () => {
      const comparison = await compare(
        `function f(xs: number[]) { let n = 0; «${loop}» return n; }`,
        /fails/.test(when) ? loop : "",
      );
      assert.equal(comparison.result, "not-run");
      assert.match(comparison["reason"], reason);
    });
  }
});
