import { createRequire } from "node:module";
import * as toolkit from "es-toolkit";
import * as toolkitPipe from "es-toolkit/fp";
import * as iterTools from "iter-tools";
import * as itertools from "itertools";
import { from } from "ix/iterable";
import * as ix from "ix/iterable/operators";
import * as remeda from "remeda";
import type * as Library from "../../operators/index";

// The built library is what users run.
const { stream, removeIf } = createRequire(__filename)("../../dist/library/index.cjs") as typeof Library;

export interface Row {
  id: number;
  session: number;
  amount: number;
  category: string;
}

/** What a call site passes to a library. */
export interface Callbacks {
  key(row: Row): number;
  label(row: Row): string;
  test(row: Row): boolean;
  value(row: Row): number;
  together(previous: Row, next: Row): boolean;
}

type Contender = (rows: Row[], callbacks: Callbacks) => unknown;

export interface Workload {
  name: string;
  /** Has the logic of `MEASURED` written in place, as a real loop does. */
  hand(rows: Row[]): unknown;
  unloop: Contender;
  lazy: Record<string, Contender>;
  eager: Record<string, Contender>;
}

export const MEASURED: Callbacks = {
  key: (row) => row.session,
  label: (row) => row.category,
  test: (row) => row.amount % 2 === 0,
  value: (row) => row.amount * 3,
  together: (previous, next) => next.session === previous.session,
};

/** A real program calls an operator from many places, which stops the engine from inlining any one callback. */
export const OTHER_CALL_SITES: Callbacks[] = [1, 2, 3, 4, 5, 6].map((n) => {
  // Closures made from one piece of source would count as one callback, so each is compiled separately.
  const compile = new Function(`return {
    key: (row) => row.id >> ${n},
    label: (row) => "k" + (row.id % ${n + 1}),
    test: (row) => row.id % ${n + 1} === 0,
    value: (row) => row.id + ${n},
    together: (previous, next) => next.amount - previous.amount < ${n * 100},
  }`);
  return compile() as Callbacks;
});

/** A real program also streams other kinds of item and source, through the same code inside the library. */
export function useLibraryElsewhere(): void {
  const numbers = Array.from({ length: 500 }, (_, index) => index);
  const sources: Iterable<unknown>[] = [numbers, numbers.map((n) => n / 3), numbers.map(String), new Set(numbers)];
  for (const items of sources.map((source) => stream(source))) {
    for (const start of [items, items.drop(1), items.take(400), items.map(String), items.filter(Boolean)]) {
      start.groupRunsBy(Boolean).toArray();
      start.groupRuns(Object.is).toArray();
      start.filter(Boolean).map(String).toArray();
      start.chunks(7).toArray();
      start.groupBy(Boolean);
      Array.from(start.pairwise());
    }
  }
}

function runsByHand(rows: Row[]): Row[][] {
  const runs: Row[][] = [];
  let run: Row[] = [];
  let session = -1;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i] as Row;
    if (row.session === session) run.push(row);
    else runs.push((run = [row]));
    session = row.session;
  }
  return runs;
}

const CHUNK = 16;

