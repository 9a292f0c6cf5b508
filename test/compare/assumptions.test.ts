import assert from "node:assert/strict";
import type { Assumption } from "../../server/rewrite/gate/assumptions";
import { compare, differs } from "./support";

const EACH = "«const out = []; for (const x of xs) out.push(x);»";
const THRICE = (step: string) => `«let out = 0; for (let i = 0; i < 3; i++) ${step};»`;

/** An assumption, a loop, a rewrite that needs it, and what shows when it is broken. */
const CASES: [Assumption<string>, string, string, RegExp][] = [
  [{ kind: "kind", of: "xs", is: "array" }, EACH, "const out = [...xs.concat()];", /Set|length|Uint8Array/],
  [
    { kind: "dense", of: "xs" },
    "«const out = []; for (let i = 0; i < xs.length; i++) out.push(1);»",
    "const out = xs.map(() => 1);",
    /empty item/,
  ],
  [
    { kind: "not-empty", of: "xs" },
    "«let out = 0; for (let i = 0; i < xs.length; i++) out = i;»",
    "const out = xs.length - 1;",
    /xs = \[\]/,
  ],
  [{ kind: "inert", of: "xs" }, "«let out; for (const x of xs) { out = x; break; }»", "const out = [...xs][0];", /pulls|closes/],
  [
    { kind: "count", of: "k", least: 1 },
    "«const out = []; for (let i = 0; i < 6; i += k) out.push(i);»",
    "const out = [0, 1, 2, 3, 4, 5].filter((i) => i % k === 0);",
    /k = 0.*does not end/,
  ],
  [
    { kind: "never", of: "xs", what: "falsy", isAboutItems: true },
    "«let out = 0; for (const x of xs.values()) out++;»",
    "const out = [...xs.values()].filter(Boolean).length;",
    /0|null|''/,
  ],
  [{ kind: "no-negative-zero", of: "k" }, THRICE("out = k * 1"), "const out = k * 1 + 0;", /k = -0/],
  [{ kind: "never", of: "k", what: "NaN" }, THRICE("if (i >= k) out = 1"), "const out = 2 < k ? 0 : 1;", /k = NaN/],
  [
    { kind: "never", of: "k.get(x)", what: "undefined" },
    "«let out = ''; for (const x of [1, 2]) out += k.get(x);»",
    "const out = [1, 2].map((x) => k.get(x)).join('');",
    /undefined/,
  ],
  [
    { kind: "pure", of: "f" },
    THRICE("out += f(i)"),
    "const out = [2, 1, 0].map((i) => f(i)).reduceRight((a, b) => a + b, 0);",
    /calls f\(2\)/,
  ],
  [
    { kind: "as-long", of: "k", as: "xs" },
    "«let out = 0; for (let i = 0; i < xs.length; i++) out += Math.sign(k.length);»",
    "const out = xs.length;",
    /k = \[\]/,
  ],
  [
    { kind: "plain-key", of: "k", avoids: "inherited" },
    "«const seen = {}; let out; for (let i = 0; i < 1; i++) out = typeof seen[k];»",
    "const out = 'undefined';",
    /constructor/,
  ],
  [
    { kind: "own-keys", of: "k" },
    "«const out = []; for (const key in k) out.push(key);»",
    "const out = Object.keys(k);",
    /inherits/,
  ],
  [
    { kind: "distinct", of: "xs", from: "k" },
    "«let out = 0; for (const x of xs.slice()) k.push(x); out = xs.length;»",
    "const out = xs.length; k.push(...xs);",
    /out = 2/,
  ],
  [
    { kind: "leaves", of: "f", what: ["xs"] },
    "«let out = 0; for (const x of xs.values()) f(x);»",
    "let out = 0; for (const x of [...xs.values()]) f(x);",
    /calls f/,
  ],
];

describe("comparing under an assumption", () => {
  const run = (loop: string) => `function run(xs, k, f) { ${loop} return out; }`;

  for (const [assumption, loop, rewritten, shows] of CASES) {
    it(`keeps to ${JSON.stringify(assumption)}, and then breaks it`, async () => {
      const comparison = await compare(run(loop), rewritten, { fileName: "/case.js", assumed: [assumption], sequel: "breaches" });
      assert.ok(comparison.result === "agrees", JSON.stringify(comparison));
      const [{ result, difference }] = comparison.breaches;
      assert.equal(result, "differs");
      assert.match(JSON.stringify(difference), shows);
    });
  }

  it("breaks one at a time, and says which made no difference and which it could not try", async () => {
    const [dense, loop, rewritten] = CASES[1];
    const assumed: Assumption<string>[] = [dense, { kind: "not-empty", of: "xs" }, { kind: "steady", of: "xs" }];
    const comparison = await compare(run(loop), rewritten, { fileName: "/case.js", assumed, sequel: "breaches" });
    assert.deepEqual(
      comparison["breaches"].map(({ assumption, result }) => `${assumption}: ${result}`),
      ["`xs` has no holes: differs", "`xs` is not empty: agrees", "nothing changes `xs` while the loop waits: not-run"],
    );
  });

  it("does not excuse a difference that has nothing to do with it", async () => {
    await differs(run(EACH), "const out = xs.slice(1);", { fileName: "/case.js", assumed: [CASES[0][0]] });
  });
});
