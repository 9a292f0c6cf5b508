import type { FixKind } from "../idioms/catalog";
import { RULES } from "../idioms/rules";
import { Lines, locate, locateProblems, type LocatedFinding } from "./located";
import { Run } from "./run";
import { toSarif } from "./sarif";
import { colorsFor, counted, printProblems } from "./terminal";
import { fixHints, formatFinding } from "./text-report";

export interface CheckOptions {
  readonly all?: boolean;
  readonly format: "text" | "json" | "sarif";
}

export function check(paths: readonly string[], { all = false, format }: CheckOptions): number {
  const run = new Run(paths, "Checking");
  const colors = colorsFor(process.stdout);
  const findings: LocatedFinding[] = [];
  const kinds: { fix: FixKind; isFixable: boolean }[] = [];
  for (const { file, text, findings: found } of run.offers(all)) {
    const lines = new Lines(text);
    for (const finding of found) {
      const located = locate(file, lines, finding);
      findings.push(located);
      kinds.push({ fix: finding.fix, isFixable: finding.rewrite !== undefined });
      if (format !== "text") continue;
      run.progress.clear();
      console.log(formatFinding(finding, located, lines, colors));
    }
  }
  run.progress.clear();

  if (format === "text") {
    printProblems(run.problems);
    const files = new Set(findings.map(({ file }) => file)).size;
    const found = findings.length > 0 ? `${counted(findings.length, "finding")} in ${counted(files, "file")}` : "nothing found";
    console.log(
      [colors.bold(`Checked ${counted(run.checked, "file")}: ${found}.${run.caveat}`), ...fixHints(kinds, all)].join("\n"),
    );
  } else {
    const problems = locateProblems(run.problems);
    const report =
      format === "json"
        ? { findings, problems }
        : toSarif(findings, problems, RULES, { folder: process.cwd(), couldNotRun: run.couldNotRun });
    console.log(JSON.stringify(report, undefined, 2));
  }
  return run.couldNotRun ? 2 : Number(findings.length > 0);
}
