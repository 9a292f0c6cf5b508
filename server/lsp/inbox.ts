import { type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import {
  AbstractMessageReader,
  type DataCallback,
  DidChangeTextDocumentNotification,
  DidCloseTextDocumentNotification,
  DidOpenTextDocumentNotification,
  Disposable,
  Message,
  ShutdownRequest,
} from "vscode-languageserver/node";
import { END_OF_INPUT } from "./relay";

/** The worker's incoming messages. Unlike an ordinary reader, it can be asked for news in the middle of synchronous work. */
export class Inbox extends AbstractMessageReader {
  /** The client has asked the server to shut down, so no work is worth finishing. */
  isShuttingDown = false;
  private deliver: DataCallback = () => {};
  private readonly newestVersions = new Map<string, number | undefined>();

  constructor(private readonly port: MessagePort) {
    super();
  }

  listen(callback: DataCallback): Disposable {
    this.deliver = callback;
    this.port.on("message", this.receive);
    return Disposable.create(() => this.port.off("message", this.receive));
  }

  /** Takes in what has arrived, and tells whether anything had. Cancellations reach their tokens at once; all else waits its turn. */
  poll(): boolean {
    let hasNews = false;
    for (let next = receiveMessageOnPort(this.port); next; next = receiveMessageOnPort(this.port)) {
      this.receive(next.message);
      hasNews = true;
    }
    return hasNews;
  }

  /** The version that the client has announced, which may be ahead of the one being worked on. */
  newestVersion(uri: string): number | undefined {
    return this.newestVersions.get(uri);
  }

  private readonly receive = (message: Message | typeof END_OF_INPUT): void => {
    if (message === END_OF_INPUT) process.exit(1);
    if (Message.isNotification(message)) this.noteVersion(message.method, message.params);
    if (Message.isRequest(message) && message.method === ShutdownRequest.method) this.isShuttingDown = true;
    this.deliver(message);
  };

  private noteVersion(method: string, params: unknown): void {
    const document = (params as { textDocument?: { uri: string; version?: number } } | undefined)?.textDocument;
    if (!document) return;
    if (method === DidCloseTextDocumentNotification.method) this.newestVersions.delete(document.uri);
    if (method === DidOpenTextDocumentNotification.method || method === DidChangeTextDocumentNotification.method) {
      this.newestVersions.set(document.uri, document.version);
    }
  }
}
