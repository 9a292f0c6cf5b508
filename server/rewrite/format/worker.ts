import path from "node:path";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { statOf } from "../../analysis/project/paths";
import type { FormatRequest } from "./request";

const TIMEOUT_MS = 15_000;
/** Long enough to stay warm between one fix and the next. A new worker also sees a changed configuration script. */
const IDLE_MS = 120_000;
/** Beside the bundle, or in dist/ when this file runs from source. */
const JOBS = [__dirname, path.join(__dirname, "../../../dist")].map((folder) => path.join(folder, "format-job.cjs"));

let running: { worker: Worker; port: MessagePort; signal: Int32Array; idle: NodeJS.Timeout } | undefined;

function stop(): void {
  clearTimeout(running?.idle);
  void running?.worker.terminate();
  running = undefined;
}

function start(): NonNullable<typeof running> {
  const job = JOBS.find(statOf);
  if (!job) throw new Error(`${JOBS[0]} is missing: build Unloop again`);
  const { port1: port, port2 } = new MessageChannel();
  const signal = new Int32Array(new SharedArrayBuffer(4));
  // What a plugin prints must not reach our own output, which may be the editor's protocol.
  const options = { workerData: { port: port2, signal }, transferList: [port2], execArgv: [], stdout: true, stderr: true };
  const worker = new Worker(job, options).on("error", () => undefined);
  worker.unref();
  return { worker, port, signal, idle: setTimeout(stop, IDLE_MS).unref() };
}

/** The service is synchronous and Prettier is not, so this waits for a worker. Nothing if the formatter fails or hangs. */
export function formatted(request: FormatRequest): string | undefined {
  const { port, signal, idle } = (running ??= start());
  idle.refresh();
  Atomics.store(signal, 0, 0);
  port.postMessage(request);
  Atomics.wait(signal, 0, 0, TIMEOUT_MS);
  const answer = receiveMessageOnPort(port);
  if (!answer) stop();
  return answer?.message as string | undefined;
}
