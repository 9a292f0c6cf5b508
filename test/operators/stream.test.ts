import assert from "node:assert/strict";
import vm from "node:vm";
import { asyncStream, fromCursor, fromIterator, iterate, peekable, range, roundRobin, stream, zip } from "../../operators/index";
import { FLAVORS } from "./cases";
import { BOOM, naturals, spy } from "./spy";

const boom = () => {
  throw BOOM;
};
const counts = ({ pulls, closes }) => ({ pulls, closes });

describe("sources", () => {
  it("reads an array as for…of does: its live length, and holes as undefined", () => {
    const queue = [1];
    assert.deepEqual(
      stream(queue)
        .tap((n) => n < 3 && queue.push(n + 1))
        .toArray(),
      [1, 2, 3],
    );
    const holey = Object.assign(new Array(3), { 1: "x" });
    assert.deepEqual(stream(holey).toArray(), [undefined, "x", undefined]);
    assert.deepEqual(stream(holey).chunks(2).toArray(), [[undefined, "x"], [undefined]]);
  });

  it("does not go back to an array that grows after its end was reached", () => {
    const items = [1, 1];
    assert.deepEqual(
      stream(items)
        .groupRunsBy(String)
        .tap(() => items.push(2))
        .toArray(),
      [[1, 1]],
    );
  });

  it("respects an array's own iterator, and gives plain arrays from a subclass or another realm", () => {
    assert.deepEqual(stream(Object.assign([1], { [Symbol.iterator]: () => "ab"[Symbol.iterator]() })).toArray(), ["a", "b"]);
    class List extends Array {}
    for (const items of [List.of(1, 2), vm.runInNewContext("[1, 2]")])
      assert.deepEqual(stream(items).chunks(2).toArray(), [[1, 2]]);
  });

  it("treats symbols as ordinary items", () => {
    const items = [Symbol("end"), Symbol("wait")];
    assert.deepEqual(stream(items).pairwise().toArray(), [items]);
  });

  it("counts up, down and without end", () => {
    assert.deepEqual([range(3, 0, -1).toArray(), range(3, 3).toArray(), range(3, 0).toArray()], [[3, 2, 1], [], []]);
    assert.equal(range(0, 1, 0.1).count(), 10);
    assert.equal(range(0, Infinity).drop(5).first(), 5);
    for (const step of [0, NaN, Infinity]) assert.throws(() => range(0, 1, step), RangeError);
  });

  it("iterates no further than asked, and from the seed on each walk", () => {
    assert.deepEqual(iterate(undefined, boom).take(1).toArray(), [undefined]);
    const powers = iterate(1, (n) => n * 2).take(3);
    assert.deepEqual(
      [[...powers], [...powers]],
      [
        [1, 2, 4],
        [1, 2, 4],
      ],
    );
  });

  it("asks a cursor hasNext once before each next, and not again after no", () => {
    const calls = [];
    const cursor = { hasNext: () => calls.push("has") < 5, next: () => calls.push("next"), return: boom };
    assert.deepEqual(fromCursor(cursor).chunks(5).toArray(), [[2, 4]]);
    assert.deepEqual(calls, ["has", "next", "has", "next", "has"]);
  });

  it("never closes a bare iterator", () => {
    const source = spy(naturals());
    const bare = { next: source.next, return: source.return };
    assert.deepEqual(fromIterator(bare).take(2).toArray(), [0, 1]);
    assert.throws(() => fromIterator(bare).forEach(boom), BOOM);
    assert.deepEqual(counts(source), { pulls: 3, closes: 0 });
  });

  it("zips to the shortest, and closes each other source once", () => {
    const [before, short, after] = [spy(naturals()), spy([undefined]), spy(naturals())];
    assert.deepEqual(zip(before, short, after).chunks(9).toArray(), [[[0, undefined, 0]]]);
    assert.deepEqual([before, short, after].map(counts), [
      { pulls: 2, closes: 1 },
      { pulls: 2, closes: 0 },
      { pulls: 1, closes: 1 },
    ]);
    const twice = spy(naturals());
    assert.deepEqual([zip(twice, twice).first(), twice.closes, zip().toArray()], [[0, 1], 1, []]);
  });

  for (const combine of [zip, roundRobin]) {
    it(`${combine.name} closes the other sources when one fails to open, read or close`, () => {
      const faulty = [
        () => ({ [Symbol.iterator]: boom }),
        () => spy([1], { failAt: 0 }),
        () => spy(naturals(), { failToClose: true }),
      ];
      for (const make of faulty) {
        for (const use of [(s) => s.toArray(), (s) => [...s]]) {
          const source = spy(naturals());
          assert.throws(() => use(combine(source, make()).take(4)));
          assert.equal(source.closes, 1);
        }
      }
    });
  }

  it("takes turns among the sources that are left", () => {
    assert.deepEqual(roundRobin([], [undefined], "abc", [0, NaN]).toArray(), [undefined, "a", 0, "b", NaN, "c"]);
    assert.deepEqual(roundRobin().toArray(), []);
  });

  it("refuses what is not iterable, at the call", () => {
    for (const make of [stream, asyncStream, peekable, zip, roundRobin, (source) => stream([]).concat(source)]) {
      for (const source of [undefined, null, 3, { length: 1 }])
        assert.throws(() => make(source), /TypeError: expected an iterable/);
    }
  });
});

