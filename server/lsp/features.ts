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
import { Changes } from "./changes";
import { registerCodeActions, takesActionLiterals } from "./code-actions";
import { registerCompare } from "./compare";
import { registerConfiguration } from "./configuration";
import type { ServerContext } from "./context";
import { Diagnostics } from "./diagnostics";
import { registerEvaluate } from "./evaluate";
import { registerHover } from "./hover";
import { Inbox } from "./inbox";
import { LibraryDelivery } from "./library";
import { Notices } from "./notices";
import { DID_GRANT_TRUST, FIX_ALL_KIND, type InitializationOptions, SOURCE } from "./protocol";
import { registerWatching } from "./watching";
import { Workspace } from "./workspace";
import { registerWorkspaceCommands } from "./workspace-commands";

function registerFeatures(context: ServerContext): void {
  const diagnostics = new Diagnostics(context);
  const library = new LibraryDelivery(context);
  registerConfiguration(context, diagnostics);
  registerWatching(context, diagnostics);
  registerHover(context);
  registerEvaluate(context, diagnostics);
  registerCompare(context);
  registerCodeActions(context, diagnostics, new Changes(context, library));
  registerWorkspaceCommands(context, diagnostics, library);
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
    whenInitialized: [],
  };
  registerFeatures(context);
  // A client may refuse any request of ours, which is no reason to stop.
  process.on("unhandledRejection", (error) => context.notices.logFailure("", error));

  connection.onInitialize((params) => initialize(context, params));
  connection.onInitialized(() => context.whenInitialized.forEach((start) => start()));
  connection.onNotification(DID_GRANT_TRUST, () => service.trust());
  connection.onExecuteCommand(({ command, arguments: args }, token, progress) => {
    const run = context.commands.get(command);
    if (!run) throw new ResponseError(ErrorCodes.InvalidParams, `Unloop has no command "${command}".`);
    return run(args?.[0], token, progress);
  });
  connection.listen();
}

function initialize({ client, commands, service, workspace }: ServerContext, params: InitializeParams): InitializeResult {
  const options = params.initializationOptions as InitializationOptions | null | undefined;
  client.capabilities = params.capabilities;
  client.commands = Array.isArray(options?.commands) ? options.commands : [];
  client.settings = options?.settings;
  if (options?.isTrusted === true) service.trust();
  workspace.folders = params.workspaceFolders?.map(({ uri }) => uri) ?? (params.rootUri ? [params.rootUri] : []);
  return {
    serverInfo: { name: SOURCE },
    capabilities: {
      textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental },
      hoverProvider: true,
      codeActionProvider: takesActionLiterals(params.capabilities)
        ? { codeActionKinds: [CodeActionKind.QuickFix, CodeActionKind.RefactorRewrite, FIX_ALL_KIND] }
        : true,
      executeCommandProvider: { commands: [...commands.keys()], workDoneProgress: true },
      workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
    },
  };
}
