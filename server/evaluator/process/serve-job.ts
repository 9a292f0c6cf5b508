// The child's side of a job. Its channel is synchronous, so what a job printed before an endless loop still arrives.
import { spawnSync } from "node:child_process";
import { readSync, writeSync } from "node:fs";
import { CHANNEL_FD, type ChildMessage, type JobStart, type Reply } from "./channel";
import type { Limits } from "./limits";
import { treeEnder } from "./process-tree";
import { startWatchdog } from "./watchdog";

export interface JobContext {
  readonly limits: Limits;
  /** Blocks until the parent's `answer` has replied. That time does not count against the limit. */
  ask(question: unknown): unknown;
  /** Hands the parent's `listen` something that it keeps even if the job is then stopped. */
  tell(news: unknown): void;
  onOutput(listen: (text: string) => void): void;
}

// Taken now, because the job may replace the globals.
const { parse, stringify } = JSON;
const kill = process.kill.bind(process);
const runProgram = spawnSync;
const ownEnder = treeEnder(process.pid);
const NEWLINE = 10;

let overhear: ((text: string) => void) | undefined;

/** The entry point of a job's bundle: waits for one input, runs `job` on it and reports the result, both as JSON. */
export function serveJob<Input, Result>(job: (input: Input, context: JobContext) => Result | Promise<Result>): void {
  const watch = startWatchdog();
  const { input, cwd, limits, parentPid } = receive() as JobStart;
  watch(parentPid, limits.memoryMb);
  forwardOutput(process.stdout);
  forwardOutput(process.stderr);
  // What the job started can be found only while this process lives, so the parent does the ending.
  if (ownEnder) process.on("exit", (code) => finish({ type: "exiting", code }));
  send({ type: "started" });
  const run = async (): Promise<void> => {
    if (cwd !== undefined) process.chdir(cwd);
    finish({ type: "done", result: await job(input as Input, { limits, ask, tell, onOutput: (listen) => (overhear = listen) }) });
  };
  run().catch((error: unknown) => finish({ type: "failed", message: error instanceof Error ? error.message : String(error) }));
}

/** Holds the thread until the parent ends the process, so that no timer of the job fires after its answer. */
function finish(message: ChildMessage): void {
  send(message);
  receive();
}

function ask(question: unknown): unknown {
  send({ type: "question", question });
  const reply = receive() as Reply;
  if ("error" in reply) throw new Error(reply.error);
  return reply.answer;
}

function tell(news: unknown): void {
  send({ type: "news", news });
}

function forwardOutput(target: NodeJS.WriteStream): void {
  target.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    const text = typeof chunk === "string" ? chunk : Buffer.from(chunk).toString();
    send({ type: "output", text });
    overhear?.(text);
    const done = rest.at(-1);
    if (typeof done === "function") process.nextTick(done);
    return true;
  };
}

function send(message: ChildMessage): void {
  const bytes = Buffer.from(`${stringify(message)}\n`);
  try {
    for (let sent = 0; sent < bytes.length;) sent += writeSync(CHANNEL_FD, bytes, sent);
  } catch {
    leave();
  }
}

/** The parent sends one message and waits, so a read never runs into the next. */
function receive(): unknown {
  const chunks: Buffer[] = [];
  while (chunks.at(-1)?.at(-1) !== NEWLINE) {
    const chunk = Buffer.allocUnsafe(2 ** 16);
    try {
      const length = readSync(CHANNEL_FD, chunk);
      if (length === 0) leave();
      chunks.push(chunk.subarray(0, length));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EINTR") leave();
    }
  }
  return parse(Buffer.concat(chunks).toString());
}

/** The parent is gone: end this process and whatever it started. */
function leave(): void {
  if (ownEnder) runProgram(...ownEnder, { windowsHide: true });
  kill(ownEnder ? process.pid : -process.pid, "SIGKILL");
}
