import { LSPErrorCodes, ResponseError, type CancellationToken } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Evaluator } from "../evaluator/evaluator";
import type { ServerContext } from "./context";
import type { Diagnostics } from "./diagnostics";
import { EVALUATE, type EvaluateAnswer, type EvaluateParams } from "./evaluate-protocol";
import { uriOfPath } from "./paths";
import { rangeOf } from "./workspace";

export function registerEvaluate(context: ServerContext, diagnostics: Diagnostics): void {
  // Loaded on the first request, so that a user who never evaluates has no second process.
  let evaluator: Promise<Evaluator> | undefined;
  context.connection.onRequest<EvaluateAnswer, void>(EVALUATE, async (params: EvaluateParams, token: CancellationToken) => {
    evaluator ??= import("../service/evaluate").then(({ createEvaluator }) =>
      createEvaluator(context.service, { keepSpare: true }),
    );
    return diagnostics.givingWayTo(evaluator.then((loaded) => evaluate(loaded, context, params, token)));
  });
}

async function evaluate(
  evaluator: Evaluator,
  { workspace }: ServerContext,
  params: EvaluateParams,
  token: CancellationToken,
): Promise<EvaluateAnswer> {
  const { textDocument, range, args, trace, sample, limits, onlyAsk } = params;
  const file = workspace.require(textDocument);
  // The open document moves on while the code runs.
  const document = TextDocument.create(file.uri, "", file.version, file.document.getText());
  const place = { start: document.offsetAt(range.start), end: document.offsetAt(range.end) };
  const controller = new AbortController();
  if (token.isCancellationRequested) controller.abort();
  token.onCancellationRequested(() => controller.abort());

  const answer = await evaluator
    .evaluate({ path: file.path, place, args, trace, sample, limits, onlyAsk }, controller.signal)
    .catch((error: unknown) => {
      throw new ResponseError(LSPErrorCodes.RequestFailed, error instanceof Error ? error.message : String(error));
    });
  if (answer.status === "refused" || answer.status === "needs-arguments") return answer;
  const uriOf = (path: string): string => (path === file.path ? file.uri : (workspace.fileAt(path)?.uri ?? uriOfPath(path)));
  const { span, files, frames, ...rest } = answer;
  return {
    ...rest,
    range: rangeOf(document, span),
    files: files.map(uriOf),
    frames: frames.map(({ path, line }) => ({ uri: uriOf(path), line })),
  };
}
