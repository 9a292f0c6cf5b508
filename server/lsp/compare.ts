import { type CancellationToken, LSPErrorCodes, ResponseError } from "vscode-languageserver";
import type { Span } from "../analysis/source-unit";
import type { Comparer } from "../compare/comparer";
import { rewrittenText } from "../compare/rewritten-text";
import type { Finding, Rewrite } from "../rewrite/finding";
import {
  COMPARE,
  COMPARE_COMMAND,
  type CompareAnswer,
  type CompareParams,
  type LoopPlace,
  SIDE_BY_SIDE_COMMAND,
} from "./compare-protocol";
import type { ServerContext } from "./context";
import type { OpenFile } from "./workspace";

export function registerCompare(context: ServerContext): void {
  const offer = (command: string, titleFor: (finding: Pick<Finding, "fix">) => string): void =>
    void context.loopCommands.push(({ uri, version, document }, finding) => {
      const place: LoopPlace = { textDocument: { uri, version }, position: document.positionAt(finding.header.start) };
      return finding.rewrite && { title: titleFor(finding), command, arguments: [place] };
    });
  offer(SIDE_BY_SIDE_COMMAND, ({ fix }) => (fix === "bug" ? "Show me" : "Show side by side"));
  offer(COMPARE_COMMAND, () => "Compare loop and rewrite");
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
  const { textDocument, limits, draws } = params;
  const file = context.workspace.require(textDocument);
  const finding = findingAt(context, file, params, token);
  if (!finding) return null;
  const { fix, family, assumptions, header, rewrite } = finding;
  // Read now, because the open document moves on while the code runs.
  const position = file.document.positionAt(header.start);
  const code = rewrite && codeOf(file, rewrite);
  const controller = new AbortController();
  token.onCancellationRequested(() => controller.abort());
  const comparison = await comparer
    .compare(context.service.unitOf(file.path), finding, {
      limits,
      signal: controller.signal,
      sequel: draws ? "picture" : "breaches",
    })
    .catch((error: unknown) => {
      throw new ResponseError(LSPErrorCodes.RequestFailed, error instanceof Error ? error.message : String(error));
    });
  return { comparison, fix, family, assumptions, position, code, preview: rewrite?.preview };
}

function codeOf({ document }: OpenFile, { region, edits }: Rewrite): CompareAnswer["code"] {
  const from = document.positionAt(region.start);
  const indent = /^\s*/.exec(document.getText({ start: { ...from, character: 0 }, end: from }))![0];
  const textWith = (made: Rewrite["edits"]): string =>
    rewrittenText(document.getText(), region, made).replaceAll(`\n${indent}`, "\n");
  return { loop: textWith([]), rewrite: textWith(edits) };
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
