import type { SourceUnit } from "../analysis/source-unit";
import type { Finding } from "../rewrite/finding";
import { type JobOptions, JobRunner } from "../evaluator/process/job-runner";
import { Refusal } from "../evaluator/refusal";
import { jobsFor, type Sequel } from "./lift/experiment";
import type { Job } from "./runtime/contract";
import type { Comparison } from "./types";

const notRun = (reason: string): Comparison => ({ result: "not-run", inputs: 0, reason });

/** Everything that needs the compiler is done before the first wait, so the file may change while the code runs. */
export async function compareWith(
  run: (job: Job) => Promise<Comparison>,
  unit: SourceUnit,
  finding: Finding,
  sequel?: Sequel,
): Promise<Comparison> {
  if (!finding.rewrite) return notRun("There is no rewrite to compare the loop with.");
  let jobs: Job[];
  try {
    jobs = jobsFor(unit, finding, finding.rewrite, sequel);
  } catch (error) {
    // A loop that cannot be lifted costs only its own answer.
    return notRun(error instanceof Refusal ? error.message : `Unloop failed on this loop: ${String(error)}`);
  }
  let first: Comparison | undefined;
  for (const job of jobs) {
    const comparison = await run(job);
    if (comparison.result !== "not-run") return comparison;
    if (!first?.picture && (!first || comparison.picture)) first = comparison;
  }
  return first!;
}

/** Runs loops against their rewrites, each in a process of its own. */
export class Comparer {
  private readonly runner: JobRunner<Job, Comparison>;

  /** `script` is the bundle of runtime/job.ts. */
  constructor(script: string, options: { keepSpare: boolean }) {
    this.runner = new JobRunner(script, options);
  }

  /** Rejects for a limit that makes no sense. */
  compare(
    unit: SourceUnit,
    finding: Finding,
    options: Pick<JobOptions, "limits" | "signal"> & { sequel?: Sequel } = {},
  ): Promise<Comparison> {
    return compareWith(
      async (job) => {
        const outcome = await this.runner.run(job, options);
        return outcome.kind === "done" ? outcome.result : notRun(outcome.message);
      },
      unit,
      finding,
      options.sequel ?? "breaches",
    );
  }

  dispose(): void {
    this.runner.dispose();
  }
}
