import { median } from "./analyzer-inputs";
import type { Row } from "./operators-workloads";

const ROUNDS = 15;
const SAMPLE_MS = 15;

let seed = 1;
const random = (below: number): number => (seed = (seed * 48271) % 2147483647) % below;

/** Runs are 8 items long on average. */
export function makeRows(count: number): Row[] {
  const categories = Array.from({ length: 50 }, (_, index) => `category ${index}`);
  let session = 0;
  return Array.from({ length: count }, (_, id) => ({
    id,
    session: random(8) === 0 ? ++session : session,
    amount: random(1000) | 0,
    category: categories[random(categories.length)] as string,
  }));
}

export type Run = (rows: Row[]) => unknown;

function millisecondsPerRun(run: Run, input: () => Row[], repeats: number): number {
  let total = 0;
  let runs = 0;
  for (; total < SAMPLE_MS; runs += repeats) {
    const rows = input();
    const start = performance.now();
    for (let i = 0; i < repeats; i++) run(rows);
    total += performance.now() - start;
  }
  return total / runs;
}

/**
 * The median milliseconds of each. They take turns, so that a busy machine slows all alike. A run that is shorter than a reading
 * of the clock needs `repeats`.
 */
export function medianTimes(runs: readonly Run[], input: () => Row[], repeats = 1): number[] {
  const samples = runs.map((run) => ({ run, times: [] as number[] }));
  for (let round = 0; round < ROUNDS; round++) {
    const waiting = [...samples];
    // The order is random because each pays for collecting the garbage of the one before it.
    while (waiting.length > 0)
      for (const { run, times } of waiting.splice(random(waiting.length), 1)) times.push(millisecondsPerRun(run, input, repeats));
  }
  return samples.map(({ times }) => median(times));
}

export function geometricMean(values: readonly number[]): number {
  return values.reduce((product, value) => product * value, 1) ** (1 / values.length);
}
