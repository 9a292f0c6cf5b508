import { realpathSync } from "node:fs";
import { Worker } from "node:worker_threads";
import {
  ExitNotification,
  Message,
  type ResponseMessage,
  ShutdownRequest,
  StreamMessageReader,
  StreamMessageWriter,
} from "vscode-languageserver/node";

/** Sent to the worker in place of a message once the client has gone. */
export const END_OF_INPUT = null;
const GRACE_MS = 2000;
/** Well within the two seconds after which VS Code gives up on a server that it is stopping. */
const SHUTDOWN_MS = 500;
/** Each edit makes a tree and a checker that die with the next. In V8's 48 MB they would be copied, and then promoted. */
const resourceLimits = { maxYoungGenerationSizeMb: 192 };

/** Analysis is synchronous, so another thread has to read stdin for it to learn that its work has gone stale. */
export function relayToWorker(): void {
  const worker = new Worker(realpathSync(process.argv[1]!), { argv: process.argv.slice(2), stdout: true, resourceLimits });
  // A stray `console.log` must not corrupt the protocol.
  worker.stdout.pipe(process.stderr);

  const writer = new StreamMessageWriter(process.stdout);
  let written: Promise<void> = Promise.resolve();
  let shutdown: { readonly id: ResponseMessage["id"]; isAnswered: boolean } | undefined;
  const send = (message: Message): void => {
    if (shutdown && Message.isResponse(message) && message.id === shutdown.id) {
      if (shutdown.isAnswered) return;
      shutdown.isAnswered = true;
    }
    written = writer.write(message).catch(() => process.exit(1));
  };
  worker.on("message", send);
  worker.on("error", (error) => console.error(error));
  worker.on("exit", (code) => void written.then(() => process.exit(code)));

  const reader = new StreamMessageReader(process.stdin);
  reader.onError((error) => console.error(`Ignored a message that could not be read: ${error.message}`));
  reader.onClose(() => {
    // The reader decodes in later turns, so the last messages may still be on their way.
    setTimeout(() => worker.postMessage(END_OF_INPUT), GRACE_MS / 10);
    setTimeout(() => process.exit(1), GRACE_MS);
  });
  reader.listen((message) => {
    worker.postMessage(message);
    // The worker may be deep in the compiler, where it hears nothing.
    if (Message.isRequest(message) && message.method === ShutdownRequest.method) {
      const answer: ResponseMessage = { jsonrpc: "2.0", id: message.id, result: null };
      shutdown = { id: message.id, isAnswered: false };
      setTimeout(() => send(answer), SHUTDOWN_MS);
    } else if (Message.isNotification(message) && message.method === ExitNotification.method) {
      setTimeout(() => process.exit(shutdown ? 0 : 1), GRACE_MS / 2);
    }
  });
}
