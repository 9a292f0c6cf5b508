import { serveJob } from "../../evaluator/process/serve-job";
import type { Comparison } from "../types";
import { conduct } from "./conduct";
import type { Job } from "./contract";

/** The search stops in good time, so that the limit itself only ends code that cannot be interrupted. */
const SHARE_OF_LIMIT = 0.6;

// A promise that the loop drops may well be rejected.
process.on("unhandledRejection", () => {});

serveJob<Job, Comparison>((job, { limits }) => conduct(job, limits.timeoutMs * SHARE_OF_LIMIT));
