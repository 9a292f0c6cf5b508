import type { SourceUnit, Span } from "../analysis/source-unit";
import type { Finding, TextEdit } from "../rewrite/finding";
import type { RewriteStyle } from "../rewrite/style";

export type Severity = "off" | "hint" | "information" | "warning" | "error";

/** What `"unloop"` in package.json holds. The editor's `unloop.*` settings override it key by key. */
export interface Settings {
  /** By family, by rule id, or `bug`. */
  readonly severity?: Readonly<Record<string, Severity>>;
  /** Globs, relative to the package. */
  readonly exclude?: readonly string[];
  /** Where the library's copy goes, relative to the package. */
  readonly libraryFolder?: string;
  readonly style?: RewriteStyle;
}

export interface Problem {
  readonly file: string;
  readonly message: string;
}

export interface ReportedFinding extends Finding {
  /** `hint` means light bulb and hover only, with no squiggle. */
  readonly severity: Exclude<Severity, "off">;
}

export interface FileReport {
  readonly findings: readonly ReportedFinding[];
  /** With the file itself, or with a tsconfig or package.json that it depends on. Those recur for each file. */
  readonly problems: readonly Problem[];
  /** The file could be read only in part. Not among `problems`, as code that is being typed is like that most of the time. */
  readonly syntaxError?: Problem;
  /** The findings await types that are not read yet. They offer no rewrite, and some may go or come. */
  readonly isTentative?: boolean;
  /** Why the file was passed over on purpose: it is excluded, minified or a copy of the library. */
  readonly skipped?: string;
}

/** Everything that applying some rewrites to one file takes. */
export interface Change {
  /** Against the file's current text, the import included. */
  readonly edits: readonly TextEdit[];
  /** Copies of the library to create or update. They must reach the disk no later than the edits. */
  readonly libraryFiles: readonly { readonly path: string; readonly text: string }[];
}

export interface FixAllOptions {
  readonly all: boolean;
  wanted(finding: ReportedFinding): boolean;
  /** What `analyze` has just found in the whole file, to save finding it again. */
  readonly findings?: readonly ReportedFinding[];
  readonly checkCancelled?: () => void;
}

export interface FixAll extends Change {
  readonly fixed: number;
  /** The rewrites that were left out, and why. */
  readonly problems: Problem[];
}

export interface OperatorHelp {
  readonly span: Span;
  readonly name: string;
  readonly summary: string;
  readonly example: string;
}

export interface OpenDocument {
  /** Absolute. An untitled document gets a made-up name, with its language's extension, in a workspace folder. */
  readonly path: string;
  readonly text: string;
  readonly isUntitled?: boolean;
}

export interface AnalyzeOptions {
  readonly all: boolean;
  readonly within?: Span;
  /** A tentative report will do, if a full one would first have to read all that the file imports. */
  readonly isHurried?: boolean;
  readonly checkCancelled?: () => void;
}

/** The one door for both front ends. Paths are absolute; answers are plain data. */
/** The findings in one text of a file. */
export interface Offer {
  readonly file: string;
  readonly text: string;
  readonly findings: readonly ReportedFinding[];
}

export interface Service {
  /** Settings that override package.json for the files below `folder`, or for all files. */
  override(settings: unknown, folder?: string): readonly Problem[];
  /** From now on the project's own formatter may be run, with its configuration and plugins. */
  trust(): void;
  /** Unsaved text takes the place of the file on disk, also for the files that import it. */
  open(document: OpenDocument): void;
  close(path: string): void;
  /** A source file, tsconfig or package.json was created, changed or deleted on disk. Answers whether other files' findings may change. */
  changedOnDisk(path: string): boolean;
  /** The source files at or below `paths`, less what is ignored or excluded. */
  listFiles(paths: readonly string[]): { files: string[]; problems: Problem[] };
  analyze(path: string, options: AnalyzeOptions): FileReport;
  /** Does beforehand the slow part of applying a rewrite to an open file. If it is cancelled, the next call goes on from there. */
  prepare(path: string, checkCancelled: () => void): void;
  /** The text that `analyze` saw. */
  textOf(path: string): string;
  /** The file's current text, parsed, with its project's options. Throws an error that names the cause if it cannot be read. */
  unitOf(path: string): SourceUnit;
  /**
   * Combines findings from the current text, leaving out those that overlap an earlier one. Throws an error that names the
   * cause if the library cannot be delivered or, with `verify`, which is slow, if the change would add a syntax or type error.
   */
  planChange(path: string, findings: readonly Finding[], options?: { verify?: boolean }): Change;
  /** The findings, less each rewrite that `planFixAll` would leave out because it does not compile. */
  withoutFailing(offer: Offer): readonly ReportedFinding[];
  /** Offers that `withoutFailing` would leave as they are. It may miss some, and is far quicker than asking of each. */
  whichCompile(offers: readonly Offer[]): Offer[];
  /** Plans every finding that `wanted` accepts until none is left, less any that is marginal or would add a syntax or type error. */
  planFixAll(path: string, options: FixAllOptions): FixAll;
  /** The library operator named at `offset`, if the name really comes from the library. */
  operatorAt(path: string, offset: number): OperatorHelp | undefined;
}
