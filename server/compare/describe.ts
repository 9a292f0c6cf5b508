// The extension imports this file, so it needs nothing but types.
import type { FixKind } from "../idioms/catalog";
import type { Breach, Comparison, Difference, Picture } from "./types";

export const NOT_A_PROOF = "This is a test, not a proof.";
export const NOT_CONFIRMED = "Stand-ins cannot confirm what a rewrite assumes.";

/** One sentence, or the reason why nothing was compared. */
export function headline(comparison: Comparison, fix: FixKind): string {
  if (comparison.result === "not-run") return comparison.reason;
  if (comparison.result === "differs") return pictureHeadline({ agrees: false }, fix);
  const inputs = `${comparison.inputs.toLocaleString("en")} input${comparison.inputs === 1 ? "" : "s"}`;
  return fix === "bug"
    ? `The fix agrees with the loop on ${inputs}: none of them shows the bug.`
    : `The rewrite agrees with the loop on ${inputs}.`;
}

export function pictureHeadline({ agrees }: Pick<Picture, "agrees">, fix: FixKind): string {
  if (agrees) return "The loop and its rewrite agree on this input.";
  return fix === "bug" ? "The loop goes wrong on this input." : "The rewrite differs from the loop on this input.";
}

/** What happens if an assumption does not hold. */
export function consequence({ result }: Breach): string {
  if (result === "differs") return "If not, the rewrite differs from the loop.";
  return result === "agrees"
    ? "If not, no difference was found where the loop itself runs."
    : "Unloop could not try what happens otherwise.";
}

export function breachesOf(comparison: Comparison): readonly Breach[] {
  return (comparison.result === "agrees" && comparison.breaches) || [];
}

/** The input and both outcomes, each under its title. */
export function sections({ input, loop, rewrite }: Difference, fix: FixKind): [title: string, lines: readonly string[]][] {
  return [
    ["Input", input.length > 0 ? input : ["any"]],
    ["Loop", loop],
    [fix === "bug" ? "Fix" : "Rewrite", rewrite],
  ];
}

/** How far the answer can be trusted. */
export function caveats({ result }: Comparison, assumptions: readonly string[]): string[] {
  if (result === "not-run") return [];
  if (result === "agrees") return assumptions.length > 0 ? [NOT_A_PROOF, NOT_CONFIRMED] : [NOT_A_PROOF];
  return assumptions.length > 0 ? ["Check that the input keeps to what the rewrite assumes."] : [];
}

/** The whole answer on one line. */
export function detailOf(comparison: Comparison, fix: FixKind, assumptions: readonly string[]): string {
  const parts = comparison.result === "differs" ? sentencesOf(comparison.difference, fix) : [];
  return [headline(comparison, fix), ...parts, ...caveats(comparison, assumptions)].join(" ");
}

export function detailOfBreach(breach: Breach): string {
  return [consequence(breach), ...(breach.difference ? sentencesOf(breach.difference, "review") : [])].join(" ");
}

function sentencesOf(difference: Difference, fix: FixKind): string[] {
  return sections(difference, fix).map(([title, lines]) => `${title}: ${lines.join("; ")}.`);
}
