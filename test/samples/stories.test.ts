import assert from "node:assert/strict";
import { loopsOf } from "../../server/analysis/file-index";
import { sampleFor } from "../../server/evaluator/program/samples";
import { Writer } from "../../server/evaluator/program/writer";
import { RUNTIME } from "../../server/evaluator/runtime/contract";
import type { Arguments } from "../../server/evaluator/types";
import * as helpers from "../../server/samples/story/helpers";
import { exampleOf } from "../../server/samples/story/plausible";
import { findStory } from "../../server/samples/story/search";
import { ts } from "ts-morph";
import { unitOf } from "../compare/support";

/** Makes a sample for the last outer loop, runs the loop on it, and gives the value of `result` afterwards. */
async function tell(source: string, result: string, { name = "/case.js", args = {} as Arguments, files = {} } = {}) {
  const withImports = (unit) => ({ ...unit, imported: (to) => files[to] && withImports(unitOf(`/${to}.ts`, files[to])) });
  const unit = withImports(unitOf(name, source));
  const loop = loopsOf(unit.file).at(-1);
  const sample = await sampleFor(unit, loop, args, (search) => findStory(search, 600_000));
  const out = new Writer(unit.file);
  sample.write(out, () => out.copy(loop, "", `; return ${result};`));
  const code = ts.transpile(`(async () => { ${out.text} })();`, { target: ts.ScriptTarget.ES2022 });
  const calls: string[] = [];
  const standIn = (label, original) => new Proxy(original, { apply: (...call) => (calls.push(label), Reflect.apply(...call)) });
  let value;
  const runtime = { probe: { enter: async (run) => (value = (await run.next()).value) } };
  const run = new Function(RUNTIME, "standIn", ...Object.keys(helpers), "code", "return eval(code)");
  await run(runtime, standIn, ...Object.values(helpers), code);
  return { value, calls, inputs: Object.fromEntries(sample.inputs.map(({ name, value }) => [name, value])), sample };
}

function assertTellsGrouping(groups: unknown[][]) {
  assert.ok(groups.length >= 2 && groups.some(({ length }) => length > 1) && groups.flat().length <= 8, JSON.stringify(groups));
}

