import assert from "node:assert/strict";
import { ENTRY_POINTS, OPERATOR_DOCS } from "../../generated/library";
import * as library from "../../operators/index";
import { changesFirstArgument, isReader } from "../../server/evaluator/slice/known-calls";
import { evaluate } from "./evaluate";

/** Each stage as "text<inputs", with "!" after a dropped item. */
async function trace(source, options = {}) {
  const answer = await evaluate(source, { trace: true, ...options });
  assert.ok(answer.trace, JSON.stringify(answer));
  const item = ({ text, from, isDropped }) =>
    `${text.replace(/[\s']/g, "")}${from.length ? `<${from}` : ""}${isDropped ? "!" : ""}`;
  return { ...answer, stages: answer.trace.map(({ items }) => items.map(item).join(" ")) };
}

describe("tracing", () => {
  const cases = [
    ["[1, 2, 2, 3].filter((_, i) => i !== 1).map((n) => n * 2)", ["1 2! 2 3", "1<0 2<2 3<3", "2<0 4<1 6<2"]],
    ["[3, 1, 2].sort().slice(1).reduce((a, b) => a + b)", ["3 1 2", "1<1! 2<2 3<0", "2<1 3<2", "5<0,1"]],
    ["[0, 2].flatMap((n) => Array(n).fill(n)).reverse()", ["0! 2", "2<1 2<1", "2<1 2<0"]],
    ["[[1, 2], [3]].flat().findLast((n) => n < 3)", ["[1,2] [3]", "1<0! 2<0 3<1!", "2<1"]],
    [`"a,b".split(",").join("")`, ["a b", "ab<0,1"]],
    ["stream([1, 1, 5, 6]).groupRuns((a, b) => b - a < 2).map((g) => g.length)", ["1 1 5 6", "[1,1]<0,1 [5,6]<2,3", "2<0 2<1"]],
    ["stream([1, 2, 3, 4]).filter((n) => n % 2 === 0).sum()", ["1! 2 3! 4", "2<1 4<3", "6<0,1"]],
    ["stream([7, 7, 7]).pairwise().toArray()", ["7 7 7", "[7,7]<0,1 [7,7]<1,2", "[7,7]<0 [7,7]<1"]],
    ["stream([1, 0, 1]).splitOn((n) => n === 0)", ["1 0! 1", "[1]<0 [1]<2"]],
    ["stream([1, 2, 9]).coalesce((a, b) => b - a < 2, (a, b) => a + b)", ["1 2 9", "3<0,1 9<2"]],
    ["stream([1, 1, 2]).dedupe((a, b) => a === b)", ["1 1! 2", "1<0 2<2"]],
    ["stream([1, 2, 3]).groupBy((n) => n % 2)", ["1 2 3", "1=>[1,3]<0,2 0=>[2]<1"]],
    ["await asyncStream([1, 2]).filter(async (n) => n > 1).toArray()", ["1! 2", "2<1", "2<0"]],
    [
      "asyncStream([30, 1]).mapConcurrent((n) => new Promise((go) => setTimeout(go, n * 3, -n)), { limit: 2, ordered: false })",
      ["30 1", "-1<1 -30<0"],
    ],
  ];
  for (const [source, stages] of cases) it(source, async () => assert.deepEqual((await trace(source)).stages, stages));

  it("knows every operator of the library", () => {
    const methods = Object.keys(OPERATOR_DOCS).filter((name) => name in library.stream([]) || name in library.asyncStream([]));
    assert.deepEqual(
      methods.filter((name) => !isReader(name)),
      [],
    );
    assert.deepEqual(
      ENTRY_POINTS.remove.exports.filter((name) => !changesFirstArgument(name, 0)),
      [],
    );
  });

  it("runs each callback once, and reads no more than the chain does", async () => {
    const chain = `iterate(1, (n) => n + 1).map((n) => (console.log("m" + n), n)).filter((n) => (console.log("f" + n), n % 2 === 0)).take(2).toArray()`;
    const [plain, traced] = [await evaluate(chain), await trace(chain)];
    assert.deepEqual([traced.output, traced.text], [plain.output, plain.text]);
    assert.deepEqual(
      traced.trace.map(({ count }) => count),
      [4, 4, 2, 2, 2],
    );
    assert.equal(traced.trace[0].isComplete, false);
  });

  it("shows an item as it was, before a later stage changed it", async () => {
    assert.deepEqual((await trace("[{ n: 1 }].map((o) => (o.n++, o))")).stages, ["{n:1}", "{n:2}<0"]);
  });

  it("counts every item and lists the first", async () => {
    const [source] = (await trace("range(0, 50_000).filter((n) => n % 2 === 0).count()")).trace;
    assert.deepEqual([source.count, source.items.length], [50_000, 200]);
    assert.ok(source.items.every(({ isDropped }, index) => isDropped === (index % 2 === 1)));
  });

  it("finds the whole chain around the cursor", async () => {
    const { trace: stages } = await trace(`function f(xs) {\n console.log(xs\n  .filter(Boolean)$0\n  .map(String).length);\n}`, {
      args: ["[0, 1]"],
    });
    assert.deepEqual(
      stages.map(({ label }) => label),
      ["xs", "filter(Boolean)", "map(String)"],
    );
  });

  it("keeps the stages before a throw", async () => {
    const { status, stages } = await trace(`stream([1, 2]).map((n) => { if (n > 1) throw new Error("x"); return n; }).toArray()`);
    assert.deepEqual([status, stages.slice(0, 2)], ["error", ["1 2", "1<0"]]);
  });

  it("says so where there is no chain", async () => {
    assert.match((await evaluate("1 + 1", { trace: true })).message, /no chain/);
  });
});
