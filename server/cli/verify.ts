import { breachesOf, caveats, consequence, detailOf, detailOfBreach, headline, sections } from "../compare/describe";
import type { Comparison } from "../compare/types";
import { completeLimits } from "../evaluator/process/limits";
import { createComparer } from "../service/compare";
import { Lines, locate, locateProblems, type LocatedFinding } from "./located";
import { Run } from "./run";
import { colorsFor, counted, printable, printProblems, type Colors } from "./terminal";

export interface VerifyOptions {
  readonly all?: boolean;
  readonly format: "text" | "json";
  readonly timeout?: string;
}

interface Verified {
  readonly finding: LocatedFinding;
  readonly comparison: Comparison;
}

/** Resolves with the exit code. */
export async function verify(paths: readonly string[], { all = false, format, timeout }: VerifyOptions): Promise<number> {
  if (timeout !== undefined && !/^\d+$/.test(timeout))
    throw new Error(`--timeout takes a whole number above 0, not "${timeout}".`);
  const limits = completeLimits({ timeoutMs: timeout === undefined ? undefined : Number(timeout) });
  const run = new Run(paths, "Comparing");
  const colors = colorsFor(process.stdout);
  const comparer = createComparer({ keepSpare: true });
  const results: Verified[] = [];
  try {
    for (const file of run.files) {
      const found = run.analyze(file, all);
      const lines = found.length > 0 ? new Lines(run.service.textOf(file)) : undefined;
      for (const finding of found) {
        // A copy, because a slice of the file's text would keep all of it alive.
        const comparison = structuredClone(await comparer.compare(run.service.unitOf(file), finding, { limits }));
        const verified = { finding: locate(file, lines!, finding), comparison };
        results.push(verified);
        run.progress.clear();
        if (format === "text" && finding.fix !== "none") console.log(formatResult(verified, colors));
      }
    }
  } finally {
    comparer.dispose();
    run.progress.clear();
  }

  if (format === "text") {
    printProblems(run.problems);
    console.log(
      summary(
        results.filter(({ finding }) => finding.fix !== "none"),
        run.checked,
        colors,
      ),
    );
  } else console.log(JSON.stringify({ findings: results.map(asJson), problems: locateProblems(run.problems) }, undefined, 2));
  return run.couldNotRun ? 2 : Number(results.some(isFault));
}

function isFault({ finding, comparison }: Verified): boolean {
  return finding.fix === "safe" && comparison.result === "differs";
}

function asJson({ finding, comparison }: Verified): object {
  return {
    ...finding,
    result: comparison.result,
    inputs: comparison.inputs,
    detail: detailOf(comparison, finding.fix, finding.assumptions),
    ifBroken: breachesOf(comparison).map((breach) => ({
      assumption: breach.assumption,
      result: breach.result,
      detail: detailOfBreach(breach),
    })),
  };
}

function formatResult({ finding, comparison }: Verified, colors: Colors): string {
  const { file, line, column, rule, fix, assumptions } = finding;
  const paint =
    comparison.result === "agrees"
      ? colors.green
      : comparison.result === "not-run"
        ? colors.gray
        : fix === "safe"
          ? colors.red
          : colors.yellow;
  const verdict = `${comparison.result === "not-run" ? "Not run. " : ""}${headline(comparison, fix)}`;
  const head = `${colors.bold(printable(`${file}:${line}:${column}`))} ${paint(printable(verdict))}`;
  const parts: (readonly [string, readonly string[]])[] =
    comparison.result === "differs" ? [...sections(comparison.difference, fix), ["Assumes", assumptions] as const] : [];
  const rowsOf = (titled: typeof parts, indent: string): string[] =>
    titled.flatMap(([title, texts]) =>
      texts.map((text, at) => `${indent}${colors.bold((at === 0 ? `${title}:` : "").padEnd(8))} ${printable(text)}`),
    );
  const breaches = breachesOf(comparison).flatMap((breach) => [
    ...rowsOf([["Assumes", [`${breach.assumption}. ${consequence(breach)}`]]], "  "),
    ...rowsOf(breach.difference ? sections(breach.difference, fix) : [], "    "),
  ]);
  return [`${head} ${colors.dim(`[${rule}, ${fix}]`)}`, ...rowsOf(parts, "  "), ...breaches].join("\n");
}

function summary(results: readonly Verified[], checked: number, colors: Colors): string {
  if (results.length === 0) return colors.bold(`Checked ${counted(checked, "file")}: no rewrite to compare.`);
  const count = (wanted: (verified: Verified) => boolean): number => results.filter(wanted).length;
  const differing = (isBug: boolean): number =>
    count(({ finding, comparison }) => comparison.result === "differs" && (finding.fix === "bug") === isBug);
  const tally = [
    `${count(({ comparison }) => comparison.result === "agrees")} agreed`,
    `${differing(false)} differed`,
    ...(differing(true) > 0 ? [`${counted(differing(true), "bug")} shown`] : []),
    `${count(({ comparison }) => comparison.result === "not-run")} not run`,
  ];
  const notes = new Set(
    results.flatMap(({ finding, comparison }) =>
      comparison.result === "agrees" ? caveats(comparison, finding.assumptions) : [],
    ),
  );
  return [
    "",
    colors.bold(`${counted(results.length, "loop")} in ${counted(checked, "file")}: ${tally.join(", ")}.`),
    ...(notes.size > 0 ? [[...notes].join(" ")] : []),
  ].join("\n");
}
