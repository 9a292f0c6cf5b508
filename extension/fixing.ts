import { setTimeout as delay } from "node:timers/promises";
import * as vscode from "vscode";
import { ExecuteCommandRequest, type LanguageClient, type Middleware } from "vscode-languageclient/node";
import { type Action, FIX_ALL_KIND, ServerCommand } from "../server/lsp/protocol";

/** Most files are fixed sooner than this, and then a notification would only flash. */
const QUIET_MS = 700;

/** Answers whether anything was changed. If it takes a while, the user is offered a way to cancel. */
export async function fixAll(client: LanguageClient, action: Action): Promise<boolean> {
  const source = new vscode.CancellationTokenSource();
  const params = { command: ServerCommand.applyAction, arguments: [action] };
  const request = client.sendRequest(ExecuteCommandRequest.type, params, source.token) as Promise<boolean>;
  try {
    const options = { title: "Fixing safe loops", location: vscode.ProgressLocation.Notification, cancellable: true };
    return (
      (await Promise.race([request, delay(QUIET_MS)])) ??
      (await vscode.window.withProgress(options, (_, token) => {
        token.onCancellationRequested(() => source.cancel());
        return request;
      }))
    );
  } catch (error) {
    if (source.token.isCancellationRequested) return false;
    throw error;
  } finally {
    source.dispose();
  }
}

function isNamedForSaving(document: vscode.TextDocument): boolean {
  const actions = vscode.workspace
    .getConfiguration("editor", document)
    .get<string[] | Record<string, unknown>>("codeActionsOnSave");
  const when = Array.isArray(actions) ? actions.includes(FIX_ALL_KIND) : actions?.[FIX_ALL_KIND];
  return when === true || when === "explicit" || when === "always";
}

export function fixingMiddleware(client: () => LanguageClient): Middleware {
  const ours = vscode.CodeActionKind.Empty.append(FIX_ALL_KIND);
  return {
    // Of `source.fixAll` and `source.fixAll.unloop` together VS Code asks only for the first, which the server passes over.
    provideCodeActions(document, range, context, token, next) {
      const isMeant = context.only?.contains(ours) && context.only.value !== "" && isNamedForSaving(document);
      return next(document, range, isMeant ? { ...context, only: ours } : context, token);
    },
    executeCommand(command, args, next) {
      const action = command === ServerCommand.applyAction ? (args[0] as Action | undefined) : undefined;
      return action?.kind === "fix-all" ? fixAll(client(), action) : next(command, args);
    },
  };
}
