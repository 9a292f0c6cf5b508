import type { Limits } from "./limits";

/** Parent and child exchange one JSON message a line on this descriptor, which leaves the standard ones to the job. */
export const CHANNEL_FD = 3;

/** What the watchdog writes to standard error before it ends the child. */
export const OUT_OF_MEMORY = "unloop: out of memory";

export interface JobStart {
  readonly input: unknown;
  readonly cwd: string | undefined;
  readonly limits: Limits;
  readonly parentPid: number;
}

export type Reply = { readonly answer: unknown } | { readonly error: string };

export type ChildMessage =
  | { readonly type: "started" }
  | { readonly type: "output"; readonly text: string }
  | { readonly type: "question"; readonly question: unknown }
  | { readonly type: "news"; readonly news: unknown }
  | { readonly type: "done"; readonly result: unknown }
  | { readonly type: "exiting"; readonly code: number }
  | { readonly type: "failed"; readonly message: string };
