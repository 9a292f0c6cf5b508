import { type Diagnostic, type DiagnosticRelatedInformation, DiagnosticSeverity } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { FileError } from "../analysis/project/source-text";
import type { FileReport, ReportedFinding } from "../service/types";
import type { ServerContext } from "./context";
import { isFixedInBulk, isMarked } from "./findings";
import { isWithin, uriOfPath } from "./paths";
import { SOURCE } from "./protocol";
import { isAbandoned, type OpenFile, rangeOf } from "./workspace";

const TYPING_PAUSE_MS = 150;
/** An edit can change the types that other documents see, but those can wait for a longer pause. */
const LONG_PAUSE_MS = 1000;

/** Enough for the messages that interrupted the idle work to be taken up. */
const BREATH_MS = 20;

const SEVERITIES: Record<ReportedFinding["severity"], DiagnosticSeverity> = {
  hint: DiagnosticSeverity.Hint,
  information: DiagnosticSeverity.Information,
  warning: DiagnosticSeverity.Warning,
  error: DiagnosticSeverity.Error,
};

function relatedTo({ workspace }: ServerContext, own: TextDocument, finding: ReportedFinding): DiagnosticRelatedInformation[] {
  return (finding.related ?? []).flatMap(({ file, span, message }) => {
    try {
      const document = file === undefined ? own : workspace.documentAt(file);
      return [{ location: { uri: document.uri, range: rangeOf(document, span) }, message }];
    } catch (error) {
      if (error instanceof FileError) return [];
      throw error;
    }
  });
}

export function toDiagnostic(context: ServerContext, document: TextDocument, finding: ReportedFinding): Diagnostic {
  const { header, severity, rule, message } = finding;
  const diagnostic = { range: rangeOf(document, header), severity: SEVERITIES[severity], source: SOURCE, code: rule, message };
  const showsRelated =
    finding.related?.length && context.client.capabilities.textDocument?.publishDiagnostics?.relatedInformation;
  return showsRelated ? { ...diagnostic, relatedInformation: relatedTo(context, document, finding) } : diagnostic;
}

/** Keeps the diagnostics of open documents current, and of the closed files in which a workspace search found something. */
export class Diagnostics {
  /** Paths, with the time at which each is due. */
  private readonly queue = new Map<string, number>();
  private readonly searched = new Set<string>();
  private readonly safeLoops = new Map<string, number>();
  /** Open files whose types are to be read once nothing else is due. True of those whose marks await that. */
  private readonly unprepared = new Map<string, boolean>();
  private timer: NodeJS.Timeout | undefined;
  private holds = 0;
  private errands = 0;

  constructor(private readonly context: ServerContext) {
    const { workspace } = context;
    workspace.onDidEdit((file) => {
      const isNew = !this.safeLoops.has(file.uri);
      if (!isNew) for (const other of workspace.openFiles()) this.schedule(other.path, LONG_PAUSE_MS);
      this.schedule(file.path, isNew ? 0 : TYPING_PAUSE_MS);
    });
    workspace.onDidClose((file) => {
      this.safeLoops.delete(file.uri);
      this.unprepared.delete(file.path);
      this.send(file.uri, []);
      if (this.searched.has(file.path)) this.schedule(file.path, 0);
      this.refreshOpen();
    });
  }

  /** How many loops "fix all" would have taken on at the last look. */
  safeLoopsIn(file: OpenFile): number {
    return this.safeLoops.get(file.uri) ?? 0;
  }

  refreshOpen(): void {
    for (const { path } of this.context.workspace.openFiles()) if (!this.queue.has(path)) this.schedule(path, TYPING_PAUSE_MS);
  }

  /** Looks again at the searched files at or below `path`, or at all of them. */
  refreshSearched(path?: string): void {
    for (const file of this.searched) if (path === undefined || isWithin(file, path)) this.schedule(file, LONG_PAUSE_MS / 2);
  }

  /** Publishes nothing until `work` is done, then looks at everything again. */
  async after(work: Promise<void>): Promise<void> {
    this.holds++;
    try {
      await work;
    } finally {
      this.holds--;
      this.refreshOpen();
      this.refreshSearched();
      this.wake();
    }
  }

  /** Reads no types for a moment, because that would hold up `work`, which the user waits for, at each of its steps. */
  async givingWayTo<Result>(work: Promise<Result>): Promise<Result> {
    this.errands++;
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([Promise.allSettled([work]), new Promise((resolve) => (timer = setTimeout(resolve, LONG_PAUSE_MS)))]);
    clearTimeout(timer);
    this.errands--;
    this.wake();
    return work;
  }

