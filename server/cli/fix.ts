import os from "node:os";
import { setImmediate } from "node:timers/promises";
import { causeOf, readSource, readTextIfAny } from "../analysis/project/source-text";
import { applyEdits } from "../rewrite/delivery/edits";
import type { FixKind } from "../idioms/catalog";
import type { Finding } from "../rewrite/finding";
import type { Change } from "../service/types";
import { saveChange } from "../service/write";
import { Lines } from "./located";
import { formatPatch } from "./patch";
import { Run } from "./run";
import { colorsFor, counted, printable, printProblems, shownPath } from "./terminal";
import { fixHints } from "./text-report";

export interface FixOptions {
  readonly all?: boolean;
  readonly review?: boolean;
  readonly bugs?: boolean;
  readonly diff?: boolean;
}

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Turns the first signal into a request to stop between files. A second one ends the process at once. */
function listenForStop(): () => Promise<NodeJS.Signals | undefined> {
  let received: NodeJS.Signals | undefined;
  for (const signal of STOP_SIGNALS) process.once(signal, () => (received = signal));
  return async () => {
    await setImmediate();
    return received;
  };
}

function printPatch(file: string, change: Change): void {
  const { text, hasByteOrderMark } = readSource(file);
  const mark = hasByteOrderMark ? "\ufeff" : "";
  process.stdout.write(formatPatch(file, mark + text, mark + applyEdits(text, change.edits), colorsFor(process.stdout)));
}

export async function fix(paths: readonly string[], { all = false, review, bugs, diff }: FixOptions): Promise<number> {
  const run = new Run(paths, "Fixing", { isTrusted: true });
  const { service } = run;
  const wanted = ({ fix: kind }: Finding): boolean =>
    kind === "safe" || (kind === "review" && !!review) || (kind === "bug" && !!bugs);
  // With --diff, standard output is the patch and nothing else.
  const say = diff ? console.error : console.log;
  const stopRequested = listenForStop();
  const copies = new Map<string, string>();
  const unwanted: { fix: FixKind; isFixable: boolean }[] = [];
  const total = { loops: 0, files: 0, isIncomplete: false };

  function fixFile(file: string): void {
    const found = run.analyze(file, all);
    const findings = found.filter(({ rewrite }) => rewrite);
    for (const { header, obstacle } of found.filter((finding) => wanted(finding) && !finding.rewrite)) {
      const { line } = new Lines(service.textOf(file)).positionOf(header.start);
      run.note([{ file, message: `the bug at line ${line} has to be mended by hand: ${obstacle}` }]);
      total.isIncomplete = true;
    }
    unwanted.push(...findings.filter((finding) => !wanted(finding)).map((finding) => ({ fix: finding.fix, isFixable: true })));
    if (!findings.some(wanted)) return;
    const text = service.textOf(file);
    const change = service.planFixAll(file, { all, wanted, findings });
    run.note(change.problems);
    total.isIncomplete ||= change.problems.length > 0;
    if (change.fixed === 0) return;

    run.progress.clear();
    if (diff) {
      printPatch(file, change);
      // Later files must find the copies, as they would in a real run.
      for (const copy of change.libraryFiles) service.open(copy);
    } else {
      saveChange(file, text, change);
      for (const written of [...change.libraryFiles.map((copy) => copy.path), file]) service.changedOnDisk(written);
      say(`${printable(shownPath(file))}: ${counted(change.fixed, "loop")}`);
    }
    for (const copy of change.libraryFiles) copies.set(copy.path, copy.text);
    total.loops += change.fixed;
    total.files++;
  }

  let signal: NodeJS.Signals | undefined;
  for (const file of run.files) {
    if ((signal = await stopRequested())) break;
    try {
      fixFile(file);
    } catch (error) {
      run.note([{ file, message: `not fixed: ${causeOf(error)}` }]);
      total.isIncomplete = true;
    }
  }
  run.progress.clear();

  for (const [file, text] of copies) {
    if (diff) process.stdout.write(formatPatch(file, readTextIfAny(file), text, colorsFor(process.stdout)));
    else say(`${printable(shownPath(file))}: copied from Unloop, to commit with the rest`);
  }
  printProblems(run.problems);
  const done = `${diff ? "Would rewrite" : "Rewrote"} ${counted(total.loops, "loop")} in ${counted(total.files, "file")}`;
  say(
    `${signal ? "Interrupted. " : ""}${total.loops > 0 ? done : "Rewrote nothing"}, of ${counted(run.checked, "file")} checked.${run.caveat}`,
  );
  if (unwanted.length > 0) say(["Also available:", ...fixHints(unwanted, all)].join("\n"));
  if (signal) return 128 + os.constants.signals[signal];
  return run.couldNotRun ? 2 : Number(total.isIncomplete);
}
