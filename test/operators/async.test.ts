import assert from "node:assert/strict";
import { EventEmitter, on } from "node:events";
import { Readable } from "node:stream";
import fc from "fast-check";
import { asyncStream } from "../../operators/index";
import { BOOM, delayed, naturals, spy, tick } from "./spy";

/** Tasks that settle only when the test says so. */
function manualTasks() {
  const tasks = [];
  const start = () => new Promise((resolve, reject) => tasks.push({ resolve, reject }));
  return { tasks, start };
}

describe("asynchronous streams", () => {
  const unhandled = [];
  const note = (error) => unhandled.push(error);
  before(() => process.on("unhandledRejection", note));
  after(() => process.off("unhandledRejection", note));
  afterEach(async () => {
    await tick();
    assert.deepEqual(unhandled.splice(0), []);
  });

  it("awaits promised items, and closes the source when one rejects", async () => {
    assert.deepEqual(
      await asyncStream([Promise.resolve(1), 2])
        .pairwise()
        .toArray(),
      [[1, 2]],
    );
    const source = spy([Promise.reject(BOOM), 2]);
    await assert.rejects(asyncStream(source).toArray(), BOOM);
    assert.equal(source.closes, 1);
  });

  it("destroys a Node stream that it leaves early", async () => {
    const readable = Readable.from(naturals());
    assert.deepEqual([await asyncStream(readable).chunks(2).first(), readable.destroyed], [[0, 1], true]);
  });

  it("answers calls in order when a failure or a return overlaps them", async () => {
    const failing = asyncStream(spy([1, 2], { failAt: 1 }))[Symbol.asyncIterator]();
    const outcomes = await Promise.allSettled([failing.next(), failing.next(), failing.next()]);
    assert.deepEqual(
      outcomes.map((outcome) => outcome.reason ?? outcome.value.done),
      [false, BOOM, true],
    );
    const stopped = asyncStream([1, 2])[Symbol.asyncIterator]();
    const results = await Promise.all([stopped.next(), stopped.return(), stopped.next()]);
    assert.deepEqual(
      results.map(({ value }) => value),
      [1, undefined, undefined],
    );
  });

  it("keeps the stack flat when a recursion builds up a long pipeline", async () => {
    const plus500 = (items) => Array.from({ length: 500 }).reduce((s) => s.map((n) => n + 1), items);
    const deepen = (items) => items.headTail((head, tail) => (head < 20_000 ? deepen(plus500(tail)) : [head]));
    assert.equal(await deepen(asyncStream(naturals())).first(), 20_040);
  });

  it("limits by the clock when it is given no times", async () => {
    let now = 0;
    performance.now = () => now;
    try {
      const passed = await asyncStream([0, 10, 99, 100, 101])
        .tap((time) => (now = time))
        .limitPerWindow(1, 100)
        .toArray();
      assert.deepEqual(passed, [0, 100]);
    } finally {
      delete performance.now;
    }
  });

  describe("mapConcurrent", () => {
    it("keeps to its limit, gives each result once and closes once, in any order of finishing, failing and stopping", () => {
      const plan = fc.record({
        count: fc.nat(10),
        limit: fc.integer({ min: 1, max: 4 }),
        ordered: fc.boolean(),
        wanted: fc.nat(12),
        failing: fc.array(fc.nat(20), { maxLength: 2 }),
        failAt: fc.integer({ min: -20, max: 10 }),
      });
      return fc.assert(
        fc.asyncProperty(fc.scheduler(), plan, async (scheduler, { count, limit, ordered, wanted, failing, failAt }) => {
          const items = [...Array(count).keys()];
          const source = spy(items, { failAt });
          const slowSource = asyncStream(delayed(source)).tap(() => scheduler.schedule(Promise.resolve()));
          const results = [];
          let mostHeld = 0;
          const task = async (item) => {
            mostHeld = Math.max(mostHeld, item + 1 - results.length);
            await scheduler.schedule(Promise.resolve());
            if (failing.includes(item)) throw BOOM;
            return item;
          };
          const walk = slowSource
            .mapConcurrent(task, { limit, ordered })
            .take(wanted)
            .forEach((item) => results.push(item));
          const error = await scheduler.waitFor(walk.catch((reason) => reason));
          await scheduler.waitIdle();

          assert.ok(mostHeld <= limit);
          assert.equal(new Set(results).size, results.length);
          if (ordered) assert.deepEqual(results, items.slice(0, results.length));
          if (error) assert.equal(error, BOOM);
          else assert.equal(results.length, Math.min(count, wanted));
          assert.ok(!results.some((item) => failing.includes(item)));
          const isExhausted = source.pulls > count || (failAt >= 0 && source.pulls > failAt);
          assert.ok(source.closes === 1 || (isExhausted && source.closes === 0));
        }),
        { seed: 20, numRuns: 400 },
      );
    });

    it("uses its whole limit, and starts the next item as soon as a result is taken", async () => {
      const { tasks, start } = manualTasks();
      const results = [];
      const walk = asyncStream(naturals())
        .mapConcurrent(start, { limit: 3, ordered: false })
        .take(2)
        .forEach((x) => results.push(x));
      await tick();
      assert.equal(tasks.length, 3);
      tasks[2].resolve("third");
      await tick();
      assert.deepEqual([results, tasks.length], [["third"], 4]);
      tasks[0].resolve("first");
      await walk;
      tasks[1].reject(BOOM);
      assert.deepEqual(results, ["third", "first"]);
    });

    it("starts nothing after a failure, and gives the earlier results first", async () => {
      const { tasks, start } = manualTasks();
      const results = [];
      const walk = asyncStream(naturals())
        .mapConcurrent(start, { limit: 2 })
        .forEach((x) => results.push(x));
      await tick();
      tasks[1].reject(BOOM);
      await tick();
      tasks[0].resolve("first");
      await assert.rejects(walk, BOOM);
      assert.deepEqual([results, tasks.length], [["first"], 2]);
    });

    it("treats a synchronous throw as a failure", () =>
      assert.rejects(
        asyncStream([1])
          .mapConcurrent(() => assert.fail(BOOM), { limit: 2 })
          .toArray(),
        BOOM,
      ));

    it("gives a finished result, and closes, while the source has nothing more to say", async () => {
      const emitter = new EventEmitter();
      const first = asyncStream(on(emitter, "job"))
        .mapConcurrent(async ([job]) => job, { limit: 4 })
        .first();
      emitter.emit("job", "only");
      assert.deepEqual([await first, emitter.listenerCount("job")], ["only", 0]);
    });

    it("closes what a read that was under way opens after the stop", async () => {
      const { tasks, start } = manualTasks();
      const late = spy(naturals());
      const source = asyncStream([() => [1], start]).flatMap((make) => make());
      assert.equal(await source.mapConcurrent((n) => tick().then(() => n), { limit: 2 }).first(), 1);
      tasks[0].resolve(late);
      await tick();
      assert.equal(late.closes, 1);
    });

    it("reads nothing until asked, and can be walked again", async () => {
      const source = spy([1]);
      await asyncStream(source).mapConcurrent(String, { limit: 2 })[Symbol.asyncIterator]().return();
      assert.deepEqual([source.pulls, source.closes], [0, 1]);
      const items = asyncStream([undefined, 0]).mapConcurrent((x) => x, { limit: Infinity });
      assert.deepEqual(
        [await items.toArray(), await items.toArray()],
        [
          [undefined, 0],
          [undefined, 0],
        ],
      );
    });

    it("refuses a bad limit at the call", () => {
      for (const limit of [0, -1, 1.5, NaN, undefined])
        assert.throws(() => asyncStream([]).mapConcurrent(String, { limit }), RangeError);
    });
  });
});
