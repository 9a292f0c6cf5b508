import assert from "node:assert/strict";
import { asyncStream, stream } from "../../operators/index";

// Each case gives an operator's use, and a plain loop that says what it must do. Both get their callbacks through `f`,
// which logs the calls, makes them async, or makes them throw. A lazy operator's loop is a generator.

export const same = (a, b) => a === b || (Number.isNaN(a) && Number.isNaN(b));

/** Sorts every test item, however odd, into one of a few kinds. */
const kind = (item) => String(item).length % 3;
const passes = (item) => kind(item) === 1 && "yes";
const fails = (item) => (passes(item) ? 0 : 1);
const alike = (a, b) => kind(a) <= kind(b);
const glue = (a, b) => `${String(a)}+${String(b)}`;
const oddKey = (item) => [NaN, 0, -0][kind(item)];
const byKind = (a, b) => kind(a) - kind(b);
const listing = { start: () => [], add: (list, item) => [...list, item], finish: (list) => ({ list }) };

function* runs(items, together) {
  let run;
  for (const item of items) {
    if (run && together(run, item)) run.push(item);
    else {
      if (run) yield run;
      run = [item];
    }
  }
  if (run) yield run;
}

function* merged(items, together, merge) {
  let state;
  for (const item of items) {
    if (state && together(state, item)) state = { merged: merge(state.merged, item), previous: item };
    else {
      if (state) yield state.merged;
      state = { merged: item, previous: item };
    }
  }
  if (state) yield state.merged;
}

function* mapped(items, transform) {
  let index = 0;
  for (const item of items) yield transform(item, index++);
}

function* filtered(items, test) {
  let index = 0;
  for (const item of items) if (test(item, index++)) yield item;
}

function* sections(items, keyOf) {
  const keyed = mapped(items, (item, index) => ({ item, index, key: keyOf(item) }));
  for (const run of runs(keyed, ([first], next) => first.key === next.key))
    yield [run[0].key, run.map(({ item }) => item), run[0].index];
}

function* sliding(items, size) {
  const seen = [];
  for (const item of items) if (seen.push(item) >= size) yield seen.slice(-size);
}

function* neighbors(items) {
  const seen = [];
  const at = (index, isLast) => ({ previous: seen[index - 1], value: seen[index], next: seen[index + 1], index, isLast });
  for (const item of items) if (seen.push(item) > 1) yield at(seen.length - 2, false);
  if (seen.length > 0) yield at(seen.length - 1, true);
}

function* batches(items, size, keepShort) {
  let batch = [];
  for (const item of items) {
    if (batch.push(item) < size) continue;
    yield batch;
    batch = [];
  }
  if (keepShort && batch.length > 0) yield batch;
}

function fold(items, add, initial) {
  let result = initial;
  let index = 0;
  for (const item of items) result = add(result, item, index++);
  return result;
}

const head = (items) => {
  for (const item of items) return [item];
  return [];
};
const group = (items, keysOf) =>
  fold(items, (map, item) => fold(keysOf(item), (_, key) => map.set(key, [...(map.get(key) ?? []), item]), map), new Map());
const listed = (map) => new Map([...map].map(([key, list]) => [key, { list }]));
const best = (items, keyOf, beats) =>
  fold(
    mapped(items, (item) => [item, keyOf(item)]),
    (top, next) => (!top || beats(next[1], top[1]) ? next : top),
  )?.[0];

