// The entry point of the child process that runs an evaluation, or looks for a sample.
import { findStory, type Search, type Story } from "../../samples/story/search";
import { serveJob, type JobContext } from "../process/serve-job";
import type { JobInput, JobResult } from "./contract";
import { raiseFence } from "./fence";
import { Loader } from "./loader";
import { Probe } from "./probe";
import { Recorder } from "./rounds/recorder";
import { onStandInCall } from "./stand-ins";

serveJob<JobInput | { search: Search }, JobResult | Story>((input, context) =>
  "search" in input ? search(input.search) : evaluate(input, context),
);

function search(plan: Search): Promise<Story> {
  raiseFence();
  // Many of the samples that it tries are bad ones.
  process.on("unhandledRejection", () => {});
  return findStory(plan);
}

function evaluate(input: JobInput, { ask, tell, onOutput, limits }: JobContext): Promise<JobResult> {
  // Enough to reach the user's line from deep inside a library.
  Error.stackTraceLimit = 50;
  if (input.isFenced) raiseFence();
  return new Promise((resolve) => {
    const recorder = new Recorder(limits.outputKb * 1024, tell);
    const report = (result: JobResult): void => {
      recorder.tellLatest();
      resolve(result);
    };
    const probe = new Probe(input.repeats, limits, report, recorder);
    onStandInCall((label, args) => recorder.called(label, args));
    onOutput((text) => recorder.printed(text));
    process.on("uncaughtException", (error) => probe.fail(error));
    process.on("beforeExit", () => probe.stall());
    new Loader(ask, input.entry, probe).run(input.loadFirst).then(
      () => probe.end(),
      (error: unknown) => probe.fail(error),
    );
  });
}
