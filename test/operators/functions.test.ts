import assert from "node:assert/strict";
import fc from "fast-check";
import { FUNCTIONS } from "../../generated/library";
import * as library from "../../operators/index";

const { asyncStream, counting, fromCursor, listing, mapping, stream, summing, zip } = library;

/** The functions as they are copied into JavaScript projects, which also holds that translation to its source. */
const copies = Object.fromEntries(
  Object.entries(FUNCTIONS).map(([name, { javascript }]) => [
    name,
    new Function(`${javascript.replace(/^export /m, "")}; return ${name};`)(),
  ]),
);

const kind = (item) => String(item).length % 3;
const passes = (item) => kind(item) === 1 && "yes";
const alike = (a, b) => kind(a) <= kind(b);
const glue = (a, b) => `${String(a)}+${String(b)}`;
const oddKey = (item) => [NaN, 0, -0][kind(item)];
const inherited = (item) => ["__proto__", "constructor", "own"][kind(item)];
const cursorOver = (items, at = 0) => ({ hasNext: () => at < items.length, next: () => items[at++] });
const pairs = (xs) => stream(xs).pairwise();

/** The arguments after the items, for functions whose twin is the method of the same name. */
const SAME_NAME = {
  groupRuns: [[alike]],
  splitWhen: [[alike]],
  groupRunsBy: [[oddKey]],
  keyedRuns: [[oddKey]],
  mapRunsBy: [[oddKey, Array.of]],
  groupFromFirst: [[alike]],
  splitOn: [[passes]],
  splitBefore: [[passes]],
  splitAfter: [[passes]],
  runLengths: [[], [alike]],
  dedupe: [[], [alike]],
  dedupeBy: [[oddKey]],
  dropRepeats: [[alike]],
  collapse: [[alike, glue]],
  coalesce: [[alike, glue]],
  foldRuns: [[String, alike, glue]],
  longestStreak: [[passes]],
  longestRun: [[alike]],
  isSorted: [[], [(a, b) => kind(a) - kind(b)]],
  pairwise: [[]],
  withNeighbors: [[]],
  chunks: [[1], [3], [0], [1.5]],
  chunksByWeight: [
    [kind, { maxWeight: 1 }],
    [kind, { maxWeight: 3, maxCount: 2 }],
  ],
  windows: [[1], [3], [0]],
  intersperse: [[undefined]],
  take: [[0], [2], [2.5], [Infinity]],
  takeWhile: [[kind]],
  takeWithMore: [[0], [2]],
  groupBy: [[oddKey]],
  groupByEach: [[String]],
  partition: [[passes]],
  minBy: [[kind]],
  maxBy: [[kind]],
};

