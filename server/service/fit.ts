import { withLineEnds } from "../analysis/project/line-ends";
import type { SourceUnit } from "../analysis/source-unit";
import { RULES } from "../idioms/rules";
import { obstacleInComponent, obstacleInVue2 } from "../rewrite/components";
import type { Finding, Rewrite } from "../rewrite/finding";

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

export function withoutRewrite(finding: Finding, obstacle: string): Finding {
  const rest = { ...finding, rewrite: undefined, assumptions: [], assumed: undefined, complexity: undefined, obstacle };
  if (finding.fix === "bug") return rest;
  const title = RULES.find(({ id }) => id === finding.rule)?.title ?? finding.rule;
  return { ...rest, fix: "none", message: `${title}: this loop cannot be rewritten: ${obstacle}.` };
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