  /** Publishes one file's part of a workspace search. */
  search(path: string, checkCancelled: () => void): FileReport {
    const report = this.publish(path, checkCancelled);
    if (report.findings.length > 0) this.searched.add(path);
    return report;
  }

  /** Withdraws what a search found in the files that `isGone` accepts. */
  forget(isGone: (path: string) => boolean): void {
    for (const path of [...this.searched].filter(isGone)) {
      this.searched.delete(path);
      if (!this.context.workspace.fileAt(path)) this.send(uriOfPath(path), []);
    }
  }

  private schedule(path: string, delay: number): void {
    this.queue.set(path, Date.now() + delay);
    this.wake();
  }

  private wake(): void {
    clearTimeout(this.timer);
    // Choosing waits for the next turn, so that scheduling a thousand files costs one pass over the queue.
    this.timer = setTimeout(() => this.runNext(), 0);
  }

  /** One file a turn, so that requests are answered in between. */
  private runNext(): void {
    if (this.holds > 0) return;
    if (this.queue.size === 0) {
      if (this.unprepared.size > 0) this.timer = setTimeout(() => this.prepareNext(), BREATH_MS);
      return;
    }
    const [path, due] = [...this.queue].reduce((first, entry) => (entry[1] < first[1] ? entry : first));
    if (due > Date.now()) {
      this.timer = setTimeout(() => this.runNext(), due - Date.now());
      return;
    }
    this.queue.delete(path);
    this.refresh(path);
    this.wake();
  }

  private prepareNext(): void {
    const { service, workspace } = this.context;
    const [path, isAwaited] = [...this.unprepared].findLast(([, awaited]) => awaited) ?? [...this.unprepared].at(-1) ?? [];
    if (path === undefined || this.errands > 0) return;
    try {
      // Marks first: what else there is to prepare can wait for another turn.
      if (isAwaited) this.publish(path, workspace.giveWay);
      else service.prepare(path, workspace.giveWay);
      if (!isAwaited) this.unprepared.clear();
    } catch (error) {
      if (!isAbandoned(error)) this.fail(path, error);
    }
    this.wake();
  }

  private fail(path: string, error: unknown): void {
    const file = this.context.workspace.fileAt(path);
    this.unprepared.delete(path);
    this.context.notices.logFailure(path, error);
    this.send(file?.uri ?? uriOfPath(path), [], file?.version);
  }

  private refresh(path: string): void {
    const { notices, workspace } = this.context;
    const file = workspace.fileAt(path);
    if (!file && !this.searched.has(path)) return;
    try {
      const { problems, skipped } = this.publish(path, workspace.cancellation(file), { isHurried: true });
      for (const problem of problems) {
        // A dependency's tsconfig is often broken as published, and is not the user's to mend.
        if (file && !skipped) notices.showOnce(problem);
        else notices.log(problem);
      }
    } catch (error) {
      // The edit that made the work stale has a turn of its own coming.
      if (!isAbandoned(error)) this.fail(path, error);
    }
  }

  private publish(path: string, checkCancelled: () => void, { isHurried = false } = {}): FileReport {
    const { service, workspace } = this.context;
    checkCancelled();
    const report = service.analyze(path, { all: false, isHurried, checkCancelled });
    checkCancelled();
    const findings = report.findings.filter(isMarked);
    const file = workspace.fileAt(path);
    // An empty list would say that there is nothing to find.
    const isTooEarly = report.isTentative && findings.length === 0 && !this.safeLoops.has(file?.uri ?? "");
    if (file) this.safeLoops.set(file.uri, findings.filter(isFixedInBulk).length);
    this.unprepared.delete(path);
    if (file && (report.isTentative || findings.some(({ rewrite }) => rewrite)))
      this.unprepared.set(path, report.isTentative === true);
    if (!isTooEarly && (file || findings.length > 0 || this.searched.has(path))) {
      const document = findings.length > 0 && workspace.documentAt(path);
      const diagnostics = document ? findings.map((finding) => toDiagnostic(this.context, document, finding)) : [];
      this.send(file?.uri ?? uriOfPath(path), diagnostics, file?.version);
    }
    return { ...report, findings };
  }

  private send(uri: string, diagnostics: Diagnostic[], version?: number): void {
    void this.context.connection.sendDiagnostics({ uri, version, diagnostics });
  }
}
