import { dirname, resolve } from "node:path";
import { type CancellationToken, type CodeAction, TextEdit, type WorkspaceEdit } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { lineEndOf } from "../rewrite/delivery/import-style";
import type { Finding } from "../rewrite/finding";
import type { Change } from "../service/types";
import type { ServerContext } from "./context";
import { findingsAt, isFixedInBulk } from "./findings";
import type { LibraryDelivery } from "./library";
import { messageOf } from "./notices";
import { type Action, ServerCommand } from "./protocol";
import { isAbandoned, type OpenFile, rangeOf } from "./workspace";

const STALE = "The file has changed since that action was offered, so nothing was done.";

/** An untitled document has no folder yet, so a relative import in it is a guess. */
function whereToSave(file: OpenFile, { edits }: Change): string | undefined {
  if (!file.uri.startsWith("untitled:")) return undefined;
  const specifier = edits.map(({ text }) => /(?:\bfrom |\brequire\()["'](\.[^"']*)/.exec(text)?.[1]).find(Boolean);
  const folder = dirname(file.path);
  return (
    specifier &&
    `The new import leads to ${dirname(resolve(folder, specifier))}. Unless you save this document in ${folder}, adjust it.`
  );
}

/** Directly before the loop, not above its line: that line may begin inside a string or a comment. */
function ignoreComment(document: TextDocument, { header, rule }: Finding): Change {
  const text = document.getText();
  const { line } = document.positionAt(header.start);
  const indentation = /^[ \t]*/.exec(text.slice(document.offsetAt({ line, character: 0 }), header.start))![0];
  return {
    edits: [{ start: header.start, end: header.start, text: `// unloop-ignore ${rule}${lineEndOf(text)}${indentation}` }],
    libraryFiles: [],
  };
}

/**
 * Turns actions into edits. Where the client allows, an action is a command: its edit is made only when it is chosen, the
 * library is on disk first, and the client checks the version, which VS Code does not do for an edit inside an action.
 */
export class Changes {
  constructor(
    private readonly context: ServerContext,
    private readonly library: LibraryDelivery,
  ) {
    context.commands.set(ServerCommand.applyAction, (action, token) => this.apply(action as Action, token));
  }

  /** Whether an edit can wait until its action is chosen. */
  get areDeferred(): boolean {
    return this.context.client.capabilities.workspace?.applyEdit === true;
  }

  /** The fields that make a code action carry out `action`. */
  carryOut(
    title: string,
    action: Action,
    file: OpenFile,
    token: CancellationToken,
  ): Pick<CodeAction, "command" | "edit"> | undefined {
    if (this.areDeferred) {
      return { command: { title, command: ServerCommand.applyAction, arguments: [action] } };
    }
    try {
      const change = this.plan(action, file, token);
      const paths = this.library.offer(change);
      const command = paths.length > 0 ? { title, command: ServerCommand.deliverLibrary, arguments: [paths] } : undefined;
      return { edit: this.toWorkspaceEdit(file, change), command };
    } catch (error) {
      if (isAbandoned(error)) throw error;
      this.context.notices.showOnce({ file: file.path, message: messageOf(error) });
      return undefined;
    }
  }

  /** Answers whether anything was changed. */
  private async apply(action: Action, token: CancellationToken): Promise<boolean> {
    const { connection, notices, workspace } = this.context;
    try {
      const file = action?.kind === "fix-all" ? workspace.require(action) : workspace.file(action?.uri);
      if (!file || ("version" in action && action.version !== file.version)) throw new Error(STALE);
      const change = this.plan(action, file, token);
      if (change.edits.length === 0) return false;
      workspace.cancellation(file, token)();
      this.library.deliver(this.library.offer(change));
      const { applied, failureReason } = await connection.workspace.applyEdit({
        label: "Unloop",
        edit: this.toWorkspaceEdit(file, change),
      });
      if (!applied) throw new Error(failureReason ?? "The editor did not take the edit: the file has changed or is read-only.");
      const advice = whereToSave(file, change);
      if (advice) notices.show(advice);
      return true;
    } catch (error) {
      if (!token.isCancellationRequested) notices.show(isAbandoned(error) ? STALE : messageOf(error));
      return false;
    }
  }

  private plan(action: Action, file: OpenFile, token: CancellationToken): Change {
    const { notices, service, workspace } = this.context;
    if (action.kind === "fix-all") {
      const checkCancelled = workspace.cancellation(file, token);
      const change = service.planFixAll(file.path, { all: false, wanted: isFixedInBulk, checkCancelled });
      for (const problem of change.problems) notices.showOnce(problem, problem.message);
      return change;
    }
    const { offset } = action;
    const finding = findingsAt(this.context, file, { start: offset, end: offset }, token).find(
      ({ header }) => header.start === offset,
    );
    const chosen = action.alternative === undefined ? finding : finding?.alternatives?.[action.alternative];
    if (!chosen) throw new Error(STALE);
    return action.kind === "ignore"
      ? ignoreComment(file.document, chosen)
      : service.planChange(file.path, [chosen], { verify: true });
  }

  private toWorkspaceEdit({ uri, version, document }: OpenFile, change: Change): WorkspaceEdit {
    const edits = change.edits.map((edit) => TextEdit.replace(rangeOf(document, edit), edit.text));
    return this.context.client.capabilities.workspace?.workspaceEdit?.documentChanges
      ? { documentChanges: [{ textDocument: { uri, version }, edits }] }
      : { changes: { [uri]: edits } };
  }
}
