import { createInterface } from "node:readline";
import { OUT_OF_MEMORY, type ChildMessage, type JobStart, type Reply } from "./channel";
import type { Child, Ending } from "./child";
import type { Limits } from "./limits";

export type StopReason = "time" | "memory" | "output" | "cancelled" | "exit" | "crash";

type Verdict<Result> =
  | { readonly kind: "done"; readonly result: Result }
  | { readonly kind: "stopped"; readonly reason: StopReason; readonly message: string };

/** `output` is what the job printed, also when it was stopped. */
export type JobOutcome<Result> = Verdict<Result> & { readonly output: string };

export interface JobOptions {
  readonly limits?: Partial<Limits>;
  readonly cwd?: string;
  readonly signal?: AbortSignal;
  /** Replies to the job's `ask`. What it throws is thrown in the job. */
  readonly answer?: (question: unknown) => unknown;
  readonly listen?: (news: unknown) => void;
}

/** The job's own clock starts when the runtime is up, so that a busy machine does not use up a short limit. */
const START_TIMEOUT_MS = 30_000;
const V8_OUT_OF_MEMORY = /heap out of memory|Fatal (JavaScript|process) (out of memory|OOM|invalid size)/i;

/** Gives `child` its job and holds it to the limits. Resolves when the process is gone. */
export async function supervise<Result>(
  child: Child,
  input: unknown,
  limits: Limits,
  options: JobOptions,
): Promise<JobOutcome<Result>> {
  let verdict: Verdict<Result> | undefined;
  let output = "";
  let outputBytes = 0;
  let rawErrors = "";
  let deadline = performance.now() + START_TIMEOUT_MS;
  let timer: NodeJS.Timeout | undefined;

  const conclude = (reached: Verdict<Result>): void => {
    verdict ??= reached;
    child.kill();
  };
  const stop = (reason: StopReason, message: string): void => conclude({ kind: "stopped", reason, message });
  const cancel = (): void => stop("cancelled", "Cancelled.");
  const moveDeadline = (time: number): void => {
    deadline = time;
    clearTimeout(timer);
    timer = setTimeout(
      stop,
      Math.max(0, time - performance.now()),
      "time",
      `Stopped at the time limit of ${limits.timeoutMs} ms.`,
    );
  };
  const fitting = (text: string): string => {
    const room = Math.max(0, limits.outputKb * 1024 - outputBytes);
    outputBytes += Buffer.byteLength(text);
    if (outputBytes <= limits.outputKb * 1024) return text;
    stop("output", `Stopped at the output limit of ${limits.outputKb} kB.`);
    return Buffer.from(text).toString("utf8", 0, room);
  };
  const send = (message: JobStart | Reply): void => void child.channel.write(`${JSON.stringify(message)}\n`);
  const handle = (message: ChildMessage): void => {
    if (message.type === "output") output += fitting(message.text);
    else if (message.type === "news") options.listen?.(message.news);
    else if (verdict) return;
    else if (message.type === "started") moveDeadline(performance.now() + limits.timeoutMs);
    else if (message.type === "done") conclude({ kind: "done", result: message.result as Result });
    else if (message.type === "exiting") conclude(explain({ code: message.code, signal: null }));
    else if (message.type === "failed") stop("crash", `The run failed: ${message.message}`);
    else {
      const left = deadline - performance.now();
      send(reply(options, message.question));
      moveDeadline(performance.now() + left);
    }
  };

  child.stdout.on("data", (text: string) => (output += fitting(text)));
  child.stderr.on("data", (text: string) => (rawErrors += fitting(text)));
  const lines = createInterface({ input: child.channel });
  lines.on("error", () => child.kill());
  lines.on("line", (line) => {
    try {
      handle(JSON.parse(line) as ChildMessage);
    } catch {
      // Half a message, from a process that was ended as it wrote. Its ending says why.
      child.kill();
    }
  });
  options.signal?.addEventListener("abort", cancel);
  moveDeadline(deadline);
  if (options.signal?.aborted) cancel();
  else send({ input, cwd: options.cwd, limits, parentPid: process.pid });

  const ending = await child.ended;
  clearTimeout(timer);
  options.signal?.removeEventListener("abort", cancel);
  if (ending.code !== 0 && (rawErrors.includes(OUT_OF_MEMORY) || V8_OUT_OF_MEMORY.test(rawErrors))) {
    return { kind: "stopped", reason: "memory", message: `Stopped at the memory limit of ${limits.memoryMb} MB.`, output };
  }
  return { ...(verdict ?? explain(ending)), output: output + rawErrors };
}

function reply(options: JobOptions, question: unknown): Reply {
  try {
    return { answer: options.answer?.(question) };
  } catch (error) {
    return { error: error instanceof Error ? error.message : String(error) };
  }
}

function explain({ code, signal, error }: Ending): Verdict<never> {
  if (error) return { kind: "stopped", reason: "crash", message: `The runtime could not be started: ${error.message}` };
  if (signal) return { kind: "stopped", reason: "crash", message: `The process crashed (${signal}).` };
  return { kind: "stopped", reason: "exit", message: `The process exited with code ${code} before it had an answer.` };
}
