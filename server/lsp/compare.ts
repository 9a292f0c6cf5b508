import { type CancellationToken, ErrorCodes, LSPErrorCodes, ResponseError } from "vscode-languageserver";
import type { Span } from "../analysis/source-unit";
import type { Comparer } from "../compare/comparer";
import type { Finding } from "../rewrite/finding";
import { COMPARE, COMPARE_COMMAND, type CompareAnswer, type CompareParams, type LoopPlace } from "./compare-protocol";
import type { ServerContext } from "./context";
import type { OpenFile } from "./workspace";

export function registerCompare(context: ServerContext): void {
  context.loopCommands.push(({ uri, version, document }, { header, rewrite }) => {
    const place: LoopPlace = { textDocument: { uri, version }, position: document.positionAt(header.start) };
    return rewrite && { title: "Compare loop and rewrite", command: COMPARE_COMMAND, arguments: [place] };
  });
  let comparer: Promise<Comparer> | undefined;
  context.connection.onRequest(COMPARE, async (params: CompareParams, token: CancellationToken) => {
    comparer ??= import("../service/compare").then(({ createComparer }) => createComparer({ keepSpare: false }));
    return compare(await comparer, context, params, token);
  });
}

async function compare(
  comparer: Comparer,
  context: ServerContext,
  params: CompareParams,
  token: CancellationToken,
): Promise<CompareAnswer | null> {
  const { textDocument, limits } = params;
  const file = context.workspace.file(textDocument.uri);
  if (!file)
    throw new ResponseError(ErrorCodes.InvalidParams, `${textDocument.uri} is not an open TypeScript or JavaScript document.`);
  if ((textDocument.version ?? file.version) !== file.version)
    throw new ResponseError(LSPErrorCodes.ContentModified, "The document has changed.");
  const finding = findingAt(context, file, params, token);
  if (!finding) return null;
  const { fix, assumptions, header, rewrite } = finding;
  // Read now, because the open document moves on while the code runs.
  const position = file.document.positionAt(header.start);
  const controller = new AbortController();
  token.onCancellationRequested(() => controller.abort());
  const comparison = await comparer
    .compare(context.service.unitOf(file.path), finding, { limits, signal: controller.signal })
    .catch((error: unknown) => {
      throw new ResponseError(LSPErrorCodes.RequestFailed, error instanceof Error ? error.message : String(error));
    });
  return { comparison, fix, assumptions, position, preview: rewrite?.preview };
}

/** The loop that starts at the cursor, or else the innermost one on its line that has a rewrite. */
function findingAt(
  { service, workspace }: ServerContext,
  file: OpenFile,
  { position }: LoopPlace,
  token: CancellationToken,
): Finding | undefined {
  const { document } = file;
  const line = {
    start: document.offsetAt({ ...position, character: 0 }),
    end: document.offsetAt({ ...position, character: Number.MAX_SAFE_INTEGER }),
  };
  const touches = (span: Span | undefined): boolean => !!span && span.start <= line.end && line.start < span.end;
  const { findings } = service.analyze(file.path, { all: true, checkCancelled: workspace.cancellation(file, token) });
  return (
    findings.find(({ header }) => header.start === document.offsetAt(position)) ??
    findings.findLast(({ loop, rewrite }) => rewrite && touches(loop)) ??
    findings.findLast(({ loop, rewrite }) => touches(rewrite?.region ?? loop))
  );
}
