import { existsSync } from "node:fs";
import { Child } from "./child";
import { completeLimits } from "./limits";
import { supervise, type JobOptions, type JobOutcome } from "./supervise";

export type { JobOptions, JobOutcome, StopReason } from "./supervise";

const SPARE_LIFETIME_MS = 10 * 60_000;

/** Runs the bundle `script`, whose entry point calls `serveJob`, in a fresh process for every job. */
export class JobRunner<Input, Result> {
  private readonly running = new Set<Child>();
  private spare: Child | undefined;
  private spareTimer: NodeJS.Timeout | undefined;

  /** With `keepSpare`, each run starts the next one's process, which then waits and has run nothing. */
  constructor(
    private readonly script: string,
    private readonly options: { readonly keepSpare?: boolean } = {},
  ) {}

  /** Rejects only for a bad limit or a missing bundle. Whatever the job does is an outcome. */
  async run(input: Input, options: JobOptions = {}): Promise<JobOutcome<Result>> {
    const limits = completeLimits(options.limits);
    const child = this.takeSpare(limits.memoryMb) ?? this.start(limits.memoryMb);
    this.running.add(child);
    try {
      const outcome = supervise<Result>(child, input, limits, options);
      if (this.options.keepSpare) this.prepare(limits.memoryMb);
      return await outcome;
    } finally {
      child.kill();
      this.running.delete(child);
    }
  }

  /** Starts the next job's process ahead of time. */
  prepare(memoryMb: number): void {
    if (this.spare?.isAlive && this.spare.memoryMb === memoryMb) return;
    this.dropSpare();
    this.spare = this.start(memoryMb);
    this.spare.holdParent(false);
    this.spareTimer = setTimeout(() => this.dropSpare(), SPARE_LIFETIME_MS).unref();
  }

  dispose(): void {
    this.dropSpare();
    for (const child of this.running) child.kill();
  }

  private start(memoryMb: number): Child {
    if (!existsSync(this.script)) throw new Error(`${this.script} is missing: build or reinstall Unloop.`);
    return new Child(this.script, memoryMb);
  }

  private takeSpare(memoryMb: number): Child | undefined {
    const { spare } = this;
    if (!spare?.isAlive || spare.memoryMb !== memoryMb) return undefined;
    clearTimeout(this.spareTimer);
    this.spare = undefined;
    spare.holdParent(true);
    return spare;
  }

  private dropSpare(): void {
    clearTimeout(this.spareTimer);
    this.spare?.kill();
    this.spare = undefined;
  }
}
