import path from "node:path";
import { loopsOf } from "../analysis/file-index";
import { endsLinesInCr, withLineEnds } from "../analysis/project/line-ends";
import { isTypeScriptFile, originOf } from "../analysis/project/parse";
import { frameworkOf, pathKey, realPath } from "../analysis/project/paths";
import {
  hasMinifiedName,
  isMinified,
  MAX_NESTING,
  mayHaveLoop,
  mayNestTooDeeply,
  nestsTooDeeply,
} from "../analysis/project/screening";
import { FileError } from "../analysis/project/source-text";
import { Workspace } from "../analysis/project/workspace";
import type { SourceUnit } from "../analysis/source-unit";
import { RULES } from "../idioms/rules";
import { isLibraryCopy } from "../rewrite/delivery/copy-header";
import { deliver } from "../rewrite/delivery/deliver";
import type { DeliveryContext } from "../rewrite/delivery/placement";
import { findIdioms as analyzer } from "../rewrite/find-idioms";
import type { Finding, TextEdit } from "../rewrite/finding";
import { fixAll, isFixable, planRound, withoutOverlaps } from "./fix-all";
import { fitted, tentatively, withoutRewrite } from "./fit";
import { ignoredFolders } from "./gitignore";
import { listFiles } from "./list-files";
import { operatorAt } from "./operator-at";
import { SettingsStore, type FileSettings } from "./settings";
import { whyNotFullyRead } from "./syntax-error";
import type { AnalyzeOptions, Change, FileReport, Problem, ReportedFinding, Service } from "./types";
import { changeVerifier, compilingTogether } from "./verify-change";

const TOO_DEEP = `nested more than ${MAX_NESTING} levels deep`;

export interface ServiceOptions {
  log(message: string): void;
  /** Whether the project's own formatter may be run, with its configuration and plugins. */
  readonly isTrusted?: boolean;
  /** Whether the layout rules of its ESLint may be run too. They take seconds to load, which is too long for an editor. */
  readonly runsLinter?: boolean;
  /** Stands in for the analyzer, so that tests can provoke what no real rule should do. */
  readonly findIdioms?: typeof analyzer;
}

function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes("call stack");
}

