import path from "node:path";
import { Evaluator } from "../evaluator/evaluator";
import type { Service } from "./types";

/** With `keepSpare`, a process waits for the next evaluation, which suits a server. */
export function createEvaluator(service: Service, options: { keepSpare: boolean }): Evaluator {
  // The bundles lie side by side.
  return new Evaluator(service, path.join(__dirname, "eval-job.cjs"), options);
}
