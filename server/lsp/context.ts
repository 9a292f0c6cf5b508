import type { CancellationToken, ClientCapabilities, Command, Connection, WorkDoneProgressReporter } from "vscode-languageserver";
import type { ReportedFinding, Service } from "../service/types";
import type { Notices } from "./notices";
import type { OpenFile, Workspace } from "./workspace";

export type CommandHandler = (argument: unknown, token: CancellationToken, progress: WorkDoneProgressReporter) => unknown;

/** A command about one loop. It is shown in the light bulb under its title, and in the hover as a link. */
export type LoopCommand = (file: OpenFile, finding: ReportedFinding) => Command | undefined;

/** What every feature of the server is given. */
export interface ServerContext {
  readonly connection: Connection;
  readonly service: Service;
  readonly workspace: Workspace;
  readonly notices: Notices;
  /** Filled in by `initialize`. `commands` are those that the client runs itself. */
  readonly client: { capabilities: ClientCapabilities; commands: readonly string[]; settings?: unknown };
  /** What `workspace/executeCommand` runs, by name. */
  readonly commands: Map<string, CommandHandler>;
  readonly loopCommands: LoopCommand[];
  /** The connection itself takes only one `onInitialized` handler. */
  readonly whenInitialized: (() => void)[];
}

/** The commands about a loop that this client is able to run. */
export function commandsFor(context: ServerContext, file: OpenFile, finding: ReportedFinding): Command[] {
  return context.loopCommands
    .flatMap((offer) => offer(file, finding) ?? [])
    .filter(({ command }) => context.client.commands.includes(command) || context.commands.has(command));
}
