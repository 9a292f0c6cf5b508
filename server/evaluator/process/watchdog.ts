import { Worker } from "node:worker_threads";
import { OUT_OF_MEMORY } from "./channel";
import { treeEnder } from "./process-tree";

interface Orders {
  readonly parentPid: number;
  readonly maxResidentBytes: number;
  readonly lastWords: string;
  readonly ender: ReturnType<typeof treeEnder>;
}

/** Runs on the watchdog's thread from its source text, so it can use nothing else in this file. */
function watch(threads: typeof import("node:worker_threads"), fs: typeof import("node:fs"), load: NodeJS.Require): void {
  threads.parentPort?.once("message", (orders: Orders) => {
    setInterval(() => {
      try {
        process.kill(orders.parentPid, 0);
        const isAdopted = !orders.ender && process.ppid !== orders.parentPid;
        if (!isAdopted) {
          if (process.memoryUsage.rss() <= orders.maxResidentBytes) return;
          fs.writeSync(2, orders.lastWords);
        }
      } catch {
        // The parent is gone.
      }
      if (orders.ender)
        (load("node:child_process") as typeof import("node:child_process")).spawnSync(...orders.ender, { windowsHide: true });
      process.kill(orders.ender ? process.pid : -process.pid, "SIGKILL");
    }, 25);
  });
}

/**
 * Starts a thread that ends this process and its children when the parent dies or memory runs over.
 * It has to be a thread: an endless loop blocks the main one, and V8's own limit does not count buffers.
 * Returns the function that sets it watching.
 */
export function startWatchdog(): (parentPid: number, memoryMb: number) => void {
  const source = `(${watch.toString()})(require("node:worker_threads"), require("node:fs"), require)`;
  const thread = new Worker(source, { eval: true, execArgv: [] });
  thread.unref();
  return (parentPid, memoryMb) => {
    const maxResidentBytes = process.memoryUsage.rss() + memoryMb * 2 ** 20;
    thread.postMessage({ parentPid, maxResidentBytes, lastWords: OUT_OF_MEMORY, ender: treeEnder(process.pid) } satisfies Orders);
  };
}
