import { refuse } from "../../idioms/plan/draft";
import type { Inspection } from "./inspection";

/** An operator's name and its call cost some characters even where they make a short loop plainer. */
const ALLOWANCE = 45;
const MOST_GROWTH = 1.1;
const MOST_ASSUMPTIONS = 5;

function weightOf(code: string): number {
  return code.replace(/\/\*[^]*?\*\/|\/\/.*|\s/g, "").length;
}

/** A rewrite that is harder to read, or to check, than its loop is not offered. */
export function checkReadability(inspection: Inspection, preview: string): void {
  const before = inspection.replacedNodes.reduce((total, node) => total + weightOf(node.getText()), 0);
  if (weightOf(preview) > before * MOST_GROWTH + ALLOWANCE) refuse("the rewrite would be harder to read than the loop");
  if (inspection.assumptions.list().length > MOST_ASSUMPTIONS) refuse("the rewrite would rest on too many assumptions to check");
}