/** The function's use, and the stream's. */
const OTHERS = {
  mapPairs: [(f, xs, c) => f(xs, c(glue)), (xs, c) => pairs(xs).map(([a, b]) => c(glue)(a, b))],
  everyPair: [(f, xs, c) => f(xs, c(alike)), (xs, c) => pairs(xs).every(([a, b]) => c(alike)(a, b))],
  somePair: [(f, xs, c) => f(xs, c(alike)), (xs, c) => pairs(xs).some(([a, b]) => c(alike)(a, b))],
  forEachPair: [(f, xs, c) => f(xs, c(glue)), (xs, c) => pairs(xs).forEach(([a, b]) => c(glue)(a, b))],
  sumPairs: [(f, xs, c) => f(xs, c(kind)), (xs, c) => pairs(xs).sum(([a, b]) => c(kind)(a, b))],
  zipWith: [(f, xs, c) => f(xs, [1, 2, 3], c(glue)), (xs, c) => zip(xs, [1, 2, 3]).map(([a, b]) => c(glue)(a, b))],
  lazyZip: [(f, xs) => f(xs, "abc"), (xs) => zip(xs, "abc")],
  lazyChunks: [(f, xs) => f(xs, 2), (xs) => stream(xs).chunks(2)],
  lazyFilter: [(f, xs, c) => f(xs, c(passes)), (xs, c) => stream(xs).filter((x) => c(passes)(x))],
  lazyMap: [(f, xs, c) => f(xs, c(kind)), (xs, c) => stream(xs).map((x) => c(kind)(x))],
  asyncChunks: [(f, xs) => f(xs, 2), (xs) => asyncStream(xs).chunks(2)],
  cursorItems: [(f, xs) => f(cursorOver(xs)), (xs) => fromCursor(cursorOver(xs))],
  asyncCursorItems: [(f, xs) => f(cursorOver(xs)), (xs) => asyncStream(fromCursor(cursorOver(xs)))],
  cursorBatches: [(f, xs) => f(cursorOver(xs), 2), (xs) => fromCursor(cursorOver(xs)).chunks(2)],
  distinctBy: [(f, xs, c) => f(xs, c(oddKey)), (xs, c) => stream(xs).distinct(c(oddKey))],
  countBy: [(f, xs, c) => f(xs, c(oddKey)), (xs, c) => stream(xs).groupBy(c(oddKey), counting())],
  sumByKey: [(f, xs, c) => f(xs, c(kind), c(oddKey)), (xs, c) => stream(xs).groupBy(c(kind), summing(c(oddKey)))],
  groupValuesBy: [(f, xs, c) => f(xs, c(kind), c(String)), (xs, c) => stream(xs).groupBy(c(kind), mapping(c(String), listing()))],
  mergeByKey: [(f, xs, c) => f(xs, c(kind), (x) => x, c(glue)), (xs, c) => stream(xs).toMap(c(kind), (x) => x, c(glue))],
  findLast: [(f, xs, c) => f(xs, c(passes)), (xs, c) => xs.findLast((x, i) => c(passes)(x, i))],
  findLastIndex: [(f, xs, c) => f(xs, c(passes)), (xs, c) => xs.findLastIndex((x, i) => c(passes)(x, i))],
  chunksUntilWeight: [
    (f, xs) => f(xs, kind, { minWeight: 3, maxCount: 3 }),
    (xs) =>
      stream(xs).foldRuns(
        Array.of,
        (batch) => batch.length < 3 && stream(batch).sum(kind) < 3,
        (batch, x) => [...batch, x],
      ),
  ],
  mergeNeighbors: [(f, xs) => f(xs, (a, b) => (alike(a, b) ? glue(a, b) : undefined)), (xs) => stream(xs).coalesce(alike, glue)],
  packText: [
    (f, xs) => f(xs.map(String), ", ", 7),
    (xs) =>
      stream(xs)
        .map(String)
        .coalesce(
          (a, b) => !a || a.length + b.length <= 5,
          (a, b) => (a ? `${a}, ${b}` : b),
        )
        .filter(Boolean),
  ],
  packTextBy: [
    (f, xs) => f(xs.map(String), ", ", (text) => text.length * 2, 14),
    (xs) => library.packText(xs.map(String), ", ", 7),
  ],
  asyncChunksByWeight: [
    (f, xs) => f(xs, kind, { maxWeight: 3, maxCount: 2 }),
    (xs) => asyncStream(xs).chunksByWeight(kind, { maxWeight: 3, maxCount: 2 }),
  ],
  asyncChunksUntilWeight: [
    (f, xs) => f(xs, kind, { minWeight: 3, maxCount: 3 }),
    (xs) => asyncStream(library.chunksUntilWeight(xs, kind, { minWeight: 3, maxCount: 3 })),
  ],
  asyncFilter: [(f, xs, c) => f(xs, c(passes)), (xs, c) => asyncStream(xs).filter((x) => c(passes)(x))],
  mapGroupsBy: [
    (f, xs, c) => f(xs, c(oddKey), Array.of),
    (xs, c) => new Map([...stream(xs).groupBy(c(oddKey))].map((entry) => [entry[0], entry])),
  ],
  asyncMap: [(f, xs, c) => f(xs, c(kind)), (xs, c) => asyncStream(xs).map((x) => c(kind)(x))],
  groupIntoObject: [(f, xs, c) => f(xs, c(inherited)), (xs, c) => Object.fromEntries(stream(xs).groupBy(c(inherited)))],
  groupValuesIntoObject: [
    (f, xs, c) => f(xs, c(inherited), c(String)),
    (xs, c) => Object.fromEntries(stream(xs).groupBy(c(inherited), mapping(c(String), listing()))),
  ],
  measureStreaks: [
    (f, xs) => f(xs, passes),
    (xs) => ({ longest: stream(xs).longestStreak(passes), last: stream(xs.toReversed()).takeWhile(passes).count() }),
  ],
  measureRuns: [
    (f, xs) => f(xs, alike),
    (xs) => ({ longest: stream(xs).longestRun(alike), last: stream(xs).groupRuns(alike).toArray().at(-1)?.length ?? 0 }),
  ],
  deleteIf: [
    (f, xs, c, map = new Map(xs.entries())) => [f(map, c(passes)), map],
    (xs, c, map = new Map(xs.entries())) => [library.removeIf(map, c(passes)), map],
  ],
  pages: [
    (f, xs, c) =>
      f(
        c((at = 0) => [xs[at], at + 1]),
        ([, next]) => next,
        { hasMore: ([x]) => kind(x) > 0, maxPages: 4 },
      ),
    (xs, c) =>
      untilLast(
        stream([undefined, 1, 2, 3]).map((token) => c((at = 0) => [xs[at], at + 1])(token)),
        ([x]) => kind(x) > 0,
      ),
  ],
  numberedPages: [
    (f, xs, c) =>
      f(
        c((at) => xs.slice(at, at + 2)),
        { start: 0, step: ({ length }) => length, hasMore: ({ length }) => length === 2 },
      ),
    (xs, c) =>
      untilLast(
        library.range(0, Infinity, 2).map((n) => c((at) => xs.slice(at, at + 2))(n)),
        ({ length }) => length === 2,
      ),
  ],
  listPages: [
    (f, xs, c) =>
      f(
        c((page) => xs.slice(page * 2 - 2, page * 2)),
        { pageSize: 2, maxPages: 4 },
      ),
    (xs, c) =>
      untilShort(
        library.range(1, 5).map((n) => c((page) => xs.slice(page * 2 - 2, page * 2))(n)),
        2,
      ),
  ],
  offsetPages: [
    (f, xs, c) =>
      f(
        c((at) => xs.slice(at, at + 2)),
        { pageSize: 2 },
      ),
    (xs, c) =>
      untilShort(
        library.range(0, Infinity, 2).map((n) => c((at) => xs.slice(at, at + 2))(n)),
        2,
      ),
    (f, xs, c) =>
      f(
        c((at) => xs.slice(at, at + 1)),
        { start: 1 },
      ),
    (xs, c) =>
      untilShort(
        library.range(1, Infinity).map((n) => c((at) => xs.slice(at, at + 1))(n)),
        1,
      ),
  ],
  keysetPages: [
    (f, xs, c) =>
      f(
        c((after) => keysAfter(xs, after)),
        (last) => last,
        { pageSize: 2 },
      ),
    (xs, c) =>
      untilShort(
        stream([undefined, 1, 3, 5, 7]).map((key) => c((after) => keysAfter(xs, after))(key)),
        2,
      ),
  ],
};