describe("a sample for a loop", () => {
  const BURSTS = (parameters: string, before = "") => `export function bursts(${parameters}) {
    ${before}
    const out = [];
    for (const post of posts) {
      const last = out.at(-1);
      if (last && last[0].author === post.author && new Date(post.at) - new Date(last.at(-1).at) <= gap) last.push(post);
      else out.push([post]);
    }
  }`;

  it("has two groups and one that grows, from use alone, with dates where they are parsed", async () => {
    const { value, inputs } = await tell(BURSTS("{ posts, gap, unused }"), "out");
    assertTellsGrouping(value);
    assert.deepEqual(Object.keys(inputs), ["posts", "gap"]);
    const times = value.flat().map(({ at }) => Date.parse(at));
    assert.deepEqual(times, times.filter(Boolean).toSorted());
  });

  it("keeps numbers in order, with gaps on both sides of the loop's limit", async () => {
    const loop = `for (const p of posts) if (out.length && p.minute - out.at(-1).at(-1).minute <= 5) out.at(-1).push(p); else out.push([p]);`;
    const { value } = await tell(`function f(posts) { const out = []; ${loop} }`, "out");
    assertTellsGrouping(value);
    const minutes = value.flat().map(({ minute }) => minute);
    assert.deepEqual(
      minutes,
      minutes.toSorted((a, b) => a - b),
    );
  });

  it("leaves two groups after a flag has filtered the items", async () => {
    const loop = `for (const p of posts) { if (p.isHidden) continue; const day = p.sentAt.slice(0, 10);
      if (out.at(-1)?.[0] === day) out.at(-1).push(day); else out.push([day]); }`;
    assertTellsGrouping((await tell(`function f(posts) { const out = []; ${loop} }`, "out")).value);
  });

  it("follows types", async () => {
    const { value } = await tell(BURSTS(`posts: { author: "x" | "y"; at: Date; big: object }[], gap: number`), "out", {
      name: "/case.ts",
    });
    assertTellsGrouping(value);
    assert.ok(value.flat().every(({ author, at, big }) => /^[xy]$/.test(author) && at instanceof Date && !big));
  });

  it("stands in for a hook, and is not held up by an early return", async () => {
    const before = "const { data: posts, isLoading } = useQuery(); const [gap] = useState(); if (isLoading) return null;";
    const { value, inputs } = await tell(BURSTS("", before), "out");
    assertTellsGrouping(value);
    assert.deepEqual(Object.keys(inputs), ["posts", "gap"]);
  });

  it("makes up a list that starts empty and is filled elsewhere, but not the loop's own", async () => {
    const { value, inputs } = await tell(BURSTS("", "let posts = []; const gap = 300000;"), "out");
    assertTellsGrouping(value);
    assert.deepEqual(Object.keys(inputs), ["posts"]);
  });

  it("keeps what is given, works out what follows from it, and makes up the rest", async () => {
    const source = BURSTS("props, gap", "const { all } = props; const posts = all.filter(Boolean);");
    const { value, sample } = await tell(source, "out", { args: ["{ all: [null, { author: 'Z', at: 0 }] }"] });
    assert.deepEqual(value, [[{ author: "Z", at: 0 }]]);
    assert.deepEqual(
      sample.inputs.map(({ name, isMadeUp }) => `${name} ${isMadeUp}`),
      ["props false", "gap true"],
    );
  });

  it("runs the same from its kept text, with no search", async () => {
    const source = BURSTS("posts, gap");
    const { sample } = await tell(source, "out");
    const unit = unitOf("/case.js", source);
    const kept = Object.fromEntries(sample.inputs.map(({ key, value }) => [key, value]));
    const again = await sampleFor(unit, loopsOf(unit.file)[0], kept, () => assert.fail("searched"));
    assert.deepEqual(
      again.inputs,
      sample.inputs.map((input) => ({ ...input, isMadeUp: false })),
    );
  });

  it("refuses a given value that is no expression", async () => {
    await assert.rejects(tell(BURSTS("posts, gap"), "out", { args: { gap: "1 +" } }), /gap is not a valid expression/);
  });

  it("runs the class's own methods and private fields, and stands in for its services", async () => {
    const source = `class Feed extends Base {
      #seen = 0;
      isNear(a, b) { return b.line - a.line <= 1; }
      async group() {
        const out = [];
        for (const hit of this.hits) {
          this.#seen++;
          if (out.length > 0 && this.isNear(out.at(-1).at(-1), hit)) out.at(-1).push(hit);
          else { out.push([hit]); await this.store.save(hit); }
        }
      }
    }`;
    const { value, inputs, calls } = await tell(source, "out");
    assertTellsGrouping(value);
    assert.doesNotMatch(inputs.this, /isNear/);
    assert.deepEqual(
      calls,
      value.map(() => "this.store.save"),
    );
  });

  it("runs an imported helper that only computes, and no other", async () => {
    const files = {
      "./index": `export * from "./days"; export const log = (text: string) => process.stdout.write(text);`,
      "./days": `const LENGTH = 10; export function dayOf(at: string): string { return at.slice(0, LENGTH); }`,
    };
    const source = `import { dayOf, log } from "./index";
      export function f(posts) {
        const out = [];
        for (const post of posts) {
          if (out.length > 0 && dayOf(out.at(-1)[0].sentAt) === dayOf(post.sentAt)) out.at(-1).push(post);
          else { out.push([post]); log("new"); }
        }
      }`;
    const { value, inputs } = await tell(source, "out", { files });
    assertTellsGrouping(value);
    assert.deepEqual([Object.keys(inputs), inputs.log], [["posts", "log"], "() => {}"]);
  });

  it("pages to an end", async () => {
    const source = `async function all(api) {
      const rows = [];
      let cursor;
      do {
        const page = await api.list(cursor);
        rows.push(...page.items);
        cursor = page.next;
      } while (cursor);
    }`;
    const { value, calls } = await tell(source, "rows");
    assert.ok(calls.length >= 3 && calls.length <= 6 && value.length >= 3, `${calls} ${value}`);
  });

  it("has a call fail where the loop catches that", async () => {
    const source = `async function f(urls) {
      const failed = [];
      for (const url of urls) try { await ping(new URL(url).host); } catch { failed.push(url); }
    }`;
    const { value, calls } = await tell(source, "failed");
    assert.ok(value.length > 0 && value.length < calls.length);
  });

  it("makes a batch size small enough to see", async () => {
    const source = `const SIZE = 500;
      function f(rows) { const out = []; for (let i = 0; i < rows.length; i += SIZE) out.push(rows.slice(i, i + SIZE)); }`;
    assertTellsGrouping((await tell(source, "out")).value);
  });

  it("takes every case of a switch on an enum that it cannot see", async () => {
    const source = `function f(events) {
      const seen = new Set();
      for (const { kind } of events)
        switch (kind) { case Kind.Open: seen.add(1); break; case Kind.Close: seen.add(2); break; default: seen.add(3); }
    }`;
    assert.deepEqual((await tell(source, "[...seen].sort()")).value, [1, 2, 3]);
  });

  it("writes texts that common patterns accept", () => {
    for (const pattern of [/^#{1,6}\s+(.*)$/, /^(\d{4})-(\d\d)$/, /^(?:feat|fix)(\(\w+\))?: /, /\.[jt]sx?$/, /^[A-Z][^ ]*@\w+/])
      assert.match(exampleOf(pattern.source), pattern);
  });
});
