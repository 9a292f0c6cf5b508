// The entry point of the child process that runs an evaluation.
import { serveJob } from "../process/serve-job";
import type { JobInput, JobResult } from "./contract";
import { Loader } from "./loader";
import { Probe } from "./probe";

/** Enough to reach the user's line from deep inside a library. */
Error.stackTraceLimit = 50;

serveJob<JobInput, JobResult>(
  ({ entry, repeats, loadFirst }, { ask, limits }) =>
    new Promise((resolve) => {
      const probe = new Probe(repeats, limits, resolve);
      process.on("uncaughtException", (error) => probe.fail(error));
      process.on("beforeExit", () => probe.stall());
      new Loader(ask, entry, probe).run(loadFirst).then(
        () => probe.end(),
        (error: unknown) => probe.fail(error),
      );
    }),
);