export const LAZY = {
  map: [(s, f) => s.map(f(glue)), (xs, f) => mapped(xs, f(glue))],
  filter: [(s, f) => s.filter(f(passes)), (xs, f) => filtered(xs, f(passes))],
  "filter, fused with more": [
    (s, f) =>
      s
        .filter(f(fails))
        .filter(f((_, i) => i !== 1))
        .map(f(glue))
        .map(f(glue))
        .filter(f(fails)),
    (xs, f) =>
      filtered(
        mapped(
          mapped(
            filtered(
              filtered(xs, f(fails)),
              f((_, i) => i !== 1),
            ),
            f(glue),
          ),
          f(glue),
        ),
        f(fails),
      ),
  ],
  flatMap: [
    (s, f) => s.flatMap(f((x) => Array(kind(x)).fill(x))),
    function* (xs, f) {
      for (const part of mapped(
        xs,
        f((x) => Array(kind(x)).fill(x)),
      ))
        yield* part;
    },
  ],
  mapNotNull: [
    (s, f) => s.mapNotNull(f((x) => x)),
    (xs, f) =>
      filtered(
        mapped(xs, (x) => f((y) => y)(x)),
        (x) => x != null,
      ),
  ],
  entries: [(s) => s.entries(), (xs) => mapped(xs, (x, i) => [i, x])],
  take: [
    (s) => s.take(3),
    function* (xs) {
      let left = 3;
      for (const x of xs) {
        yield x;
        if (--left === 0) return;
      }
    },
  ],
  drop: [(s) => s.drop(2), (xs) => filtered(xs, (_, i) => i >= 2)],
  takeWhile: [
    (s, f) => s.takeWhile(f(fails)),
    function* (xs, f) {
      for (const x of xs) {
        if (!f(fails)(x)) return;
        yield x;
      }
    },
  ],
  dropWhile: [(s, f) => s.dropWhile(f(fails)), (xs, f, keep = false) => filtered(xs, (x) => (keep ||= !f(fails)(x)))],
  scan: [(s, f) => s.scan(f(glue), undefined), (xs, f, total = undefined) => mapped(xs, (x) => (total = f(glue)(total, x)))],
  "scan, from the first": [
    (s, f) => s.scan(f(glue)),
    (xs, f, total = undefined) => mapped(xs, (x, i) => (total = i === 0 ? x : f(glue)(total, x))),
  ],
  tap: [(s, f) => s.tap(f(kind)), (xs, f) => filtered(xs, (x) => [f(kind)(x)])],
  concat: [
    (s) => s.concat([], [undefined], stream("ab")),
    function* (xs) {
      yield* xs;
      yield* [undefined, "a", "b"];
    },
  ],
  prepend: [
    (s) => s.prepend(undefined, [1]),
    function* (xs) {
      yield* [undefined, [1]];
      yield* xs;
    },
  ],
  intersperse: [
    (s) => s.intersperse(undefined),
    function* (xs) {
      for (const part of mapped(xs, (x, i) => (i === 0 ? [x] : [undefined, x]))) yield* part;
    },
  ],
  distinct: [(s) => s.distinct(), (xs, _, seen = []) => filtered(xs, (x) => !seen.includes(x) && seen.push(x))],
  "distinct, by key": [
    (s, f) => s.distinct(f(oddKey)),
    (xs, f, seen = []) => filtered(xs, (x) => seen.push(f(oddKey)(x)) && !seen.slice(0, -1).includes(seen.at(-1))),
  ],
  sorted: [
    (s) => s.sorted(byKind),
    function* (xs) {
      const all = [...xs];
      for (const wanted of [0, 1, 2]) yield* all.filter((x) => kind(x) === wanted);
    },
  ],
  intersect: [(s) => s.intersect([NaN, 0, undefined].values()), (xs) => filtered(xs, (x) => [NaN, 0, undefined].includes(x))],
  difference: [(s, f) => s.difference([NaN], f(oddKey)), (xs, f) => filtered(xs, (x) => !Number.isNaN(f(oddKey)(x)))],

  groupRuns: [(s, f) => s.groupRuns(f(alike)), (xs, f) => runs(xs, (run, x) => f(alike)(run.at(-1), x))],
  splitWhen: [(s, f) => s.splitWhen(f(alike)), (xs, f) => runs(xs, (run, x) => !f(alike)(run.at(-1), x))],
  foldRuns: [
    (s, f) =>
      s.foldRuns(
        f((x) => x),
        f(alike),
        f(glue),
      ),
    function* (xs, f) {
      let states = [];
      for (const x of xs) {
        if (states.length > 0 && f(alike)(states[0], x)) states = [f(glue)(states[0], x)];
        else {
          yield* states;
          states = [f((y) => y)(x)];
        }
      }
      yield* states;
    },
  ],
  keyedRuns: [(s, f) => s.keyedRuns(f(oddKey)), (xs, f) => mapped(sections(xs, f(oddKey)), ([key, run]) => [key, run])],
  mapRunsBy: [
    (s, f) => s.mapRunsBy(f(oddKey), f(Array.of)),
    (xs, f) => mapped(sections(xs, f(oddKey)), (section) => f(Array.of)(...section)),
  ],
  dropRepeats: [
    (s, f) => s.dropRepeats(f(alike)),
    (xs, f) => {
      const seen = [];
      return filtered(xs, (x) => seen.push(x) === 1 || !f(alike)(seen.at(-2), x));
    },
  ],
  chunksByWeight: [
    (s, f) => s.chunksByWeight(f(kind), { maxWeight: 1, maxCount: 2 }),
    (xs, f) =>
      mapped(
        runs(
          mapped(xs, (x) => [x, f(kind)(x)]),
          (run, [, weight]) => run.length < 2 && run[0][1] + weight <= 1,
        ),
        (run) => run.map(([x]) => x),
      ),
  ],
  groupRunsBy: [
    (s, f) => s.groupRunsBy(f(oddKey)),
    (xs, f) =>
      mapped(
        runs(
          mapped(xs, (x) => [x, f(oddKey)(x)]),
          (run, [, key]) => same(run[0][1], key),
        ),
        (run) => run.map(([x]) => x),
      ),
  ],
  groupFromFirst: [(s, f) => s.groupFromFirst(f(alike)), (xs, f) => runs(xs, (run, x) => f(alike)(run[0], x))],
  splitOn: [
    (s, f) => s.splitOn(f(passes)),
    function* (xs, f) {
      let part = [];
      for (const x of xs) {
        if (f(passes)(x)) {
          yield part;
          part = [];
        } else part.push(x);
      }
      yield part;
    },
  ],
  splitBefore: [
    (s, f) => s.splitBefore(f(passes)),
    (xs, f) =>
      mapped(
        runs(
          mapped(xs, (x) => [x, f(passes)(x)]),
          (_, [, starts]) => !starts,
        ),
        (run) => run.map(([x]) => x),
      ),
  ],
  splitAfter: [
    (s, f) => s.splitAfter(f(passes)),
    function* (xs, f) {
      let part = [];
      for (const x of xs) {
        part.push(x);
        if (!f(passes)(x)) continue;
        yield part;
        part = [];
      }
      if (part.length > 0) yield part;
    },
  ],
  runLengths: [
    (s) => s.runLengths(),
    (xs) =>
      mapped(
        runs(xs, (run, x) => same(run[0], x)),
        (run) => [run[0], run.length],
      ),
  ],
  "runLengths, by a test": [
    (s, f) => s.runLengths(f(alike)),
    (xs, f) =>
      mapped(
        runs(xs, (run, x) => f(alike)(run[0], x)),
        (run) => [run[0], run.length],
      ),
  ],
  dedupe: [(s) => s.dedupe(), (xs, _, kept = []) => filtered(xs, (x, i) => (i === 0 || !same(kept.at(-1), x)) && kept.push(x))],
  "dedupe, by a test": [
    (s, f) => s.dedupe(f(alike)),
    (xs, f, kept = []) => filtered(xs, (x, i) => (i === 0 || !f(alike)(kept.at(-1), x)) && kept.push(x)),
  ],
  dedupeBy: [
    (s, f) => s.dedupeBy(f(oddKey)),
    (xs, f, keys = []) => filtered(xs, (x) => keys.push(f(oddKey)(x)) === 1 || !same(keys.at(-2), keys.at(-1))),
  ],
  collapse: [(s, f) => s.collapse(f(alike), f(glue)), (xs, f) => merged(xs, (run, x) => f(alike)(run.previous, x), f(glue))],
  coalesce: [(s, f) => s.coalesce(f(alike), f(glue)), (xs, f) => merged(xs, (run, x) => f(alike)(run.merged, x), f(glue))],

  pairwise: [(s) => s.pairwise(), (xs) => sliding(xs, 2)],
  windows: [(s) => s.windows(3), (xs) => sliding(xs, 3)],
  "windows, of one": [(s) => s.windows(1), (xs) => sliding(xs, 1)],
  chunks: [(s) => s.chunks(3), (xs) => batches(xs, 3, true)],
  "chunks, dropping": [(s) => s.chunks(2, "drop"), (xs) => batches(xs, 2, false)],
  withEnds: [
    (s) => s.withEnds(),
    (xs) => mapped(neighbors(xs), ({ value, index, isLast }) => ({ value, isFirst: index === 0, isLast })),
  ],
  withNeighbors: [
    (s) => s.withNeighbors(),
    (xs) => mapped(neighbors(xs), ({ previous, value, next }) => ({ previous, value, next })),
  ],
  mapFirst: [(s, f) => s.mapFirst(f(kind)), (xs, f) => mapped(xs, (x, i) => (i === 0 ? f(kind)(x) : x))],
  "mapFirst, and the rest": [
    (s, f) => s.mapFirst(f(kind), f(String)),
    (xs, f) => mapped(xs, (x, i) => f(i === 0 ? kind : String)(x)),
  ],
  headTail: [
    (s, f) => s.headTail((first, tail) => tail.map((x) => f(glue)(first, x))),
    function* (xs, f) {
      const seen = [];
      for (const x of xs) if (seen.push(x) > 1) yield f(glue)(seen[0], x);
    },
  ],
  limitPerWindow: [
    (s, f) => s.limitPerWindow(2, 2, f(kind)),
    (xs, f, times = []) =>
      filtered(xs, (x) => {
        const time = f(kind)(x);
        if (time - times[0] >= 2) times.length = 0;
        return times.push(time) <= 2;
      }),
  ],
};

