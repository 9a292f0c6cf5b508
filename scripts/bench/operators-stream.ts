import assert from "node:assert/strict";
import { isDeepStrictEqual } from "node:util";
import { geometricMean, makeRows, medianTimes } from "./operators-timing";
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

/** Gives each contender's time as a multiple of the hand loop's. */
function measure(workload: Workload, input: () => Row[]): Map<string, number> {
  const contenders = contendersOf(workload);
  const runs = contenders.map(
    ([, run]) =>
      (rows: Row[]): unknown =>
        run(rows, MEASURED),
  );
  const [hand = NaN, ...times] = medianTimes([workload.hand, ...runs], input);
  const ratios = new Map(contenders.map(([name], at) => [name, times[at]! / hand]));
  const cells = [...ratios].map(([name, ratio]) => `${name}${name in workload.eager ? "*" : ""} ${ratio.toPrecision(3)}`);
  console.log(`${workload.name.padEnd(20)} ${hand.toFixed(3).padStart(8)} ms   ${cells.join("   ")}`);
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
  const mean = geometricMean(results.map(({ own }) => own));
  const losses = results.flatMap((result) => result.losses).join(", ") || "none";
  console.log(`Geometric mean: ${mean.toFixed(2)} times the hand loop. Faster lazy peers: ${losses}.`);
  measure(LOOP_HEADER, () => rows);
}

export function measureStream(): void {
  useLibraryElsewhere();
  [...WORKLOADS, LOOP_HEADER, REMOVAL].forEach(warm);

  console.log("The hand loop's median time, then each library's as a multiple of it. * is not lazy.");
  const many = makeRows(100_000);
  compareOn(many);
  const removal = measure(REMOVAL, () => [...many]).get("unloop") as number;
  console.log(`removeIf: ${Math.round(1 / removal)} times as fast as the splice loop.`);
  // Small results cost little to allocate, so here the cost of calling a callback shows in full.
  compareOn(makeRows(10_000));
}
