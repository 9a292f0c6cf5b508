import fs from "node:fs";

export interface Tally {
  readonly passed: number;
  readonly failed: number;
  readonly skipped: number;
}

export const ONE_FAILURE: Tally = { passed: 0, failed: 1, skipped: 0 };

export function sum(tallies: readonly Tally[]): Tally {
  const total = (key: keyof Tally): number => tallies.reduce((count, tally) => count + tally[key], 0);
  return { passed: total("passed"), failed: total("failed"), skipped: total("skipped") };
}

export function summary({ passed, failed, skipped }: Tally): string {
  return `${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ""}`;
}

/** Exit codes are not enough: an extension host that crashes reports success. A run must leave its counts, and run something. */
export function readTally(file: string): Tally {
  if (!fs.existsSync(file)) throw new Error("The test run ended before it had finished.");
  const tally = JSON.parse(fs.readFileSync(file, "utf8")) as Tally;
  if (tally.passed + tally.failed === 0) throw new Error("No test ran.");
  return tally;
}