export function createService({ log, isTrusted = false, runsLinter, findIdioms = analyzer }: ServiceOptions): Service {
  const workspace = new Workspace();
  const store = new SettingsStore(RULES);
  /** So that the edits planned for a file fit the text that was analysed, even if the disk has moved on. */
  let lastRead: { key: string; text: string } | undefined;
  let hasChecked = false;
  /** The file that was last found to need its types. */
  let lastTentative: string | undefined;

  const settingsOf = (file: string): FileSettings => store.of(file, workspace.packages.around(path.dirname(file)));
  const deliveryFor = ({ libraryFolder }: FileSettings): DeliveryContext => ({
    workspace,
    libraryFolder,
    isIgnoredFolder: ignoredFolders(),
    isTrusted,
    runsLinter: isTrusted && runsLinter,
  });

  function textOf(file: string): string {
    if (workspace.disk.overlayOf(file) !== undefined) return workspace.textOf(file);
    if (lastRead?.key !== pathKey(file)) lastRead = { key: pathKey(file), text: workspace.textOf(file) };
    return lastRead.text;
  }

  /** The path is judged first, so that a file which would be skipped anyway is neither read nor refused. */
  function reasonToSkip(file: string, settings: FileSettings): string | undefined {
    if (settings.isExcluded) return "excluded by Unloop's settings";
    if (workspace.isOpen(file) && /[\\/]node_modules[\\/]/.test(file)) return "a dependency";
    if (hasMinifiedName(file) || isMinified(textOf(file))) return "minified";
    return isLibraryCopy(textOf(file)) ? "a copy of Unloop's library" : undefined;
  }

  function find(unit: SourceUnit, settings: FileSettings, options: AnalyzeOptions): ReportedFinding[] {
    const file = path.normalize(unit.file.fileName);
    if (mayNestTooDeeply(unit.file.text) && nestsTooDeeply(unit.file)) throw new FileError(TOO_DEEP);
    if (!mayHaveLoop(unit.file.text)) return [];
    const findings = findIdioms(unit, {
      ...options,
      all: options.all || settings.showsCollect,
      skipsMarginal: !options.all,
      style: settings.style,
      project: deliveryFor(settings),
      isOff: settings.isOff,
      onRuleError: (rule, error) =>
        log(`The rule ${rule} failed on ${file}: ${error instanceof Error ? error.stack : String(error)}`),
    });
    const usesVue2 = (): boolean => workspace.packages.majorVersion("vue", path.dirname(file)) === 2;
    const setting = { unit, endsLinesInCr: endsLinesInCr(originOf(unit.file).source), usesVue2 };
    return findings.flatMap((found) => {
      const finding = fitted(found, setting);
      const severity = settings.severityOf(finding);
      return severity === "off" || (severity === "hint" && !options.all) ? [] : [{ ...finding, severity }];
    });
  }

  /** Work that can be cancelled is an editor's. There the types are read only if needed, and in steps. */
  function examine(file: string, settings: FileSettings, options: AnalyzeOptions): Omit<FileReport, "problems"> {
    const text = textOf(file);
    const look = (unit: SourceUnit): Omit<FileReport, "problems"> => {
      const findings = find(unit, settings, options);
      const cause = whyNotFullyRead(unit);
      return cause ? { findings, syntaxError: { file, message: `not fully checked: ${cause}` } } : { findings };
    };
    const mayNeedTypes = isTypeScriptFile(file) || frameworkOf(file) !== undefined;
    if (options.checkCancelled && mayNeedTypes && workspace.isOpen(file) && !workspace.hasTypesOf(file)) {
      const isInVain = file === lastTentative && !options.isHurried && !options.within;
      const quick = isInVain ? undefined : workspace.quickUnits.attempt(file, text, look);
      if (quick?.isFinal) return quick.result;
      if (quick && options.isHurried) {
        lastTentative = file;
        return { ...quick.result, findings: quick.result.findings.flatMap(tentatively), isTentative: true };
      }
      workspace.loadTypesOf(file, options.checkCancelled);
    }
    return look(workspace.unitOf(file, text));
  }

  function problemOf(file: string, error: unknown): Problem {
    if (isStackOverflow(error)) return { file, message: TOO_DEEP };
    if (error instanceof FileError) return { file, message: error.message };
    throw error;
  }

  function analyze(file: string, options: AnalyzeOptions): FileReport {
    const settings = settingsOf(file);
    const faults = workspace.configs.choose(file).faulty.map((config) => ({ file: config.file, message: config.fault ?? "" }));
    const problems = [...settings.problems, ...faults];
    try {
      lastRead = undefined;
      const skipped = reasonToSkip(file, settings);
      return skipped ? { findings: [], problems, skipped } : { ...examine(file, settings, options), problems };
    } catch (error) {
      return { findings: [], problems: [...problems, problemOf(file, error)] };
    }
  }

  function refuseIfUnsafe(file: string): void {
    const fault = settingsOf(file).unsafeToWrite;
    if (fault)
      throw new FileError(`not changed, as a setting that may protect it cannot be understood: ${fault.file}: ${fault.message}`);
  }

  function planChange(
    file: string,
    findings: readonly Finding[],
    { verify = false, text = textOf(file), isFormatted = true } = {},
  ): Change {
    const real = workspace.homeOf(file);
    const rewrites = withoutOverlaps(findings.filter(isFixable)).map(({ rewrite }) => rewrite);
    refuseIfUnsafe(file);
    const lineEnds = endsLinesInCr(text) ? withLineEnds : (edits: readonly TextEdit[]) => edits;
    const forUnit = rewrites.map((rewrite) => ({ ...rewrite, edits: lineEnds(rewrite.edits, "\n") }));
    const unit = workspace.unitOf(real, text);
    // For its parent links: the findings may come from another tree of the same text.
    loopsOf(unit.file);
    const delivered = deliver(unit, forUnit, deliveryFor(settingsOf(real)), { isFormatted });
    const change = { ...delivered, edits: lineEnds(delivered.edits, "\r") };
    const fault = verify && changeVerifier(workspace, real, text)(change);
    if (fault) throw new Error(fault);
    return change;
  }

  return {
    analyze,
    planChange,
    textOf,
    trust: () => void (isTrusted = true),
    open: (document) => workspace.open(document.path, document.text),
    unitOf: (file) => workspace.unitOf(file),

    override(settings, folder) {
      if (folder !== undefined) store.override(settings, realPath(folder));
      return store.override(settings, folder);
    },

    prepare(file, checkCancelled) {
      if (!workspace.unitOf(file).isTypeScript) return;
      workspace.loadTypesOf(file, checkCancelled);
      // The first type check in a process is several times as slow as the later ones.
      if (!hasChecked) workspace.errorsIn(file, { checkCancelled });
      hasChecked = true;
    },

    close(file) {
      lastRead = undefined;
      workspace.close(file);
    },

    changedOnDisk(file) {
      lastRead = undefined;
      return workspace.changedOnDisk(file);
    },

    listFiles(paths) {
      const listing = listFiles(paths, (file) => settingsOf(file).isExcluded || workspace.configs.isOutput(file));
      workspace.expect(listing.files);
      return listing;
    },

    withoutFailing({ file, text, findings }) {
      const fixable = findings.filter(isFixable);
      if (fixable.length === 0) return findings;
      const fault = settingsOf(file).unsafeToWrite;
      if (fault)
        return findings.map((each) => (each.rewrite ? withoutRewrite(each, `${fault.file} cannot be understood`) : each));
      if (!workspace.unitOf(file, text).isTypeChecked) return findings;
      const real = workspace.homeOf(file);
      const { refused } = planRound(workspace, real, text, {
        find: () => fixable,
        plan: (some) => planChange(real, some, { text, isFormatted: false }),
      });
      return findings.map((finding) => {
        const reason = refused.find((each) => each.finding === finding)?.reason;
        return reason ? withoutRewrite(finding, reason.replace(/\.$/, "")) : finding;
      });
    },

    whichCompile(offers) {
      const trials = offers.flatMap((offer) => {
        const [file, { text }] = [workspace.homeOf(offer.file), offer];
        try {
          return { offer, file, text, change: planChange(file, offer.findings, { text, isFormatted: false }) };
        } catch {
          // `withoutFailing` meets the same cause, and tells of it.
          return [];
        }
      });
      return compilingTogether(workspace, trials).map(({ offer }) => offer);
    },

    planFixAll(file, { all, wanted, findings: known, checkCancelled }) {
      const settings = settingsOf(file);
      const real = workspace.homeOf(file);
      const nothing = { edits: [], libraryFiles: [], fixed: 0, problems: [] };
      try {
        if (reasonToSkip(file, settings)) return nothing;
        const text = textOf(file);
        refuseIfUnsafe(file);
        return fixAll(workspace, real, text, {
          find: (current) =>
            ((current === text && known) || find(workspace.unitOf(real, current), settings, { all, checkCancelled }))
              .filter((finding) => !finding.isMarginal && wanted(finding))
              .filter(isFixable),
          plan: (findings) => planChange(real, findings),
          checkCancelled,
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
