import path from "node:path";
import { pathKey, statOf } from "../analysis/project/paths";
import { causeOf } from "../analysis/project/source-text";
import { createService } from "../service/service";
import type { Offer, Problem, ReportedFinding, Service } from "../service/types";
import { counted, printable, Progress } from "./terminal";

/** Files whose rewrites share one program. Their findings are printed only after that. */
const COMPILED_AT_ONCE = 200;

/** A rewrite that is no clear gain is only for picking in the editor, so no command offers, applies or tries it. */
function asFixWouldTakeIt(finding: ReportedFinding): ReportedFinding {
  if (!finding.isMarginal) return finding;
  return { ...finding, fix: finding.fix === "bug" ? "bug" : "none", rewrite: undefined, assumptions: [] };
}

/** A pass over the files at some paths, in which a file that fails costs only itself. */
export class Run {
  readonly service: Service;
  readonly files: readonly string[];
  readonly progress: Progress;
  /** How many files were analysed so far. */
  checked = 0;
  readonly #named: ReadonlySet<string>;
  readonly #problems = new Map<string, Problem>();
  readonly #isMissingPath: boolean;
  #failed = 0;
  #unparsed = 0;

  /** A trusted run may load the project's own formatter and linter, with their configs and plugins. */
  constructor(paths: readonly string[], verb: string, { isTrusted = false } = {}) {
    const named = (paths.length > 0 ? paths : ["."]).map((name) => path.resolve(name));
    let isFirstFault = true;
    this.service = createService({
      isTrusted,
      runsLinter: true,
      log: (message) => {
        this.progress.clear();
        // One stack trace is enough for a bug report.
        console.error(printable(isFirstFault ? message : message.replace(/\n[^]*/, "")));
        isFirstFault = false;
      },
    });
    const { files, problems } = this.service.listFiles(named);
    this.files = files;
    this.progress = new Progress(verb, files.length);
    this.#named = new Set(named.map((name) => pathKey(name)));
    this.#isMissingPath = named.some((name) => !statOf(name));
    this.#failed = problems.length;
    this.note(problems);
  }

  /** Each once, however many files it touched. */
  get problems(): Problem[] {
    return [...this.#problems.values()];
  }

  /** A path that was named is not there, or every file failed. */
  get couldNotRun(): boolean {
    return this.#isMissingPath || (this.checked === 0 && this.#failed > 0);
  }

  /** A sentence to follow the summary, so that a file with a syntax error does not pass for clean. */
  get caveat(): string {
    return this.#unparsed > 0 ? ` ${counted(this.#unparsed, "file")} could not be fully checked.` : "";
  }

  note(problems: readonly Problem[]): void {
    for (const problem of problems) this.#problems.set(`${problem.file}\0${problem.message}`, problem);
  }

  /** The files that have findings, in order. A rewrite stays only if `fix` would take it. */
  *offers(all: boolean): Generator<Offer> {
    let waiting: Offer[] = [];
    let typed: Offer[] = [];
    for (const [index, file] of this.files.entries()) {
      const findings = this.analyze(file, all);
      if (findings.length > 0) waiting.push({ file, text: this.service.textOf(file), findings });
      if (findings.some(({ rewrite }) => rewrite) && this.service.unitOf(file).isTypeChecked) typed.push(waiting.at(-1)!);
      if (typed.length > 0 && typed.length < COMPILED_AT_ONCE && index < this.files.length - 1) continue;
      const sound = new Set(this.#whichCompile(typed));
      for (const offer of waiting) yield sound.has(offer) ? offer : this.#withoutFailing(offer);
      [waiting, typed] = [[], []];
    }
  }

  #whichCompile(offers: readonly Offer[]): readonly Offer[] {
    try {
      return offers.length > 1 ? this.service.whichCompile(offers) : [];
    } catch {
      // One by one, the fault is put down to its own file.
      return [];
    }
  }

  #withoutFailing(offer: Offer): Offer {
    try {
      return { ...offer, findings: this.service.withoutFailing(offer) };
    } catch (error) {
      return { ...offer, findings: this.#fail(offer.file, error) };
    }
  }

  #fail(file: string, error: unknown): [] {
    this.#failed++;
    this.note([{ file, message: `Unloop failed on this file: ${causeOf(error)}` }]);
    return [];
  }

  analyze(file: string, all: boolean): readonly ReportedFinding[] {
    this.progress.show(this.checked + this.#failed, file);
    try {
      const { findings, problems, skipped, syntaxError } = this.service.analyze(file, { all });
      this.note(problems);
      if (syntaxError) {
        this.note([syntaxError]);
        this.#unparsed++;
      }
      if (skipped && this.#named.has(pathKey(file))) this.note([{ file, message: `skipped: ${skipped}` }]);
      if (problems.some((problem) => problem.file === file)) this.#failed++;
      else if (!skipped) this.checked++;
      return findings.map(asFixWouldTakeIt);
    } catch (error) {
      return this.#fail(file, error);
    }
  }
}
