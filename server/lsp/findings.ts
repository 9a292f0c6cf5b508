import type { CancellationToken } from "vscode-languageserver";
import type { Span } from "../analysis/source-unit";
import type { ReportedFinding } from "../service/types";
import type { ServerContext } from "./context";
import { isAbandoned, type OpenFile } from "./workspace";

/** Hints get neither a squiggle nor a row in the Problems panel. */
export function isMarked(finding: ReportedFinding): boolean {
  return finding.severity !== "hint";
}

export function isFixedInBulk(finding: ReportedFinding): boolean {
  return finding.fix === "safe" && isMarked(finding) && !finding.isMarginal;
}

/** The findings, hints included, whose header touches `span`. */
export function findingsAt(context: ServerContext, file: OpenFile, span: Span, token: CancellationToken): ReportedFinding[] {
  const checkCancelled = context.workspace.cancellation(file, token);
  checkCancelled();
  const { findings } = context.service.analyze(file.path, { all: true, within: span, checkCancelled });
  return findings.filter(({ header }) => header.start <= span.end && span.start <= header.end);
}

/** For answers that the editor asks for by itself, at every move of the cursor: a failure is logged and never pops up. */
export function orNothing<T>(context: ServerContext, uri: string, answer: () => T): T | null {
  try {
    return answer();
  } catch (error) {
    if (!isAbandoned(error)) context.notices.logFailure(uri, error);
    return null;
  }
}
