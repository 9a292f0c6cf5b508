import { standaloneUnit } from "../analysis/project/standalone";
import type { RuleInfo } from "../idioms/catalog";
import { applyEdits } from "./delivery/edits";
import { findIdioms } from "./find-idioms";

/** The rule's example as the analyzer rewrites it, without the import. */
export function rewrittenExample({ id, example: { code } }: RuleInfo): string {
  const rewrite = findIdioms(standaloneUnit("/example.ts", code), { all: true }).find(({ rule }) => rule === id)?.rewrite;
  if (!rewrite) throw new Error(`The example of rule ${id} has no rewrite.`);
  return applyEdits(code, rewrite.edits);
}
