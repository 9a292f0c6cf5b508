import path from "node:path";
import { Comparer } from "../compare/comparer";

/** With `keepSpare`, a process waits for the next comparison, which suits a run of many. */
export function createComparer(options: { keepSpare: boolean }): Comparer {
  // The bundles lie side by side.
  return new Comparer(path.join(__dirname, "compare-job.cjs"), options);
}
