import assert from "node:assert/strict";
import { isDeepStrictEqual } from "node:util";
import { bundledSize } from "../build/library-size";
import { median } from "./analyzer-inputs";
import {
  LOOP_HEADER,
  MEASURED,
  OTHER_CALL_SITES,
  REMOVAL,
  type Row,
  useLibraryElsewhere,
  type Workload,
  WORKLOADS,
} from "./operators-workloads";

const ROUNDS = 15;
const SAMPLE_MS = 15;

let seed = 1;
const random = (below: number): number => (seed = (seed * 48271) % 2147483647) % below;

/** Runs are 8 items long on average. */
function makeRows(count: number): Row[] {
  const categories = Array.from({ length: 50 }, (_, index) => `category ${index}`);
  let session = 0;
  return Array.from({ length: count }, (_, id) => ({
    id,
    session: random(8) === 0 ? ++session : session,
    amount: random(1000) | 0,
    category: categories[random(categories.length)] as string,
  }));
}

function contendersOf({ unloop, lazy, eager }: Workload): [string, Workload["unloop"]][] {
  return Object.entries({ unloop, ...lazy, ...eager });
}

function warm(workload: Workload): void {
  const rows = makeRows(2000);
  for (const [name, run] of contendersOf(workload)) {
    for (const callbacks of OTHER_CALL_SITES) for (let i = 0; i < 10; i++) run([...rows], callbacks);
    const agrees = isDeepStrictEqual(run([...rows], MEASURED), workload.hand([...rows]));
    assert.ok(agrees, `${name} gives another result for ${workload.name}`);
  }
}

function millisecondsPerRun(run: (rows: Row[]) => unknown, input: () => Row[]): number {
  let total = 0;
  let runs = 0;
  for (; total < SAMPLE_MS; runs++) {
    const rows = input();
    const start = performance.now();
    run(rows);
    total += performance.now() - start;
  }
  return total / runs;
}

/** Gives each contender's time as a multiple of the hand loop's. They take turns, so that a busy machine slows all alike. */
function measure(workload: Workload, input: () => Row[]): Map<string, number> {
  const hand: number[] = [];
  const samples = contendersOf(workload).map(([name, run]) => ({ name, run, times: [] as number[] }));
  for (let round = 0; round < ROUNDS; round++) {
    const waiting = [{ run: workload.hand, times: hand }, ...samples];
    // The order is random because each pays for collecting the garbage of the one before it.
    while (waiting.length > 0) {
      for (const { run, times } of waiting.splice(random(waiting.length), 1)) {
        times.push(millisecondsPerRun((rows) => run(rows, MEASURED), input));
      }
    }
  }
  const ratios = new Map(samples.map(({ name, times }) => [name, median(times) / median(hand)]));
  const cells = [...ratios].map(([name, ratio]) => `${name}${name in workload.eager ? "*" : ""} ${ratio.toPrecision(3)}`);
  console.log(`${workload.name.padEnd(20)} ${median(hand).toFixed(3).padStart(8)} ms   ${cells.join("   ")}`);
  return ratios;
}

function compareOn(rows: Row[]): void {
  console.log(`\n${rows.length} items`);
  const results = WORKLOADS.map((workload) => {
    const ratios = measure(workload, () => rows);
    const own = ratios.get("unloop") as number;
    const ahead = Object.keys(workload.lazy).filter((peer) => (ratios.get(peer) as number) < own);
    return { own, losses: ahead.map((peer) => `${peer} on ${workload.name}`) };
  });
  const mean = results.reduce((product, { own }) => product * own, 1) ** (1 / results.length);
  const losses = results.flatMap((result) => result.losses).join(", ") || "none";
  console.log(`Geometric mean: ${mean.toFixed(2)} times the hand loop. Faster lazy peers: ${losses}.`);
  measure(LOOP_HEADER, () => rows);
}

useLibraryElsewhere();
[...WORKLOADS, LOOP_HEADER, REMOVAL].forEach(warm);

console.log("The hand loop's median time, then each library's as a multiple of it. * is not lazy.");
const many = makeRows(100_000);
compareOn(many);
const removal = measure(REMOVAL, () => [...many]).get("unloop") as number;
console.log(`removeIf: ${Math.round(1 / removal)} times as fast as the splice loop.`);
// Small results cost little to allocate, so here the cost of calling a callback shows in full.
compareOn(makeRows(10_000));

console.log();
for (const name of ["removeIf", "stream", "asyncStream"]) {
  const { minified, gzipped } = bundledSize(name);
  console.log(`${name} alone, bundled: ${minified} bytes minified, ${gzipped} gzipped`);
}
