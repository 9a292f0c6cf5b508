import { serveJob } from "../../evaluator/process/serve-job";
import type { Comparison } from "../types";
import type { Experiment } from "./contract";
import { runExperiment } from "./trial";

/** The search stops in good time, so that the limit itself only ends code that cannot be interrupted. */
const SHARE_OF_LIMIT = 0.6;

// A promise that the loop drops may well be rejected.
process.on("unhandledRejection", () => {});

serveJob<Experiment, Comparison>((experiment, { limits }) => runExperiment(experiment, limits.timeoutMs * SHARE_OF_LIMIT));