function keysAfter(xs, after = -1) {
  return [...xs.keys()].slice(after + 1, after + 3);
}

function untilShort(all, size) {
  return untilLast(all, ({ length }) => length === size).filter(({ length }) => length > 0);
}

function untilLast(all, hasMore) {
  return all.splitAfter((page) => !hasMore(page)).first();
}

for (const [name, uses] of Object.entries(SAME_NAME)) {
  const spied = (args, c) => args.map((each) => (typeof each === "function" ? c(each) : each));
  OTHERS[name] = uses.flatMap((args) => [(f, xs, c) => f(xs, ...spied(args, c)), (xs, c) => stream(xs)[name](...spied(args, c))]);
}

/** What a use gives or throws, and the arguments that each of its callbacks got. */
async function outcomeOf(use) {
  const calls = {};
  const spy =
    (callback) =>
    (...args) => ((calls[callback.name] ??= []).push(args), callback(...args));
  try {
    const value = use(spy);
    const isLazy =
      !Array.isArray(value) && !(value instanceof Map) && (value?.[Symbol.iterator] || value?.[Symbol.asyncIterator]);
    return { value: isLazy ? await asyncStream(value).toArray() : value, calls };
  } catch (error) {
    return { error };
  }
}

describe("the small functions", () => {
  const items = fc.array(fc.constantFrom(0, -0, 1, 22, NaN, "", "a", "bb", undefined, null, true), { maxLength: 9 });

  for (const [name, uses] of Object.entries(OTHERS)) {
    it(`${name} does what its twin does, with the same calls`, () => {
      const property = fc.asyncProperty(items, async (xs) => {
        for (const [use, twin] of library.chunks(uses, 2)) {
          const expected = await outcomeOf((c) => twin(Object.freeze([...xs]), c));
          for (const f of [library[name], copies[name]])
            assert.deepEqual(await outcomeOf((c) => use(f, Object.freeze([...xs]), c)), expected);
        }
      });
      return fc.assert(property, { seed: 1, numRuns: 150 });
    });
  }

  it("all have a twin, or are the in-place operators, which remove.test.ts holds to their loops", () => {
    assert.deepEqual(
      Object.keys(FUNCTIONS).filter((name) => !OTHERS[name] && !/^(remove|extract)|InPlace$/.test(name)),
      [],
    );
  });

  it("pages ends at an empty token, and fetches nothing beyond a break", async () => {
    const asked = [];
    const fetchPage = async (token) => (asked.push(token), { next: token ? "" : "b" });
    await asyncStream(library.pages(fetchPage, ({ next }) => next)).toArray();
    await asyncStream(library.pages(fetchPage, ({ next }) => next)).first();
    assert.deepEqual(asked, [undefined, "b", undefined]);
  });

  it("pages goes past an empty token to the one that it is told to end at", async () => {
    const nexts = ["", "0", "never"];
    const fetchPage = async () => nexts.shift();
    assert.deepEqual(await asyncStream(library.pages(fetchPage, (next) => next, { endsAt: "0" })).toArray(), ["", "0"]);
  });
});
