import assert from "node:assert/strict";
import fc from "fast-check";
import { asyncStream, stream } from "../../operators/index";
import { FLAVORS, LAZY, operatorsOf, TERMINAL } from "./cases";
import { BOOM, delayed, spy } from "./spy";

const SEEDED = { seed: 20, numRuns: 60 };
const anyItems = fc.array(fc.constantFrom(undefined, null, NaN, 0, -0, "", false, 1, 22, "a", "bb", 333), { maxLength: 12 });
const SAMPLE = [22, undefined, 0, 0, NaN, "a", "", null, 333, 1, "bb"];
const plain = (callback) => callback;

/** Wraps callbacks so that they log their arguments, and so that the nth call of any of them throws. */
function logging(log, { failAt = -1, isAsync = false } = {}) {
  let calls = 0;
  return (callback) =>
    (...args) => {
      const call = () => {
        log.push(args);
        if (calls++ === failAt) throw BOOM;
        return callback(...args);
      };
      return isAsync ? Promise.resolve().then().then(call) : call();
    };
}

/** Reads up to `wanted` results, notes each in the log, and then stops as a loop would. */
async function read(iterator, wanted, log) {
  for (let count = 0; count < wanted; count++) {
    const { done, value } = await iterator.next();
    if (done) return;
    log.push({ result: structuredClone(value) });
    // An operator must not rely on an array that it has given out.
    if (Array.isArray(value) && value.length > 1) value.fill("spoilt");
  }
  await iterator.return();
}

/** Everything that can be seen of one walk, in order: reads of the source, callbacks, results and the error. */
async function observe(items, walk, { sourceFailsAt = -1, ...callbacks }) {
  const log = [];
  const source = spy(items, { log, failAt: sourceFailsAt });
  try {
    await walk(source, logging(log, callbacks), log);
  } catch (error) {
    log.push({ error });
  }
  const isExhausted = source.pulls > items.length || (sourceFailsAt >= 0 && source.pulls > sourceFailsAt);
  return { log, closes: source.closes, isExhausted };
}

const mishaps = fc.record({ failAt: fc.integer({ min: -8, max: 8 }), sourceFailsAt: fc.integer({ min: -20, max: 8 }) });

describe("the operator protocol", () => {
  it("has a case for every operator, and both streams have them all", () => {
    const covered = [...new Set(Object.keys({ ...LAZY, ...TERMINAL }).map((name) => name.split(",")[0]))].sort();
    assert.deepEqual(operatorsOf(stream([])), covered);
    assert.deepEqual(operatorsOf(asyncStream([])), [...covered, "mapConcurrent"].sort());
  });

  for (const { name: flavor, wrap, isAsync, iterate } of FLAVORS) {
    const open = (source) => wrap(isAsync ? delayed(source) : source);

    async function assertSameWalk(items, mishap, actual, expected) {
      const seen = await observe(items, actual, { ...mishap, isAsync });
      assert.deepEqual(seen.log, (await observe(items, expected, mishap)).log);
      assert.equal(seen.closes, seen.isExhausted ? 0 : 1, "the source is closed once, unless it ended or threw");
    }

    for (const [name, [use, loop]] of Object.entries(LAZY)) {
      describe(`${flavor}: ${name}`, () => {
        it("reads, calls, gives and closes just as a plain loop does, whenever it stops or fails", () =>
          fc.assert(
            fc.asyncProperty(anyItems, fc.nat(14), mishaps, (items, wanted, mishap) =>
              assertSameWalk(
                items,
                mishap,
                (source, f, log) => read(iterate(use(open(source), f)), wanted, log),
                (source, f, log) => read(loop(source, f), wanted, log),
              ),
            ),
            {
              ...SEEDED,
              examples: [
                [[], 5, { failAt: -1, sourceFailsAt: -1 }],
                [SAMPLE, 0, { failAt: -1, sourceFailsAt: -1 }],
              ],
            },
          ));

        it("gives the same from an array, walk after walk, gathered or not", () =>
          fc.assert(
            fc.asyncProperty(anyItems, async (items) => {
              const result = use(wrap(items), plain);
              const expected = [...loop(items, plain)];
              assert.deepEqual(await result.toArray(), expected);
              assert.deepEqual(await result.reduce((all, item) => [...all, item], []), expected);
              assert.deepEqual(await result.toArray(), expected);
            }),
            SEEDED,
          ));

        it("does nothing until it is read, and stays finished", async () => {
          const source = spy(SAMPLE);
          const iterator = iterate(use(open(source), logging(source.log)));
          assert.deepEqual(source.log, []);
          await iterator.return();
          await iterator.return();
          assert.deepEqual([await iterator.next(), source.log, source.closes], [{ value: undefined, done: true }, [], 1]);
        });

        it("gives overlapping calls their own items, in order", async () => {
          const iterator = iterate(use(open(spy(SAMPLE)), logging([], { isAsync })));
          const expected = [...loop(SAMPLE, plain)].map((value) => ({ value, done: false }));
          expected.push({ value: undefined, done: true }, { value: undefined, done: true });
          assert.deepEqual(await Promise.all(expected.map(() => iterator.next())), expected);
        });
      });
    }

    for (const [name, [use, loop]] of Object.entries(TERMINAL)) {
      it(`${flavor}: ${name} reads, calls, gives and closes just as a plain loop does`, () =>
        fc.assert(
          fc.asyncProperty(anyItems, mishaps, async (items, mishap) => {
            await assertSameWalk(
              items,
              mishap,
              async (source, f, log) => log.push({ result: await use(open(source), f) }),
              (source, f, log) => log.push({ result: loop(source, f) }),
            );
            const again = wrap(items);
            assert.deepEqual([await use(again, plain), await use(again, plain)], [loop(items, plain), loop(items, plain)]);
          }),
          { ...SEEDED, examples: [[[], { failAt: -1, sourceFailsAt: -1 }]] },
        ));
    }

    it(`${flavor}: any three operators in a row do what their loops do`, () => {
      const stage = fc.constantFrom(...Object.keys(LAZY));
      return fc.assert(
        fc.asyncProperty(anyItems, fc.tuple(stage, stage, stage), async (items, names) => {
          const actual = await observe(
            items,
            async (source, f, log) => {
              log.push(await names.reduce((s, name) => LAZY[name][0](s, f), open(source)).toArray());
            },
            { isAsync },
          );
          const loops = (source, f) => names.reduce((xs, name) => LAZY[name][1](xs, f), source);
          const expected = await observe(items, (source, f, log) => log.push([...loops(source, f)]), {});
          assert.deepEqual(actual.log, expected.log);
          assert.equal(actual.closes, actual.isExhausted ? 0 : 1);
        }),
        { ...SEEDED, numRuns: 1500 },
      );
    });
  }
});
