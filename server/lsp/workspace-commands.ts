import { setImmediate as nextTurn } from "node:timers/promises";
import { type CancellationToken, TextEdit, type WorkDoneProgressReporter } from "vscode-languageserver";
import { applyEdits } from "../rewrite/delivery/edits";
import type { Problem } from "../service/types";
import type { ServerContext } from "./context";
import type { Diagnostics } from "./diagnostics";
import { isFixedInBulk } from "./findings";
import { fingerprint } from "./fingerprint";
import type { LibraryDelivery } from "./library";
import { messageOf } from "./notices";
import { type PlannedFile, ServerCommand, type WorkspacePlan, type WorkspaceSummary } from "./protocol";
import { isAbandoned, rangeOf } from "./workspace";

type Visit = (path: string, checkCancelled: () => void) => readonly Problem[];

/** Visits every source file, answering other requests in between. A file that fails costs only itself. */
async function visitFiles(
  { notices, service, workspace }: ServerContext,
  token: CancellationToken,
  progress: WorkDoneProgressReporter,
  visit: Visit,
): Promise<{ files: readonly string[]; problems: number }> {
  progress.begin("Unloop", 0, undefined, true);
  try {
    const listed = service.listFiles(workspace.folderPaths);
    const files = [...new Set(listed.files)];
    const problems = [...listed.problems];
    const checkRequest = workspace.cancellation(undefined, token);
    const checkCancelled = (): void => {
      checkRequest();
      // Some clients cancel the progress and not the request.
      if ("token" in progress) workspace.cancellation(undefined, progress.token as CancellationToken)();
    };
    let reported = -1;
    for (const [index, path] of files.entries()) {
      const percentage = Math.floor((100 * index) / files.length);
      if (percentage > reported) progress.report((reported = percentage), `${index} of ${files.length} files`);
      await nextTurn();
      checkCancelled();
      try {
        problems.push(...visit(path, checkCancelled));
      } catch (error) {
        if (isAbandoned(error)) throw error;
        problems.push({ file: path, message: messageOf(error) });
      }
    }
    for (const problem of problems) notices.log(problem);
    return { files, problems: new Set(problems.map(({ file, message }) => file + message)).size };
  } finally {
    progress.done();
  }
}

function planFile(
  { service, workspace }: ServerContext,
  library: LibraryDelivery,
  path: string,
  checkCancelled: () => void,
): [PlannedFile[], Problem[]] {
  const change = service.planFixAll(path, { all: false, wanted: isFixedInBulk, checkCancelled });
  if (change.edits.length === 0) return [[], change.problems];
  const document = workspace.documentAt(path);
  const before = document.getText();
  const after = applyEdits(before, change.edits);
  const start = Math.min(...change.edits.map((edit) => edit.start));
  const end = Math.max(...change.edits.map((edit) => edit.end));
  const edit = TextEdit.replace(rangeOf(document, { start, end }), after.slice(start, after.length - (before.length - end)));
  const planned = {
    uri: document.uri,
    fingerprint: fingerprint(before),
    edit,
    fixed: change.fixed,
    library: library.offer(change),
  };
  return [[planned], change.problems];
}

export function registerWorkspaceCommands(context: ServerContext, diagnostics: Diagnostics, library: LibraryDelivery): void {
  context.commands.set(ServerCommand.findInWorkspace, async (_, token, progress): Promise<WorkspaceSummary> => {
    let findings = 0;
    const { files, problems } = await visitFiles(context, token, progress, (path, checkCancelled) => {
      const report = diagnostics.search(path, checkCancelled);
      findings += report.findings.length;
      return report.syntaxError ? [...report.problems, report.syntaxError] : report.problems;
    });
    const visited = new Set(files);
    diagnostics.forget((path) => !visited.has(path));
    return { files: files.length, findings, problems };
  });

  context.commands.set(ServerCommand.planWorkspaceFix, async (_, token, progress): Promise<WorkspacePlan> => {
    const files: PlannedFile[] = [];
    const { problems } = await visitFiles(context, token, progress, (path, checkCancelled) => {
      const [planned, fileProblems] = planFile(context, library, path, checkCancelled);
      files.push(...planned);
      return fileProblems;
    });
    return { files, problems };
  });
}
