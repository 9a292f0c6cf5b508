import assert from "node:assert/strict";
import { bundledSize } from "../build/library-size";
import { LOOP_HEADER, MEASURED, OTHER_CALL_SITES, REMOVAL, type Row, type Workload, WORKLOADS } from "./operators-workloads";

const ITEMS = 100_000;
const ROUNDS = 21;
const SAMPLE_MS = 15;

/** Runs are 8 items long on average, and amounts are random, from a fixed seed. */
function makeRows(count: number): Row[] {
  let state = 1;
  const random = (below: number): number => (state = (state * 48271) % 2147483647) % below;
  const categories = Array.from({ length: 50 }, (_, index) => `category ${index}`);
  let session = 0;
  return Array.from({ length: count }, (_, id) => ({
    id,
    session: random(8) === 0 ? ++session : session,
    amount: random(1000) | 0,
    category: categories[random(categories.length)] as string,
  }));
}

const rows = makeRows(ITEMS);

function contendersOf({ unloop, lazy, eager }: Workload): [string, Workload["unloop"]][] {
  return Object.entries({ unloop, ...lazy, ...eager });
}

function warm(workload: Workload): void {
  const few = rows.slice(0, 2000);
  for (const [name, run] of contendersOf(workload)) {
    for (const callbacks of OTHER_CALL_SITES) for (let i = 0; i < 10; i++) run(few, callbacks);
    assert.deepEqual(run(few, MEASURED), workload.hand(few), `${name} gives another result for ${workload.name}`);
  }
}

function millisecondsPerRun(run: () => unknown): number {
  const start = performance.now();
  let runs = 0;
  do {
    run();
    runs++;
  } while (performance.now() - start < SAMPLE_MS);
  return (performance.now() - start) / runs;
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] as number;
}

/** Gives each contender's time as a multiple of the hand loop's. They take turns, so that a busy machine slows all alike. */
function measure(workload: Workload, rounds = ROUNDS): Map<string, number> {
  const hand: number[] = [];
  const samples = contendersOf(workload).map(([name, run]) => ({ name, run, times: [] as number[] }));
  for (let round = 0; round < rounds; round++) {
    hand.push(millisecondsPerRun(() => workload.hand(rows)));
    for (const { run, times } of samples) times.push(millisecondsPerRun(() => run(rows, MEASURED)));
  }
  const ratios = new Map(samples.map(({ name, times }) => [name, median(times) / median(hand)]));
  const cells = [...ratios].map(([name, ratio]) => `${name}${name in workload.eager ? "*" : ""} ${ratio.toPrecision(3)}`);
  console.log(`${workload.name.padEnd(22)} ${median(hand).toFixed(2).padStart(7)} ms   ${cells.join("   ")}`);
  return ratios;
}

[...WORKLOADS, LOOP_HEADER, REMOVAL].forEach(warm);

console.log(`${ITEMS} items. The hand loop's median time, then each library's as a multiple of it. * is not lazy.\n`);
const results = WORKLOADS.map((workload) => {
  const ratios = measure(workload);
  const own = ratios.get("unloop") as number;
  const ahead = Object.keys(workload.lazy).filter((peer) => (ratios.get(peer) as number) < own);
  return { own, losses: ahead.map((peer) => `${peer} on ${workload.name}`) };
});
const mean = results.reduce((product, { own }) => product * own, 1) ** (1 / results.length);
console.log(`\nGeometric mean: ${mean.toFixed(2)} times the hand loop`);
console.log(`Faster lazy peers: ${results.flatMap(({ losses }) => losses).join(", ") || "none"}\n`);

measure(LOOP_HEADER);
const removal = measure(REMOVAL, 5).get("unloop") as number;
console.log(`\nremoveIf: ${Math.round(1 / removal)} times as fast as the splice loop`);

for (const name of ["removeIf", "stream", "asyncStream"]) {
  const { minified, gzipped } = bundledSize(name);
  console.log(`${name} alone, bundled: ${minified} bytes minified, ${gzipped} gzipped`);
}
