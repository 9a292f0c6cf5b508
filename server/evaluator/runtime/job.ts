// The entry point of the child process that runs an evaluation.
import { serveJob } from "../process/serve-job";
import type { JobInput, JobResult } from "./contract";
import { Loader } from "./loader";
import { Probe } from "./probe";
import { Recorder } from "./rounds/recorder";
import { onStandInCall } from "./stand-ins";

/** Enough to reach the user's line from deep inside a library. */
Error.stackTraceLimit = 50;

serveJob<JobInput, JobResult>(
  ({ entry, repeats, loadFirst }, { ask, tell, onOutput, limits }) =>
    new Promise((resolve) => {
      const recorder = new Recorder(limits.outputKb * 1024, tell);
      const report = (result: JobResult): void => {
        recorder.tellLatest();
        resolve(result);
      };
      const probe = new Probe(repeats, limits, report, recorder);
      onStandInCall((label, args) => recorder.called(label, args));
      onOutput((text) => recorder.printed(text));
      process.on("uncaughtException", (error) => probe.fail(error));
      process.on("beforeExit", () => probe.stall());
      new Loader(ask, entry, probe).run(loadFirst).then(
        () => probe.end(),
        (error: unknown) => probe.fail(error),
      );
    }),
);
