import { parentPort } from "node:worker_threads";
import {
  CodeActionKind,
  createConnection,
  ErrorCodes,
  type InitializeParams,
  type InitializeResult,
  PortMessageWriter,
  ResponseError,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import { createService } from "../service/service";
import type { ServerContext } from "./context";
import { Inbox } from "./inbox";
import { Notices } from "./notices";
import { FIX_ALL_KIND, type InitializationOptions, SOURCE } from "./protocol";
import { Workspace } from "./workspace";

function registerFeatures(context: ServerContext): void {
  void context;
}

/** Runs in the worker thread. */
export function serve(): void {
  const inbox = new Inbox(parentPort!);
  const connection = createConnection(inbox, new PortMessageWriter(parentPort!));
  const service = createService({ log: (message) => connection.console.info(message) });
  const context: ServerContext = {
    connection,
    service,
    workspace: new Workspace(connection, service, inbox),
    notices: new Notices(connection),
    client: { capabilities: {}, commands: [] },
    commands: new Map(),
    loopCommands: [],
  };
  registerFeatures(context);

  connection.onInitialize((params) => initialize(context, params));
  connection.onExecuteCommand(({ command, arguments: args }, token, progress) => {
    const run = context.commands.get(command);
    if (!run) throw new ResponseError(ErrorCodes.InvalidParams, `Unloop has no command "${command}".`);
    return run(args?.[0], token, progress);
  });
  connection.listen();
}

function initialize({ client, commands, workspace }: ServerContext, params: InitializeParams): InitializeResult {
  const options = params.initializationOptions as InitializationOptions | null | undefined;
  client.capabilities = params.capabilities;
  client.commands = Array.isArray(options?.commands) ? options.commands : [];
  workspace.folders = params.workspaceFolders?.map(({ uri }) => uri) ?? (params.rootUri ? [params.rootUri] : []);
  return {
    serverInfo: { name: SOURCE },
    capabilities: {
      textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
      hoverProvider: true,
      codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix, CodeActionKind.RefactorRewrite, FIX_ALL_KIND] },
      executeCommandProvider: { commands: [...commands.keys()], workDoneProgress: true },
      workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
    },
  };
}