export const WORKLOADS: Workload[] = [
  {
    name: "runs by key",
    hand: runsByHand,
    unloop: (rows, { key }) => stream(rows).groupRunsBy(key).toArray(),
    lazy: {
      "iter-tools": (rows, { key }) => Array.from(iterTools.splitGroups(key, rows), ([, run]) => [...run]),
      itertools: (rows, { key }) => Array.from(itertools.igroupby(rows, key), ([, run]) => [...run]),
    },
    eager: { "es-toolkit": (rows, { key }) => toolkit.chunkBy(rows, key) },
  },
  {
    name: "runs by neighbours",
    hand: runsByHand,
    unloop: (rows, { together }) => stream(rows).groupRuns(together).toArray(),
    lazy: {},
    eager: {
      native: (rows, { together }) =>
        rows.reduce<Row[][]>((runs, row, index) => {
          if (index > 0 && together(rows[index - 1] as Row, row)) (runs[runs.length - 1] as Row[]).push(row);
          else runs.push([row]);
          return runs;
        }, []),
    },
  },
  {
    name: "filter + map",
    hand(rows) {
      const values: number[] = [];
      for (let i = 0; i < rows.length; i++) {
        const { amount } = rows[i] as Row;
        if (amount % 2 === 0) values.push(amount * 3);
      }
      return values;
    },
    unloop: (rows, { test, value }) => stream(rows).filter(test).map(value).toArray(),
    lazy: {
      ix: (rows, { test, value }) => [...from(rows).pipe(ix.filter(test), ix.map(value))],
      "iter-tools": (rows, { test, value }) => [...iterTools.map(value, iterTools.filter(test, rows))],
      itertools: (rows, { test, value }) => [...itertools.imap(itertools.ifilter(rows, test), value)],
      // These two go item by item only in a pipe that can stop early. Otherwise they make a whole pass for each operator.
      "remeda+take": (rows, { test, value }) =>
        remeda.pipe(rows, remeda.filter(test), remeda.map(value), remeda.take(rows.length)),
      "es-toolkit+take": (rows, { test, value }) =>
        toolkitPipe.pipe(rows, toolkitPipe.filter(test), toolkitPipe.map(value), toolkitPipe.take(rows.length)),
    },
    eager: {
      native: (rows, { test, value }) => rows.filter(test).map(value),
      remeda: (rows, { test, value }) => remeda.pipe(rows, remeda.filter(test), remeda.map(value)),
      "es-toolkit": (rows, { test, value }) => toolkitPipe.pipe(rows, toolkitPipe.filter(test), toolkitPipe.map(value)),
    },
  },
  {
    name: "chunks",
    hand(rows) {
      const chunks: Row[][] = [];
      for (let i = 0; i < rows.length; i += CHUNK) chunks.push(rows.slice(i, i + CHUNK));
      return chunks;
    },
    unloop: (rows) => stream(rows).chunks(CHUNK).toArray(),
    lazy: {
      ix: (rows) => [...from(rows).pipe(ix.buffer(CHUNK))],
      "iter-tools": (rows) => Array.from(iterTools.batch(CHUNK, rows), (chunk) => [...chunk]),
      itertools: (rows) => [...itertools.chunked(rows, CHUNK)],
    },
    eager: {
      native: (rows) => Array.from({ length: Math.ceil(rows.length / CHUNK) }, (_, i) => rows.slice(i * CHUNK, (i + 1) * CHUNK)),
      remeda: (rows) => remeda.chunk(rows, CHUNK),
      "es-toolkit": (rows) => toolkit.chunk(rows, CHUNK),
    },
  },
  {
    name: "pairwise",
    hand(rows) {
      const pairs: [Row, Row][] = [];
      for (let i = 1; i < rows.length; i++) pairs.push([rows[i - 1] as Row, rows[i] as Row]);
      return pairs;
    },
    unloop: (rows) => stream(rows).pairwise().toArray(),
    lazy: {
      ix: (rows) => [...from(rows).pipe(ix.pairwise())],
      "iter-tools": (rows) => Array.from(iterTools.window(2, rows), (pair) => [...pair]),
      itertools: (rows) => [...itertools.pairwise(rows)],
    },
    eager: {
      native: (rows) => rows.slice(1).map((row, index) => [rows[index], row]),
      "es-toolkit": (rows) => toolkit.windowed(rows, 2),
    },
  },
  {
    name: "groupBy",
    hand(rows) {
      const groups = new Map<string, Row[]>();
      for (let i = 0; i < rows.length; i++) {
        const row = rows[i] as Row;
        const group = groups.get(row.category);
        if (group) group.push(row);
        else groups.set(row.category, [row]);
      }
      return [...groups.values()];
    },
    unloop: (rows, { label }) => [...stream(rows).groupBy(label).values()],
    lazy: { ix: (rows, { label }) => Array.from(from(rows).pipe(ix.groupBy(label)), (group) => [...group]) },
    eager: {
      itertools: (rows, { label }) => Object.values(itertools.groupBy(rows, label)),
      remeda: (rows, { label }) => Object.values(remeda.groupBy(rows, label)),
      "es-toolkit": (rows, { label }) => Object.values(toolkit.groupBy(rows, label)),
    },
  },
];

/** A rewrite that keeps the loop's body changes only its header. This hand loop makes no pairs at all, so it is the hard case. */
export const LOOP_HEADER: Workload = {
  name: "for…of pairwise",
  hand(rows) {
    let rises = 0;
    for (let i = 1; i < rows.length; i++) if ((rows[i] as Row).amount > (rows[i - 1] as Row).amount) rises++;
    return rises;
  },
  unloop(rows) {
    let rises = 0;
    for (const [previous, next] of stream(rows).pairwise()) if (next.amount > previous.amount) rises++;
    return rises;
  },
  lazy: {
    itertools(rows) {
      let rises = 0;
      for (const [previous, next] of itertools.pairwise(rows)) if (next.amount > previous.amount) rises++;
      return rises;
    },
  },
  eager: {},
};

/** Each of these empties half of the array that it is given. */
export const REMOVAL: Workload = {
  name: "removal by splice",
  hand(rows) {
    for (let i = rows.length - 1; i >= 0; i--) if ((rows[i] as Row).amount % 2 === 0) rows.splice(i, 1);
    return rows;
  },
  unloop(rows, { test }) {
    removeIf(rows, test);
    return rows;
  },
  lazy: {},
  eager: {
    native: (rows, { test }) => rows.filter((row) => !test(row)),
    "es-toolkit"(rows, { test }) {
      toolkit.remove(rows, test);
      return rows;
    },
  },
};
