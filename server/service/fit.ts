import { withLineEnds } from "../analysis/project/line-ends";
import type { SourceUnit } from "../analysis/source-unit";
import { RULES } from "../idioms/rules";
import { obstacleInComponent, obstacleInVue2 } from "../rewrite/components";
import type { Finding, Rewrite } from "../rewrite/finding";
import type { ReportedFinding } from "./types";

/** What the analysis of a unit does not see of the file behind it. */
export interface Setting {
  readonly unit: SourceUnit;
  readonly endsLinesInCr: boolean;
  usesVue2(): boolean;
}

function obstacleTo(rewrite: Rewrite, { unit, usesVue2 }: Setting): string | undefined {
  const inComponent = unit.component && obstacleInComponent(unit, unit.component, rewrite);
  return inComponent ?? (usesVue2() ? obstacleInVue2(unit, rewrite) : undefined);
}

function titleOf({ rule }: Finding): string {
  return RULES.find(({ id }) => id === rule)?.title ?? rule;
}

/** What may be said of a finding that was made without types: the idiom's name, and nothing of safety or of a bug. */
export function tentatively(finding: ReportedFinding): ReportedFinding[] {
  if (finding.fix === "bug") return [];
  const { rule, family, header, loop, explanation, severity } = finding;
  const message = `${titleOf(finding)}: checking whether this loop can be rewritten…`;
  return [{ rule, family, fix: "none", header, loop, message, explanation, assumptions: [], severity }];
}

export function withoutRewrite<Found extends Finding>(finding: Found, obstacle: string): Found {
  const rest = { ...finding, rewrite: undefined, assumptions: [], assumed: undefined, complexity: undefined, obstacle };
  if (finding.fix === "bug") return rest;
  return { ...rest, fix: "none", message: `${titleOf(finding)}: this loop has no rewrite, because ${obstacle}.` };
}

/** The finding as it holds for the real file: with its line ends, and with no rewrite that its framework would not follow. */
export function fitted(found: Finding, setting: Setting): Finding {
  const alternatives = found.alternatives?.map((other) => fitted(other, setting)).filter(({ rewrite }) => rewrite);
  const finding = alternatives ? { ...found, alternatives } : found;
  const { rewrite } = finding;
  if (!rewrite) return finding;
  const obstacle = obstacleTo(rewrite, setting);
  if (obstacle) return withoutRewrite(finding, obstacle);
  return setting.endsLinesInCr ? { ...finding, rewrite: { ...rewrite, edits: withLineEnds(rewrite.edits, "\r") } } : finding;
}
