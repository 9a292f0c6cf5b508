import path from "node:path";
import { holdsCode } from "../analysis/project/paths";
import { causeOf, readTextIfAny } from "../analysis/project/source-text";
import { createService } from "../service/service";
import type { Change, ReportedFinding, Service } from "../service/types";

/** ESLint tells of no change on disk. After a pause, as in an editor, what was learnt of other files may be out of date. */
const TRUSTED_FOR_MS = 10_000;

export interface Lint {
  readonly finding: ReportedFinding;
  /** What applying the rewrite takes, or why it cannot be applied. */
  readonly change?: Change | string;
}

let current: { readonly service: Service; lastUsed: number } | undefined;
const warned = new Set<string>();

function warnOnce(message: string): void {
  if (!warned.has(message)) process.emitWarning(message, "UnloopWarning");
  warned.add(message);
}

function changeFor(service: Service, file: string, finding: ReportedFinding): Lint["change"] {
  try {
    return finding.rewrite && service.planChange(file, [finding], { verify: true });
  } catch (error) {
    return causeOf(error);
  }
}

/** The findings in ESLint's text of a file, for the rules that are on. */
export function lint(name: string, text: string, rules: ReadonlySet<string>, withCollect: boolean): Lint[] {
  // Text from standard input has no name.
  const file = path.resolve(name === "<text>" || name === "<input>" ? "input.js" : name);
  if (!holdsCode(file)) return [];
  if (!current || Date.now() - current.lastUsed > TRUSTED_FOR_MS)
    current = { service: createService({ log: warnOnce }), lastUsed: 0 };
  const { service } = current;
  const isSaved = readTextIfAny(file) === text;
  if (!isSaved) service.open({ path: file, text });
  try {
    const { findings, problems } = service.analyze(file, { all: withCollect });
    for (const problem of problems) warnOnce(`${problem.file}: ${problem.message}`);
    const isShown = ({ rule, family, fix, severity, isMarginal }: ReportedFinding): boolean =>
      rules.has(rule) && fix !== "none" && !isMarginal && (severity !== "hint" || family === "collect");
    return findings.filter(isShown).map((finding) => ({ finding, change: changeFor(service, file, finding) }));
  } finally {
    if (!isSaved) service.close(file);
    current.lastUsed = Date.now();
  }
}
