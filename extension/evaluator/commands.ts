import * as vscode from "vscode";
import { EVALUATE, type EvaluateAnswer, type EvaluateParams, type RunAnswer } from "../../server/lsp/evaluate-protocol";
import { registerCommand, type Host } from "../host";
import { ask, rememberAnswers, rememberedAnswers, withSample, type Answers } from "./answers";
import { CHANGE_ARGUMENTS, COPY_RESULT, fullText, OPEN_RESULT } from "./hover";
import { lineNow, Results, type Result } from "./results";
import { RoundsPanel } from "./rounds-panel";
import { plain, readLimits, requireTrust, withSlowProgress } from "./running";
import { TracePanel } from "./trace-panel";

interface Wish {
  readonly trace?: EvaluateParams["trace"];
  readonly sample?: boolean;
  /** In place of those that are remembered. */
  readonly answers?: Answers;
  /** Ask for the arguments again, although there are answers. */
  readonly askAgain?: boolean;
}

export function registerEvaluator(host: Host): void {
  const results = new Results();
  const panel = new TracePanel(host.context.extensionUri);
  const rounds = new RoundsPanel(host.context.extensionUri, (result, edited) => {
    const remembered = rememberedAnswers(host.context.workspaceState, result.document.uri);
    const answers = withSample(remembered, result.answer.inputs ?? [], edited);
    void run(result.document, selectionNow(result), { trace: true, sample: true, answers });
  });
  let current: vscode.CancellationTokenSource | undefined;
  host.context.subscriptions.push(
    results,
    panel,
    rounds,
    results.onDidRemove((result) => rounds.markStale(result)),
    results.onDidRemove((result) => panel.markStale(result)),
    { dispose: () => current?.cancel() },
  );

  /** One at a time. Resolves with the answer, for whoever runs the command from code. */
  async function run(document: vscode.TextDocument, selection: vscode.Range, wish: Wish): Promise<RunAnswer | undefined> {
    if (!requireTrust()) return undefined;
    current?.cancel();
    const cancellation = (current = new vscode.CancellationTokenSource());
    const { version } = document;
    const edits = vscode.workspace.onDidChangeTextDocument(() => document.version !== version && cancellation.cancel());
    void vscode.commands.executeCommand("setContext", "unloop.isEvaluating", true);
    try {
      const answer = await evaluate(host, document, selection, wish, cancellation);
      if (!answer || document.version !== version || document.isClosed || current !== cancellation) return undefined;
      const result = results.add(document, selection, answer);
      if (answer.trace) panel.show(result);
      if (answer.table) rounds.show(result);
      return answer;
    } catch (error) {
      if (!cancellation.token.isCancellationRequested)
        void vscode.window.showErrorMessage(plain(`Unloop could not evaluate this: ${(error as Error).message}`));
      return undefined;
    } finally {
      edits.dispose();
      if (current === cancellation) void vscode.commands.executeCommand("setContext", "unloop.isEvaluating", false);
    }
  }

  const atCursor = (wish: Wish) => (): Promise<RunAnswer | undefined> | undefined => {
    const editor = vscode.window.activeTextEditor;
    if (editor) return run(editor.document, editor.selection, wish);
    void vscode.window.showInformationMessage("Put the cursor in a TypeScript or JavaScript file first.");
    return undefined;
  };
  const onResult =
    (act: (result: Result) => unknown) =>
    (id: unknown): unknown => {
      const result = results.find(id);
      return result && act(result);
    };

  registerCommand(host, "unloop.evaluate", atCursor({}));
  registerCommand(host, "unloop.evaluateWithArguments", atCursor({ askAgain: true }));
  registerCommand(host, "unloop.trace", atCursor({ trace: true, sample: true }));
  registerCommand(host, "unloop.tracePipeline", atCursor({ trace: "pipeline" }));
  registerCommand(host, "unloop.cancelEvaluation", () => current?.cancel());
  registerCommand(host, "unloop.clearResults", () => results.clear());
  registerCommand(
    host,
    COPY_RESULT,
    onResult(async ({ answer }) => {
      await vscode.env.clipboard.writeText(fullText(answer));
      vscode.window.setStatusBarMessage("Unloop: copied the result.", 3000);
    }),
  );
  registerCommand(
    host,
    OPEN_RESULT,
    onResult(async ({ answer }) => {
      const document = await vscode.workspace.openTextDocument({
        content: `${answer.output}${fullText(answer)}\n`,
        language: "plaintext",
      });
      await vscode.window.showTextDocument(document, vscode.ViewColumn.Beside);
    }),
  );
  registerCommand(
    host,
    CHANGE_ARGUMENTS,
    onResult((result) => {
      const { trace, table, inputs } = result.answer;
      const wish = { askAgain: true, trace: table ? true : trace && ("pipeline" as const), sample: inputs !== undefined };
      return run(result.document, selectionNow(result), wish);
    }),
  );
}

function selectionNow(result: Result): vscode.Range {
  const moved = (position: vscode.Position): vscode.Position => position.with(lineNow(result, position.line));
  return new vscode.Range(moved(result.selection.start), moved(result.selection.end));
}

/** Asks the server, and the user in between, until there is an answer or a reason why not. */
async function evaluate(
  { client, context: { workspaceState } }: Host,
  { uri, version }: vscode.TextDocument,
  selection: vscode.Range,
  { trace, sample, answers: given, askAgain = false }: Wish,
  cancellation: vscode.CancellationTokenSource,
): Promise<RunAnswer | undefined> {
  const request = (args: Answers, onlyAsk: boolean): Promise<EvaluateAnswer> => {
    const textDocument = { uri: client.code2ProtocolConverter.asUri(uri), version };
    const params: EvaluateParams = {
      textDocument,
      range: client.code2ProtocolConverter.asRange(selection),
      args,
      trace,
      sample,
      onlyAsk,
      limits: readLimits(uri),
    };
    return withSlowProgress("Unloop is evaluating…", (token) => client.sendRequest(EVALUATE, params, token), cancellation);
  };
  const remembered = rememberedAnswers(workspaceState, uri);
  let answers: Answers | undefined = given ?? remembered;
  let answer = await request(answers, askAgain);
  while (answer.status === "needs-arguments") {
    answers = cancellation.token.isCancellationRequested ? undefined : await ask(answer.questions, answers, cancellation.token);
    if (!answers) return undefined;
    answer = await request(answers, false);
  }
  if (answer.status === "refused") {
    void vscode.window.showWarningMessage(plain(answer.message));
    return undefined;
  }
  if (answers !== remembered) void rememberAnswers(workspaceState, uri, answers);
  return answer;
}
