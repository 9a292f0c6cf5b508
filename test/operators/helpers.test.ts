import assert from "node:assert/strict";
import fc from "fast-check";
import {
  anyMatch,
  comparing,
  counting,
  mapping,
  nullsFirst,
  nullsLast,
  peekable,
  stream,
  summing,
  teeing,
} from "../../operators/index";
import { BOOM, naturals, spy } from "./spy";

describe("peekable", () => {
  it("acts as an index into an array does, and reads at most one item ahead", () => {
    const items = fc.array(fc.constantFrom(undefined, null, 0, 1, ""));
    const calls = fc.array(fc.constantFrom("next", "peek", "hasNext", "nextIf", "borrow"), { maxLength: 30 });
    fc.assert(
      fc.property(items, calls, (all, script) => {
        const source = spy(all);
        const cursor = peekable(source);
        let index = 0;
        const next = () => (index < all.length ? { value: all[index++], done: false } : { value: undefined, done: true });
        assert.equal(source.pulls, 0);
        for (const call of script) {
          if (call === "next") assert.deepEqual(cursor.next(), next());
          if (call === "peek") assert.equal(cursor.peek(), all[index]);
          if (call === "hasNext") assert.equal(cursor.hasNext(), index < all.length);
          if (call === "nextIf")
            assert.equal(
              cursor.nextIf((item) => !item),
              all[index] ? undefined : next().value,
            );
          if (call === "borrow") assert.equal(stream(cursor.borrow()).first(), next().value);
          assert.ok(source.pulls <= index + 1 && source.closes === 0);
        }
        assert.deepEqual([...cursor], all.slice(index));
      }),
      { seed: 20, numRuns: 300 },
    );
  });

  it("closes its source once, and forgets the item it held", () => {
    const source = spy(naturals());
    const cursor = peekable({ next: source.next, return: source.return });
    cursor.peek();
    cursor.return();
    cursor.return();
    assert.deepEqual([cursor.hasNext(), source.pulls, source.closes], [false, 1, 1]);
  });

  it("does not close a source that threw, and keeps an item whose test threw", () => {
    const source = spy([1], { failAt: 1 });
    const cursor = peekable(source);
    assert.throws(() => cursor.nextIf(() => assert.fail(BOOM)), BOOM);
    assert.equal(cursor.next().value, 1);
    assert.throws(() => cursor.peek(), BOOM);
    cursor.return();
    assert.equal(source.closes, 0);
  });
});

describe("collectors", () => {
  const lastItem = { start: () => "none", add: (_, item) => item };

  it("nest, and start afresh for each group and walk", () => {
    const summary = teeing({ count: counting(), inner: mapping(Number, teeing({ total: summing((n) => n) })), last: lastItem });
    assert.deepEqual(
      [
        ...stream(["1", "20", "3"])
          .groupBy((text) => text.length, summary)
          .values(),
      ],
      [
        { count: 2, inner: { total: 4 }, last: "3" },
        { count: 1, inner: { total: 20 }, last: "20" },
      ],
    );
    assert.deepEqual(stream([]).collect(summary), { count: 0, inner: { total: 0 }, last: "none" });
  });

  it("may have undefined as a container", () => {
    let starts = 0;
    stream([undefined, undefined]).groupBy(() => "key", { ...lastItem, start: () => starts++ });
    assert.equal(starts, 1);
  });

  it("anyMatch gives a boolean, and stops testing at a match", () => {
    const tested = [];
    assert.deepEqual([stream([0, 5, 6]).collect(anyMatch((n) => tested.push(n) && n)), tested], [true, [0, 5]]);
  });
});

describe("comparators", () => {
  it("order as the same comparison written by hand does", () =>
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.nat(3), fc.option(fc.nat(12)))), (rows) => {
        const actual = comparing(([first]) => first)
          .reversed()
          .thenComparing(([, second]) => second, nullsLast());
        assert.deepEqual(
          rows.toSorted(actual),
          rows.toSorted((a, b) => b[0] - a[0] || (a[1] ?? 99) - (b[1] ?? 99)),
        );
      }),
      { seed: 20 },
    ));

  it("place null and undefined together, and keep them from the inner comparator", () => {
    const byLength = comparing((word) => word.length);
    const words = stream(["bb", undefined, "", null]);
    assert.deepEqual(words.sorted(nullsFirst(byLength)).toArray(), [undefined, null, "", "bb"]);
    assert.deepEqual(words.sorted(nullsLast(byLength)).toArray(), ["", "bb", undefined, null]);
  });
});
