import { isMainThread } from "node:worker_threads";
import { relayToWorker } from "./relay";

/**
 * Speaks LSP on stdio. The main thread only relays messages; the same command line runs again in a worker, which does the
 * work. Handlers are registered in features.ts.
 */
export function startServer(): void {
  if (isMainThread) relayToWorker();
  else void import("./features").then(({ serve }) => serve());
}
