import path from "node:path";
import { pathKey, realPath } from "../analysis/project/paths";
import { isMinified, MAX_NESTING, mayHaveLoop, mayNestTooDeeply, nestsTooDeeply } from "../analysis/project/screening";
import { FileError } from "../analysis/project/source-text";
import { Workspace } from "../analysis/project/workspace";
import { RULES } from "../idioms/rules";
import { isLibraryCopy } from "../rewrite/delivery/copy-header";
import { deliver } from "../rewrite/delivery/deliver";
import { findIdioms as analyzer } from "../rewrite/find-idioms";
import type { Finding } from "../rewrite/finding";
import { changeVerifier, fixAll, isFixable, withoutOverlaps } from "./fix-all";
import { isIgnoredFolder } from "./gitignore";
import { listFiles } from "./list-files";
import { operatorAt } from "./operator-at";
import { SettingsStore, type FileSettings } from "./settings";
import type { AnalyzeOptions, Change, FileReport, Problem, ReportedFinding, Service } from "./types";

const TOO_DEEP = `nested more than ${MAX_NESTING} levels deep`;

export interface ServiceOptions {
  log(message: string): void;
  /** Stands in for the analyzer, so that tests can provoke what no real rule should do. */
  readonly findIdioms?: typeof analyzer;
}

function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes("call stack");
}

export function createService({ log, findIdioms = analyzer }: ServiceOptions): Service {
  const workspace = new Workspace();
  const store = new SettingsStore(RULES);
  let lastRead: { key: string; text: string } | undefined;

  const settingsOf = (file: string): FileSettings => store.of(file, workspace.packages.around(path.dirname(file)));

  function textOf(file: string): string {
    return workspace.disk.overlayOf(file) === undefined && lastRead?.key === pathKey(file) ? lastRead.text : workspace.textOf(file);
  }

  function reasonToSkip(file: string, text: string): string | undefined {
    if (isLibraryCopy(text)) return "a copy of Unloop's library";
    if (isMinified(file, text)) return "minified";
    return workspace.isOpen(file) && /[\\/]node_modules[\\/]/.test(file) ? "a dependency" : undefined;
  }

  function find(file: string, text: string, settings: FileSettings, options: AnalyzeOptions): ReportedFinding[] {
    if (mayNestTooDeeply(text) && nestsTooDeeply(workspace.unitOf(file, text).file)) throw new FileError(TOO_DEEP);
    if (!mayHaveLoop(text)) return [];
    const findings = findIdioms(workspace.unitOf(file, text), {
      ...options,
      all: options.all || settings.showsCollect,
      isOff: settings.isOff,
      onRuleError: (rule, error) => log(`The rule ${rule} failed on ${file}: ${error instanceof Error ? error.stack : String(error)}`),
    });
    return findings.flatMap((finding) => {
      const severity = settings.severityOf(finding);
      return severity === "off" || (severity === "hint" && !options.all) ? [] : [{ ...finding, severity }];
    });
  }

  function problemOf(file: string, error: unknown): Problem {
    if (isStackOverflow(error)) return { file, message: TOO_DEEP };
    if (error instanceof FileError) return { file, message: error.message };
    throw error;
  }

  function analyze(file: string, options: AnalyzeOptions): FileReport {
    const settings = settingsOf(file);
    if (settings.isExcluded) return { findings: [], problems: settings.problems, skipped: `excluded by Unloop's settings` };
    const faults = workspace.configs.choose(file).faulty.map((config) => ({ file: config.file, message: config.fault ?? "" }));
    const problems = [...settings.problems, ...faults];
    try {
      lastRead = undefined;
      const text = workspace.textOf(file);
      if (workspace.disk.overlayOf(file) === undefined) lastRead = { key: pathKey(file), text };
      const skipped = reasonToSkip(file, text);
      return skipped ? { findings: [], problems, skipped } : { findings: find(file, text, settings, options), problems };
    } catch (error) {
      return { findings: [], problems: [...problems, problemOf(file, error)] };
    }
  }

  /** Imports are resolved from where a file really is, not from a link to it. */
  function planChange(file: string, findings: readonly Finding[], { verify = false } = {}): Change {
    const real = realPath(file);
    const rewrites = withoutOverlaps(findings.filter(isFixable)).map(({ rewrite }) => rewrite);
    const context = { workspace, libraryFolder: settingsOf(real).libraryFolder, isIgnoredFolder };
    const text = textOf(file);
    const change = deliver(workspace.unitOf(real, text), rewrites, context);
    const fault = verify && changeVerifier(workspace, real, text)(change);
    if (fault) throw new Error(fault);
    return change;
  }

  return {
    analyze,
    planChange,
    textOf,
    override: (settings, folder) => store.override(settings, folder),
    open: (document) => workspace.open(document.path, document.text),
    close: (file) => workspace.close(file),
    unitOf: (file) => workspace.unitOf(file),

    changedOnDisk(file) {
      lastRead = undefined;
      workspace.changedOnDisk(file);
    },

    listFiles(paths) {
      const listing = listFiles(paths, (file) => settingsOf(file).isExcluded);
      workspace.expect(listing.files);
      return listing;
    },

    planFixAll(file, { all, wanted, findings: known }) {
      const settings = settingsOf(file);
      const real = realPath(file);
      const nothing = { edits: [], libraryFiles: [], fixed: 0, problems: [] };
      try {
        const text = textOf(file);
        if (settings.isExcluded || reasonToSkip(file, text)) return nothing;
        return fixAll(workspace, real, text, {
          find: (current) => ((current === text && known) || find(real, current, settings, { all })).filter(wanted).filter(isFixable),
          plan: (findings) => planChange(real, findings),
        });
      } catch (error) {
        return { ...nothing, problems: [problemOf(file, error)] };
      }
    },

    operatorAt(file, offset) {
      try {
        return operatorAt(workspace.unitOf(file), offset);
      } catch (error) {
        log(`No operator help in ${file}: ${problemOf(file, error).message}`);
        return undefined;
      }
    },
  };
}
