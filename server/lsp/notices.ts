import { type Connection, MessageType, ShowMessageNotification } from "vscode-languageserver";
import type { Problem } from "../service/types";

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

function describe({ file, message }: Problem): string {
  return !file || message.includes(file) ? message : `${file}: ${message}`;
}

/** What the user is told outside the code. The same files are analysed at every keystroke, so problems are told once. */
export class Notices {
  private readonly logged = new Set<string>();
  private readonly shown = new Set<string>();

  constructor(private readonly connection: Connection) {}

  log(problem: Problem): void {
    const text = describe(problem);
    if (this.logged.has(text)) return;
    this.logged.add(text);
    this.connection.console.warn(text);
  }

  /** By default one pop-up a file: a configuration that is saved as it is typed breaks in a new way each time. */
  showOnce(problem: Problem, topic: string = problem.file): void {
    this.log(problem);
    if (this.shown.has(topic)) return;
    this.shown.add(topic);
    this.show(describe(problem));
  }

  /** For the failure of something that the user asked for. */
  show(message: string): void {
    // VS Code turns `[text](target)` in a notification into a link, and a file's name could spell one.
    const inert = message.replaceAll("](", "]\u200B(");
    const signed = inert.startsWith("Unloop") ? inert : `Unloop: ${inert}`;
    void this.connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Warning, message: signed });
  }

  /** For a fault of our own in work that nobody asked for. */
  logFailure(file: string, error: unknown): void {
    this.log({ file, message: (error instanceof Error && error.stack) || String(error) });
  }
}