for (const { name, wrap, isAsync } of FLAVORS) {
  const rejects = (run, expected) => assert.rejects(async () => run(), expected);

  describe(name, () => {
    it("refuses bad sizes at the call", () => {
      const s = wrap([1]);
      const refuses = (call, sizes) => sizes.forEach((size) => assert.throws(() => call(size), RangeError, `${call} ${size}`));
      refuses((n) => s.chunks(n), [0, -1, 1.5, NaN, Infinity, "2", undefined]);
      refuses((n) => s.windows(n), [0, -1, 1.5, NaN, Infinity]);
      refuses((n) => s.take(n), [-1, NaN, undefined]);
      refuses((n) => s.drop(n), [-1, NaN, undefined]);
      refuses((n) => s.takeWithMore(n), [-1, 1.5, NaN]);
      refuses((n) => s.limitPerWindow(n, 1, Number), [0, -1, 1.5, NaN]);
      refuses((n) => s.limitPerWindow(1, n, Number), [0, -1, NaN]);
      refuses((mode) => s.chunks(1, mode), ["pad"]);
    });

    it("follows the native helpers in their corners", async () => {
      const s = wrap([1, 2, 3]);
      assert.deepEqual(await s.take(2.9).drop(1.9).take(Infinity).toArray(), [2]);
      assert.deepEqual(await s.flatMap(() => ({ next: spy([7]).next })).toArray(), [7, 7, 7]);
      await rejects(() => s.flatMap(String).toArray(), /TypeError: flatMap needs an iterable object, not string/);
      await rejects(() => wrap([]).reduce(boom), /TypeError: reduce of an empty stream/);
      for (const method of ["map", "filter", "flatMap", "find", "some", "every", "reduce", "forEach"]) {
        await rejects(() => wrap([])[method](undefined), /TypeError: expected a function/);
      }
      const source = spy(naturals());
      assert.deepEqual([await wrap(source).take(0).toArray(), counts(source)], [[], { pulls: 0, closes: 1 }]);
    });

    it("orders by < and > when it is given no comparator", async () => {
      assert.deepEqual(await wrap([10, 9, 1]).sorted().toArray(), [1, 9, 10]);
      assert.deepEqual([await wrap([9, NaN, 1]).isSorted(), await wrap([10, 9]).isSorted()], [true, false]);
    });

    it("throws for a short chunk only when it gets there", async () => {
      const chunks = wrap([1, 2, 3]).chunks(2, "throw");
      assert.deepEqual(await chunks.first(), [1, 2]);
      await rejects(() => chunks.toArray(), /RangeError: the last chunk has 1 of 2 items/);
    });

    it("closes flatMap's inner source and then its outer one", async () => {
      const closed = [];
      function* endless(label, item) {
        try {
          for (;;) yield item;
        } finally {
          closed.push(label);
        }
      }
      await wrap(endless("outer", endless("inner", 1)))
        .flatMap((inner) => inner)
        .first();
      assert.deepEqual(closed, ["inner", "outer"]);
    });

    it("closes each part of a concat before it opens the next, and opens none that it does not reach", async () => {
      const [first, second] = [spy(naturals()), spy(naturals())];
      const all = wrap(first)
        .take(1)
        .concat(
          wrap(second).map(() => first.closes),
          { [Symbol.iterator]: boom },
        );
      assert.deepEqual([await all.take(2).toArray(), first.closes, second.closes], [[0, 1], 1, 1]);
    });

    it("closes the source when an error is thrown into a generator that delegates to it", async () => {
      const source = spy(naturals(), { failToClose: true });
      const delegate = isAsync
        ? async function* (s) {
            yield* s;
          }
        : function* (s) {
            yield* s;
          };
      const generator = delegate(wrap(source).pairwise());
      await generator.next();
      await rejects(() => generator.throw(BOOM), BOOM);
      assert.equal(source.closes, 1);
    });

    it("reports an error from closing, unless there was one before", async () => {
      const stuck = () => wrap(spy(naturals(), { failToClose: true }));
      await rejects(() => stuck().first(), /cannot close/);
      await rejects(() => stuck().forEach(boom), BOOM);
    });

    it("closes the source of headTail once, whatever becomes of the tail", async () => {
      const uses = [(head) => [head], (_, tail) => tail, (_, tail) => tail.take(1).concat([1]), boom];
      for (const use of uses) {
        const source = spy(naturals());
        const walk = async () => wrap(source).headTail(use).take(3).toArray();
        await (use === boom ? assert.rejects(walk, BOOM) : walk());
        assert.equal(source.closes, 1);
      }
    });

    it("refuses a second walk of a tail", () =>
      rejects(
        () =>
          wrap([1, 2])
            .headTail((_, tail) => tail.concat(tail))
            .toArray(),
        /walked only once/,
      ));

    const depth = 30_000;
    const recursions = {
      prepend: [(again) => (head, tail) => again(tail).prepend(head), depth],
      concat: [(again) => (head, tail) => wrap([head]).concat(again(tail)), depth],
      drop: [(again) => (head, tail) => again(tail.drop(1)).prepend(head), depth * 2],
      dropWhile: [(again) => (head, tail) => again(tail.dropWhile((n) => n < head + 3)).prepend(head), depth * 3],
      mapFirst: [(again) => (head, tail) => again(tail.mapFirst((n) => n + head)).prepend(head), (depth * (depth + 1)) / 2],
      "nothing at all": [(again) => (head, tail) => (head < depth ? again(tail) : tail), depth * 2 + 1],
    };
    for (const [kind, [level, expected]] of Object.entries(recursions)) {
      it(`recurses through headTail and ${kind} with a flat stack`, async () => {
        const source = spy(naturals());
        const again = (s) => s.headTail(level(again));
        assert.deepEqual([await again(wrap(source)).drop(depth).first(), source.closes], [expected, 1]);
      });
    }

    it("runs a recursive sieve", async () => {
      const sieve = (s) => s.headTail((prime, rest) => sieve(rest.filter((n) => n % prime !== 0)).prepend(prime));
      const [place, prime] = isAsync ? [200, 1223] : [12_000, 128_189];
      assert.equal(
        await sieve(wrap(range(2, Infinity)))
          .drop(place - 1)
          .first(),
        prime,
      );
    });
  });
}