export const TERMINAL = {
  toArray: [(s) => s.toArray(), (xs) => [...xs]],
  toSet: [(s) => s.toSet(), (xs) => new Set(xs)],
  toMap: [(s, f) => s.toMap(f(kind), f(String)), (xs, f) => new Map(mapped(xs, (x) => [f(kind)(x), f(String)(x)]))],
  "toMap, merging": [
    (s, f) =>
      s.toMap(
        f(kind),
        f((x) => x),
        f(glue),
      ),
    (xs, f) =>
      fold(
        mapped(xs, (x) => [f(kind)(x), f((y) => y)(x)]),
        (map, [key, value]) => map.set(key, map.has(key) ? f(glue)(map.get(key), value) : value),
        new Map(),
      ),
  ],
  groupBy: [(s, f) => s.groupBy(f(oddKey)), (xs, f) => group(xs, (x) => [f(oddKey)(x)])],
  "groupBy, collecting": [(s, f) => s.groupBy(f(kind), listing), (xs, f) => listed(group(xs, (x) => [f(kind)(x)]))],
  groupByEach: [(s, f) => s.groupByEach(f(String)), (xs, f) => group(xs, f(String))],
  "groupByEach, collecting": [(s, f) => s.groupByEach(f(String), listing), (xs, f) => listed(group(xs, f(String)))],
  partition: [
    (s, f) => s.partition(f(passes)),
    (xs, f) => fold(xs, ([yes, no], x) => (f(passes)(x) ? [[...yes, x], no] : [yes, [...no, x]]), [[], []]),
  ],
  partitionApart: [
    (s, f) => s.partitionApart(f(same)),
    (xs, f) => {
      const groups = [];
      for (const x of xs) {
        const index = groups.findIndex((members) => members.every((member) => !f(same)(member, x)));
        if (index < 0) groups.push([x]);
        else groups[index].push(x);
      }
      return groups;
    },
  ],
  takeWithMore: [
    (s) => s.takeWithMore(2),
    (xs) => {
      const items = [];
      for (const x of xs) {
        if (items.length === 2) return { items, hasMore: true };
        items.push(x);
      }
      return { items, hasMore: false };
    },
  ],
  isSorted: [(s) => s.isSorted(byKind), (xs) => head(filtered(sliding(xs, 2), ([a, b]) => byKind(a, b) > 0)).length === 0],
  longestStreak: [
    (s, f) => s.longestStreak(f(fails)),
    (xs, f) =>
      Math.max(
        ...[...mapped(xs, (x) => f(fails)(x))]
          .join("")
          .split("0")
          .map(({ length }) => length),
      ),
  ],
  longestRun: [
    (s, f) => s.longestRun(f(alike)),
    (xs, f) =>
      Math.max(
        0,
        ...mapped(
          runs(xs, (run, x) => f(alike)(run.at(-1), x)),
          ({ length }) => length,
        ),
      ),
  ],
  count: [(s) => s.count(), (xs) => [...xs].length],
  "count, by a test": [(s, f) => s.count(f(passes)), (xs, f) => [...filtered(xs, (x) => f(passes)(x))].length],
  sum: [(s, f) => s.sum(f((x) => kind(x) / 10)), (xs, f) => fold(xs, (total, x) => total + f(kind)(x) / 10, 0)],
  average: [
    (s, f) => s.average(f(kind)),
    (xs, f) => {
      const kinds = [...mapped(xs, (x) => f(kind)(x))];
      return kinds.length > 0 ? kinds.reduce((a, b) => a + b) / kinds.length : undefined;
    },
  ],
  minBy: [(s, f) => s.minBy(f(Number)), (xs, f) => best(xs, f(Number), (a, b) => a < b)],
  maxBy: [(s, f) => s.maxBy(f(Number)), (xs, f) => best(xs, f(Number), (a, b) => a > b)],
  join: [(s) => s.join(), (xs) => [...xs].join()],
  first: [(s) => s.first(), (xs) => head(xs)[0]],
  last: [(s) => s.last(), (xs) => [...xs].at(-1)],
  find: [(s, f) => s.find(f(passes)), (xs, f) => head(filtered(xs, f(passes)))[0]],
  some: [
    (s, f) => s.some(f((x) => !x)),
    (xs, f) =>
      head(
        filtered(
          xs,
          f((x) => !x),
        ),
      ).length > 0,
  ],
  every: [
    (s, f) => s.every(f((x) => x)),
    (xs, f) =>
      head(
        filtered(
          xs,
          f((x) => !x),
        ),
      ).length === 0,
  ],
  reduce: [(s, f) => s.reduce(f(glue), undefined), (xs, f) => fold(xs, f(glue), undefined)],
  "reduce, from the first": [
    (s, f) => s.prepend(null).reduce(f(glue)),
    (xs, f) => fold(xs, (total, x, i) => f(glue)(total, x, i + 1), null),
  ],
  forEach: [(s, f) => s.forEach(f(kind)), (xs, f) => void [...mapped(xs, f(kind))]],
  collect: [(s) => s.collect(listing), (xs) => ({ list: [...xs] })],
};

/** The names of a stream's operators, read off its prototypes. */
export function operatorsOf(instance) {
  const names = [];
  const internal = ["constructor", "create", "foldNeighbors", "search"];
  for (
    let proto = Object.getPrototypeOf(instance);
    !proto.constructor.name.endsWith("Core");
    proto = Object.getPrototypeOf(proto)
  ) {
    names.push(...Object.getOwnPropertyNames(proto).filter((name) => !internal.includes(name)));
  }
  assert.ok(names.length > 50);
  return names.sort();
}

export const FLAVORS = [
  { name: "stream", wrap: stream, isAsync: false, iterate: (s) => s[Symbol.iterator]() },
  { name: "asyncStream", wrap: asyncStream, isAsync: true, iterate: (s) => s[Symbol.asyncIterator]() },
];
